"""The checks that make findings. Each sees the findings of those before it, so that only a cause is blamed."""

from collections.abc import Callable, Iterable

from relaywatch_analysis.incident.checks import breaker, coordination, infeed, no_trip, trip, zone
from relaywatch_analysis.incident.operation import Scene
from relaywatch_analysis.results.incident import Finding

Check = Callable[[Scene, list[Finding]], Iterable[Finding]]

CHECKS: tuple[Check, ...] = (
    trip.check,
    no_trip.check,
    breaker.check,
    breaker.check_openings,
    coordination.check_backups,
    coordination.check_margins,
    infeed.check,
    zone.check,
)
