"""What one record showed."""

from collections.abc import Iterable
from datetime import datetime

from relaywatch_analysis.results.base import Result


def by_phase(current_a: Iterable[float]) -> dict[str, float]:
    return {phase: round(float(a), 1 if a >= 10 else 3) for phase, a in zip("ABCN", current_a, strict=True)}


class FaultStage(Result):
    type: str
    start_ms: float
    current_a: dict[str, float]


class Fault(Result):
    type: str
    inception_ms: float | None
    cleared_ms: float | None
    current_a: dict[str, float]
    distance_km: float | None = None
    ct_saturated: bool | None = None
    circuit: list[str]
    later_stages: list[FaultStage]


class RecordResult(Result):
    file: str
    device: str
    start: datetime
    frequency_hz: float | None
    samples: int
    duration_ms: float
    analog_channels: int
    digital_channels: int
    fault: Fault | None
    later_shots: list[Fault]
    other_circuits: list[Fault]
    disturbance: str | None
    channels: dict[str, list[str]]
    warnings: list[str]
