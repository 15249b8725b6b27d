"""The routes under /api/v1."""

import time
from datetime import UTC, datetime
from typing import Annotated, Literal
from urllib.parse import quote

from fastapi import APIRouter, Depends, HTTPException, Path, Query, UploadFile

from relaywatch.analysis_process import Upload
from relaywatch.hub import Hub, Station
from relaywatch.retry import NothingKept, retry
from relaywatch.store.incidents import find_incident
from relaywatch.store.intake import device_key
from relaywatch.store.listings import Listings, Page, Selection
from relaywatch_analysis.model.instant import from_datetime
from relaywatch_analysis.results.incident import Incident, Severity, Verdict
from relaywatch_analysis.results.report import Rejection
from relaywatch_protocols.errors import InputError
from relaywatch_protocols.event_fields import parse_kind
from relaywatch_protocols.files.limits import MAX_FILE_BYTES

_LATEST_NS = 2**63 - 1


def _bound_ns(moment: datetime | None) -> int | None:
    if moment is None:
        return None
    return max(min(from_datetime(moment if moment.tzinfo else moment.replace(tzinfo=UTC)), _LATEST_NS), -_LATEST_NS)


def _selection(
    limit: Annotated[int, Query(ge=1, le=10_000)] = 100,
    offset: Annotated[int, Query(ge=0, le=10**12)] = 0,
    since: datetime | None = None,
    until: datetime | None = None,
    device: str | None = None,
) -> Selection:
    return Selection(limit, offset, _bound_ns(since), _bound_ns(until), device)


Selected = Annotated[Selection, Depends(_selection)]


def api_routes(hub: Hub) -> APIRouter:
    router = APIRouter()

    def stations(site: str | None = None) -> list[Station]:
        chosen = [
            each for name, each in list(hub.stations.items()) if site is None or name.casefold() == site.casefold()
        ]
        if not chosen:
            raise HTTPException(404, f"There is no such site; there are {', '.join(hub.stations)}.")
        return chosen

    def listings_of(site: str | None = None) -> Listings:
        return Listings(hub.database, *(station.site for station in stations(site)))

    @router.post("/files")
    async def upload_files(files: list[UploadFile], site: str | None = None) -> Upload:
        """Anything that `relaywatch analyze` reads. Its incidents exist by the time this answers."""
        station, *others = stations(site)
        if others:
            raise HTTPException(422, f"Say whose files these are, with ?site= and one of {', '.join(hub.stations)}.")
        if sum(file.size or 0 for file in files) > MAX_FILE_BYTES:
            raise HTTPException(413, f"An upload may be {MAX_FILE_BYTES >> 20} MiB at most.")
        return await hub.upload(station, [(file.filename or "unnamed", await file.read()) for file in files])

    @router.get("/relays")
    async def relays(selection: Selected, site: str | None = None) -> Page:
        chosen, now_ns = stations(site), time.time_ns()
        keys = {device_key(station.site, selection.device) for station in chosen} if selection.device else None
        states = [s for each in chosen for s in each.live.states(now_ns) if keys is None or s.device.casefold() in keys]
        return Page(len(states), [state.model_dump() for state in states[selection.offset :][: selection.limit]])

    @router.get("/events")
    def events(
        listings: Annotated[Listings, Depends(listings_of)], selection: Selected, kind: str | None = None
    ) -> Page:
        try:
            return listings.events(selection, parse_kind(kind) if kind else None)
        except InputError as error:
            raise HTTPException(422, str(error)) from None

    @router.get("/measurements")
    def measurements(listings: Annotated[Listings, Depends(listings_of)], selection: Selected) -> Page:
        return listings.measurements(selection)

    @router.get("/incidents")
    def incidents(
        listings: Annotated[Listings, Depends(listings_of)], selection: Selected, verdict: Verdict | None = None
    ) -> Page:
        return listings.incidents(selection, verdict)

    @router.get("/incidents/{incident_id}")
    def incident(incident_id: str) -> Incident:
        stored = find_incident(hub.database, incident_id)
        if stored is None:
            raise HTTPException(404, "There is no such incident.")
        if stored.successor:
            location = {"Location": f"/api/v1/incidents/{quote(stored.successor)}"}
            raise HTTPException(307, "Later evidence merged this incident into another.", location)
        if stored.retired:
            raise HTTPException(410, "Later evidence showed that this was no incident.")
        return stored.incident

    @router.get("/alerts")
    def alerts(
        listings: Annotated[Listings, Depends(listings_of)],
        selection: Selected,
        severity: Severity | None = None,
        state: Literal["unacknowledged", "withdrawn"] | None = None,
    ) -> Page:
        return listings.alerts(selection, severity, state)

    @router.get("/rejected")
    def rejected(listings: Annotated[Listings, Depends(listings_of)], selection: Selected) -> Page:
        return listings.rejected(selection)

    @router.post("/rejected/{number}/retry")
    async def retry_rejected(number: Annotated[int, Path(ge=0, le=_LATEST_NS)]) -> dict[str, list[Rejection]]:
        """Read it again, on the site file as it now is. Answers with what is still refused."""
        try:
            still = await retry(hub, number)
        except NothingKept:
            raise HTTPException(409, "This reports a loss, so there is nothing to read again.") from None
        if still is None:
            raise HTTPException(404, "There is no such rejection.")
        return {"rejected": still}

    return router
