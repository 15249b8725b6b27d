"""What a change of a binary signal means, whether a record or a log shows it."""

from collections.abc import Collection
from dataclasses import replace

from relaywatch_analysis.model.event import BREAKER_CLOSED, BREAKER_OPEN, DROPOUT, OPERATE, PICKUP, TRIP, Event
from relaywatch_analysis.model.instant import MILLISECOND
from relaywatch_analysis.model.site import Relay
from relaywatch_analysis.waveform.names import Role, is_other_function, may_trip, measures_by_name, plain, signal_role

# The event that each role's rising and falling edge makes.
EDGES: dict[Role, tuple[str, str | None]] = {
    "trip": (TRIP, None),
    "operate": (OPERATE, None),
    "pickup": (PICKUP, DROPOUT),
    "breaker_closed": (BREAKER_CLOSED, BREAKER_OPEN),
    "breaker_open": (BREAKER_OPEN, BREAKER_CLOSED),
}


def named_role(name: str, relay: Relay | None) -> Role | None:
    """The role that the site file gives a signal."""
    for role in EDGES if relay else ():
        if relay and plain(name) in map(plain, getattr(relay.channels, role, ())):
            return role
    return None


def logged_change(time_ns: int, device: str, name: str, asserted: bool, relay: Relay | None) -> Event:
    """A change that means nothing to the checks keeps its signal's name."""
    role = named_role(name, relay) or signal_role(name)
    kind = EDGES[role][0 if asserted else 1] if role else None
    if kind is None:
        return Event(time_ns, device, f"{name} {'asserted' if asserted else 'deasserted'}")
    return Event(time_ns, device, kind, name if role in ("pickup", "operate") else None)


def with_trips(events: list[Event], has_general_trip: bool, wired: Collection[str] = ()) -> list[Event]:
    """One device's events in order, each trip named after its element. `wired` are those known to trip it."""
    events = sorted(events, key=lambda event: event.time_ns)
    if not has_general_trip:
        # A signal that names no protection function may be another relay's, so it counts only for want of better.
        names = {event.element or "" for event in events if event.kind == OPERATE and may_trip(event.element or "")}
        names = {name for name in names if measures_by_name(name) or is_other_function(name)} or names
        events = [replace(e, kind=TRIP) if e.kind == OPERATE and e.element in names else e for e in events]
    kept: list[Event] = []
    last_ns: dict[str, int] = {}
    for index, event in enumerate(events):
        if event.kind in (TRIP, BREAKER_OPEN, BREAKER_CLOSED):
            # Three poles, or both contacts of one breaker, make one event.
            if event.kind in last_ns and event.time_ns - last_ns[event.kind] < 20 * MILLISECOND:
                continue
            last_ns[event.kind] = event.time_ns
        near = events[max(index - 200, 0) : index + 200] if event.kind == TRIP else []
        kept.append(_attributed(event, near, wired) if near else event)
    return kept


def _attributed(trip: Event, events: list[Event], wired: Collection[str]) -> Event:
    """Name a trip after the element that operated with it; in doubt, after one that cannot be replayed."""
    near = [
        event.element
        for event in events
        if event.element
        and (event.kind in (OPERATE, TRIP) or (event.kind == PICKUP and event.element in wired))
        and -40 < (event.time_ns - trip.time_ns) / MILLISECOND < 5
    ]
    near = [name for name in wired if name in near] or near
    return replace(trip, element=max(near, key=is_other_function)) if near else trip
