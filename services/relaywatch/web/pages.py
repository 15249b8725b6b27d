"""The routes of the pages, and the stream that tells them when to refresh."""

import asyncio
import time
from collections.abc import AsyncIterator
from contextlib import suppress
from typing import Annotated
from urllib.parse import quote

from fastapi import APIRouter, Query
from fastapi.responses import HTMLResponse, RedirectResponse, Response, StreamingResponse

from relaywatch.hub import Hub
from relaywatch.store.incidents import find_incident
from relaywatch.store.listings import Listings, Selection
from relaywatch_analysis.results.incident import Incident
from relaywatch_dashboards import pages

_PER_PAGE = 50
_HEARTBEAT_S = 15
_QUIET_S = 0.25


def page_routes(hub: Hub) -> APIRouter:
    router = APIRouter()

    def frame() -> pages.Frame:
        zones = {name: station.site.timezone for name, station in list(hub.stations.items())}
        zone = next(iter(zones.values())) if len(set(zones.values())) == 1 else "UTC"
        return pages.Frame(
            next(iter(zones)) if len(zones) == 1 else f"{len(zones)} sites", zone, dict(hub.troubles), zones
        )

    @router.get("/")
    def incident_list(page: Annotated[int, Query(ge=1, le=10**9)] = 1) -> HTMLResponse:
        listings = Listings(hub.database, *(station.site for station in list(hub.stations.values())))
        found = listings.incidents(Selection(_PER_PAGE, (page - 1) * _PER_PAGE))
        rejected = listings.rejected(Selection(limit=5))
        return HTMLResponse(
            pages.incident_list(
                frame(),
                [Incident.model_validate(item) for item in found.items],
                total=found.total,
                page=page,
                more=page * _PER_PAGE < found.total,
                rejected=rejected.items,
                rejected_total=rejected.total,
            )
        )

    @router.get("/incidents/{incident_id}")
    def incident(incident_id: str) -> Response:
        stored = find_incident(hub.database, incident_id)
        if stored is None:
            return HTMLResponse(pages.notice(frame(), "There is no such incident."), 404)
        if stored.successor:
            return RedirectResponse(f"/incidents/{quote(stored.successor)}")
        if stored.retired:
            return HTMLResponse(pages.notice(frame(), "Later evidence showed that this was no incident."), 410)
        return HTMLResponse(pages.incident(frame().of_site(stored.incident.site), stored.incident, stored.revision))

    @router.get("/relays")
    async def relays() -> HTMLResponse:
        states = [state for station in hub.stations.values() for state in station.live.states(time.time_ns())]
        return HTMLResponse(await asyncio.to_thread(pages.relays, frame(), states))

    @router.get("/live")
    async def live() -> StreamingResponse:
        return StreamingResponse(_changes(hub), media_type="text/event-stream", headers={"Cache-Control": "no-store"})

    return router


async def _changes(hub: Hub) -> AsyncIterator[str]:
    """One message on connecting, so that a page catches up, and one after each change."""
    while not hub.closing:
        news = hub.next_news()
        yield "retry: 1000\ndata: changed\n\n"
        await asyncio.sleep(_QUIET_S)
        while not news.is_set():
            with suppress(TimeoutError):
                await asyncio.wait_for(news.wait(), _HEARTBEAT_S)
            yield ": alive\n\n"
