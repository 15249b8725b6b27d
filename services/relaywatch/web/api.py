"""The routes under /api/v1."""

from datetime import UTC, datetime
from typing import Annotated, Literal
from urllib.parse import quote

from fastapi import APIRouter, Depends, HTTPException, Query, UploadFile
from pydantic import BaseModel

from relaywatch.hub import Hub
from relaywatch.store.listings import Page, Selection
from relaywatch_analysis.model.event import LOG_GAP
from relaywatch_analysis.model.instant import from_datetime
from relaywatch_analysis.results.incident import Incident, Severity, Verdict
from relaywatch_analysis.results.record import RecordResult
from relaywatch_analysis.results.report import Rejection
from relaywatch_protocols.errors import InputError
from relaywatch_protocols.event_fields import parse_kind
from relaywatch_protocols.files.limits import MAX_FILE_BYTES

_LATEST_NS = 2**63 - 1


class Upload(BaseModel):
    records: list[RecordResult]
    events: int
    rejected: list[Rejection]
    warnings: list[str]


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

    @router.post("/files")
    async def upload_files(files: list[UploadFile]) -> Upload:
        """Anything that `relaywatch analyze` reads. Its incidents exist by the time this answers."""
        if sum(file.size or 0 for file in files) > MAX_FILE_BYTES:
            raise HTTPException(413, f"An upload may be {MAX_FILE_BYTES >> 20} MiB at most.")
        readings = await hub.upload([(file.filename or "unnamed", await file.read()) for file in files])
        return Upload(
            records=[observation.result for reading in readings for observation in reading.observations],
            events=sum(event.kind != LOG_GAP for reading in readings for event in reading.events),
            rejected=[rejection for reading in readings for rejection in reading.rejected],
            warnings=[warning for reading in readings for warning in reading.warnings],
        )

    @router.get("/events")
    def events(selection: Selected, kind: str | None = None) -> Page:
        try:
            return hub.listings.events(selection, parse_kind(kind) if kind else None)
        except InputError as error:
            raise HTTPException(422, str(error)) from None

    @router.get("/measurements")
    def measurements(selection: Selected) -> Page:
        return hub.listings.measurements(selection)

    @router.get("/incidents")
    def incidents(selection: Selected, verdict: Verdict | None = None) -> Page:
        return hub.listings.incidents(selection, verdict)

    @router.get("/incidents/{incident_id}")
    def incident(incident_id: str) -> Incident:
        stored = hub.incidents.get(incident_id)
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
        selection: Selected,
        severity: Severity | None = None,
        state: Literal["unacknowledged", "withdrawn"] | None = None,
    ) -> Page:
        return hub.listings.alerts(selection, severity, state)

    @router.get("/rejected")
    def rejected(selection: Selected) -> Page:
        return hub.listings.rejected(selection)

    return router
