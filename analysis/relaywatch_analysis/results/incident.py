"""One fault or trip, with everything that responded to it."""

from datetime import datetime
from typing import Literal

from relaywatch_analysis.results.base import Result
from relaywatch_analysis.results.record import Location

Verdict = Literal["correct", "undetermined", "at_risk", "misoperation"]
Severity = Literal["info", "warning", "critical"]
Role = Literal["primary", "backup", "other"]
Basis = Literal["waveform", "events", "inferred"]


class RelayResult(Result):
    device: str
    role: Role
    element: str | None
    expected_s: float | None
    actual_s: float | None
    travel: float | None
    implied_tms: float | None
    clock_offset_s: float | None
    earliest_s: float | None
    latest_s: float | None
    margin_s: float | None
    breaker_s: float | None
    current_a: float | None
    basis: Basis | None
    origin_ms: float
    saturation_delay_s: float | None = None


class Finding(Result):
    code: str
    device: str
    severity: Severity
    message: str
    next_step: str


class TimelineEntry(Result):
    time: datetime
    offset_ms: float
    device: str
    kind: str
    element: str | None = None
    current_a: float | None = None


class Incident(Result):
    id: str
    site: str | None
    start: datetime
    verdict: Verdict
    summary: str
    fault_type: str | None
    simulated: bool
    relays: list[RelayResult]
    findings: list[Finding]
    notes: list[str]
    timeline: list[TimelineEntry]
    records: list[str]
    location: Location | None = None
