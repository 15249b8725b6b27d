"""Lay out the sequence of operation: a lane for each relay on one millisecond axis."""

import math
from dataclasses import dataclass

from relaywatch_analysis.results.incident import Incident, RelayResult, TimelineEntry

WIDTH, LEFT, RIGHT = 1000, 130, 860
_TOP, _LANE, _FOOT = 28, 44, 44


@dataclass(frozen=True)
class Span:
    x: float
    width: float


@dataclass(frozen=True)
class Mark:
    x: float
    label: str


@dataclass(frozen=True)
class Lane:
    relay: RelayResult
    y: int
    pickups: list[Span]
    band: Span | None
    expected_x: float | None
    trips: list[Mark]
    openings: list[Mark]
    outcome: str
    blamed: str | None
    """The severity of the worst finding against this relay."""


@dataclass(frozen=True)
class Sequence:
    height: int
    axis_y: int
    ticks: list[Mark]
    edges: list[Mark]
    lanes: list[Lane]


@dataclass(frozen=True)
class _Axis:
    first_ms: float
    last_ms: float

    def x(self, time_ms: float) -> float:
        share = (time_ms - self.first_ms) / (self.last_ms - self.first_ms)
        return round(LEFT + min(max(share, 0), 1) * (RIGHT - LEFT), 1)

    def span(self, from_ms: float, to_ms: float) -> Span:
        return Span(self.x(from_ms), round(max(self.x(to_ms) - self.x(from_ms), 1), 1))

    def ticks(self) -> list[Mark]:
        rough = (self.last_ms - self.first_ms) / 9
        decade = 10 ** math.floor(math.log10(rough))
        step = next(size * decade for size in (1, 2, 5, 10) if size * decade >= rough)
        counts = range(math.ceil(self.first_ms / step), math.floor(self.last_ms / step) + 1)
        return [Mark(self.x(count * step), f"{count * step:,.0f}") for count in counts]


def lay_out(incident: Incident) -> Sequence:
    """The axis reaches the primary's and the nearest backup's bands, unless that would crush what happened."""
    devices = {relay.device for relay in incident.relays}
    offsets = [entry.offset_ms for entry in incident.timeline if entry.device in devices]
    happened_ms = max([50.0, *offsets])
    due_ms = [1000 * relay.latest_s + relay.origin_ms for relay in incident.relays[:2] if relay.latest_s is not None]
    axis = _Axis(min([0.0, *offsets]), 1.04 * max([happened_ms, *(due for due in due_ms if due < 6 * happened_ms)]))
    axis_y = _TOP + _LANE * len(incident.relays)
    return Sequence(
        height=axis_y + _FOOT,
        axis_y=axis_y,
        ticks=axis.ticks(),
        edges=[
            Mark(axis.x(e.offset_ms), f"cleared, {e.offset_ms:,.0f} ms")
            for e in incident.timeline
            if e.kind == "cleared"
        ][-1:],
        lanes=[
            _lane(incident, relay, _TOP + _LANE * row + _LANE // 2, axis) for row, relay in enumerate(incident.relays)
        ],
    )


def _lane(incident: Incident, relay: RelayResult, y: int, axis: _Axis) -> Lane:
    entries = [entry for entry in incident.timeline if entry.device == relay.device]
    earliest, expected, latest = (
        math.inf if time_s is None else 1000 * time_s + relay.origin_ms
        for time_s in (relay.earliest_s, relay.expected_s, relay.latest_s)
    )

    def marks(kind: str) -> list[Mark]:
        return [Mark(axis.x(entry.offset_ms), f"{entry.offset_ms:,.0f} ms") for entry in entries if entry.kind == kind]

    trips = marks("trip")
    if trips:
        outcome = f"tripped at {trips[0].label}"
    elif relay.expected_s is None:
        outcome = "not due" if relay.basis else "not replayed"
    else:
        outcome = f"due at {relay.expected_s:.2f} s" if relay.travel is None else f"travelled {relay.travel:.0%}"
    return Lane(
        relay=relay,
        y=y,
        pickups=_pickups(entries, axis, max((entry.offset_ms for entry in incident.timeline), default=0)),
        band=axis.span(earliest, latest) if earliest < axis.last_ms else None,
        expected_x=axis.x(expected) if expected < axis.last_ms else None,
        trips=trips,
        openings=marks("breaker_open"),
        outcome=outcome,
        blamed=next((finding.severity for finding in incident.findings if finding.device == relay.device), None),
    )


def _pickups(entries: list[TimelineEntry], axis: _Axis, end_ms: float) -> list[Span]:
    """While any element was picked up. One with no dropout runs to the end of the evidence."""
    spans, timing, since_ms = [], 0, 0.0
    for entry in entries:
        if entry.kind == "pickup":
            since_ms, timing = since_ms if timing else entry.offset_ms, timing + 1
        elif entry.kind == "dropout" and timing:
            timing = timing - 1 if entry.element else 0
            if not timing:
                spans.append(axis.span(since_ms, entry.offset_ms))
    return [*spans, axis.span(since_ms, end_ms)] if timing else spans
