"""An incident's sequence of operation, on the reference clock."""

from collections.abc import Iterable

from relaywatch_analysis.incident.operation import Operation, Scene
from relaywatch_analysis.model.event import BREAKER_OPEN, DROPOUT, OPERATE, PICKUP, TRIP, Event
from relaywatch_analysis.model.instant import MILLISECOND, to_datetime, to_ns
from relaywatch_analysis.results.incident import TimelineEntry

_INCEPTION, _CLEARED = "inception", "cleared"
_ORDER = {kind: rank for rank, kind in enumerate((_INCEPTION, PICKUP, OPERATE, TRIP, BREAKER_OPEN, _CLEARED, DROPOUT))}


def timeline_of(scene: Scene, bystanding: Iterable[Event]) -> list[TimelineEntry]:
    """`bystanding` are events of other kinds at about the same time: unknown signals, closings, holes in a log."""
    offsets = {op.device: to_ns(op.origin.clock_offset_s or 0) for op in scene.operations}
    events = [*(event for op in scene.operations for event in op.episode.events), *bystanding]
    witnesses = [op for op in scene.operations if op.episode.sightings and not op.shared]
    events += _edges(witnesses[0]) if witnesses else []
    timed = [(event.time_ns - offsets.get(event.device, 0), event) for event in events]
    timed.sort(key=lambda entry: (entry[0], _ORDER.get(entry[1].kind, len(_ORDER)), entry[1].identity))
    return [
        TimelineEntry(
            time=to_datetime(time_ns),
            offset_ms=round((time_ns - scene.reference_ns) / MILLISECOND, 1) + 0.0,
            device=event.device,
            kind=event.kind,
            element=event.element,
            current_a=event.current_a,
        )
        for time_ns, event in timed
    ]


def _edges(op: Operation) -> list[Event]:
    edges = []
    for sighting in op.episode.sightings:
        if sighting.shot.begins:
            edges.append(Event(sighting.start_ns, op.device, _INCEPTION))
        if sighting.shot.ends:
            edges.append(Event(sighting.stop_ns, op.device, _CLEARED))
    return edges
