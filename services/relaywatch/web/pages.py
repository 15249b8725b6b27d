"""The routes of the pages, and the stream that tells them when to refresh."""

import asyncio
from collections.abc import AsyncIterator
from contextlib import suppress
from typing import Annotated
from urllib.parse import quote

from fastapi import APIRouter, Query
from fastapi.responses import HTMLResponse, RedirectResponse, Response, StreamingResponse

from relaywatch.hub import Hub
from relaywatch.store.listings import Selection
from relaywatch_analysis.results.incident import Incident
from relaywatch_dashboards import pages

_PER_PAGE = 50
_HEARTBEAT_S = 15
_QUIET_S = 0.25


def page_routes(hub: Hub) -> APIRouter:
    router = APIRouter()

    def frame() -> pages.Frame:
        return pages.Frame(hub.site.site, hub.site.timezone, dict(hub.troubles))

    @router.get("/")
    def incident_list(page: Annotated[int, Query(ge=1, le=10**9)] = 1) -> HTMLResponse:
        found = hub.listings.incidents(Selection(_PER_PAGE, (page - 1) * _PER_PAGE))
        rejected = hub.listings.rejected(Selection(limit=5))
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
        stored = hub.incidents.get(incident_id)
        if stored is None:
            return HTMLResponse(pages.notice(frame(), "There is no such incident."), 404)
        if stored.successor:
            return RedirectResponse(f"/incidents/{quote(stored.successor)}")
        if stored.retired:
            return HTMLResponse(pages.notice(frame(), "Later evidence showed that this was no incident."), 410)
        return HTMLResponse(pages.incident(frame(), stored.incident, stored.revision))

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
