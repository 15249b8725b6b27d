"""Turn a record's status channels into events."""

from dataclasses import dataclass, replace

import numpy as np

from relaywatch_analysis.model.event import BREAKER_CLOSED, BREAKER_OPEN, DROPOUT, OPERATE, PICKUP, TRIP, Event
from relaywatch_analysis.model.instant import MILLISECOND, to_ns
from relaywatch_analysis.model.record import DigitalChannel, Record
from relaywatch_analysis.model.site import Relay
from relaywatch_analysis.waveform.circuits import ChannelError
from relaywatch_analysis.waveform.names import Role, is_other_function, plain, signal_role

# The event that each role's rising and falling edge makes.
_EDGES: dict[Role, tuple[str, str | None]] = {
    "trip": (TRIP, None),
    "operate": (OPERATE, None),
    "pickup": (PICKUP, DROPOUT),
    "breaker_closed": (BREAKER_CLOSED, BREAKER_OPEN),
    "breaker_open": (BREAKER_OPEN, BREAKER_CLOSED),
}
_MOST_EDGES = 200


@dataclass(frozen=True)
class Signals:
    events: tuple[Event, ...]
    chosen: dict[str, list[str]]
    """Channel names by role."""
    watches_trip: bool
    """A trip during the record would show in it."""
    picked_up_at_start: bool


def read_signals(record: Record, relay: Relay | None, device: str, bay: str = "") -> Signals:
    """`bay` is the circuit's label in a record of several; where status channels carry it, only those count."""
    roles = _roles(record, relay, bay)
    events: list[Event] = []
    high_at_start: set[Role] = set()
    for role, channels in roles.items():
        for channel in channels:
            state = channel.values()
            if state[0]:
                high_at_start.add(role)
            for index in np.flatnonzero(state[1:] != state[:-1])[:_MOST_EDGES] + 1:
                if kind := _EDGES[role][0 if state[index] else 1]:
                    time_ns = record.start_ns + to_ns(float(record.time_s[index]))
                    element = channel.name if role in ("pickup", "operate") else None
                    events.append(Event(time_ns, device, kind, element, record=record.file))
    events.sort(key=lambda event: event.time_ns)
    if roles["trip"]:
        events = [_attributed(event, events) if event.kind == TRIP else event for event in events]
    else:
        events = [replace(event, kind=TRIP) if event.kind == OPERATE else event for event in events]
    return Signals(
        events=tuple(_without_repeats(events)),
        chosen={role: [channel.name for channel in channels] for role, channels in roles.items() if channels},
        watches_trip=bool(roles["trip"]) and "trip" not in high_at_start,
        picked_up_at_start=bool(high_at_start & {"pickup", "trip"}),
    )


def _roles(record: Record, relay: Relay | None, bay: str) -> dict[Role, list[DigitalChannel]]:
    roles: dict[Role, list[DigitalChannel]] = {role: [] for role in _EDGES}
    in_bay = [channel for channel in record.digital if len(bay) > 3 and bay in channel.name]
    for channel in in_bay or record.digital:
        if role := signal_role(channel.name):
            roles[role].append(channel)
    named = relay.channels.model_dump() if relay else {}
    if named.get("breaker_open") or named.get("breaker_closed"):
        roles["breaker_open"], roles["breaker_closed"] = [], []
    for role in roles:
        if named.get(role):
            roles[role] = [_channel(record, name) for name in named[role]]
    roles["operate"] = [channel for channel in roles["operate"] if channel not in roles["trip"] + roles["pickup"]]
    return roles


def _channel(record: Record, name: str) -> DigitalChannel:
    for channel in record.digital:
        if plain(channel.name) == plain(name):
            return channel
    held = ", ".join(channel.name for channel in record.digital[:20])
    raise ChannelError(f"the site file names channel {name!r}, but the status channels are {held or 'none'}")


def _attributed(trip: Event, events: list[Event]) -> Event:
    """Name a general trip after the element that operated with it; in doubt, after one that cannot be replayed."""
    near = [
        event.element
        for event in events
        if event.kind == OPERATE and event.element and -40 < (event.time_ns - trip.time_ns) / MILLISECOND < 5
    ]
    return replace(trip, element=max(near, key=is_other_function)) if near else trip


def _without_repeats(events: list[Event]) -> list[Event]:
    """Three poles, or both contacts of one breaker, make one event."""
    kept: list[Event] = []
    last_ns: dict[str, int] = {}
    for event in events:
        if event.kind in (TRIP, BREAKER_OPEN, BREAKER_CLOSED):
            if event.kind in last_ns and event.time_ns - last_ns[event.kind] < 20 * MILLISECOND:
                continue
            last_ns[event.kind] = event.time_ns
        kept.append(event)
    return kept
