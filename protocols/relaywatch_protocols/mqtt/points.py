"""Turn a gateway's named values into measurements, and the changes of its signals into events."""

import math
import re
from collections.abc import Iterable
from dataclasses import dataclass, replace

from relaywatch_analysis.model.event import BREAKER_CLOSED, BREAKER_OPEN, Measurement
from relaywatch_analysis.model.instant import SECOND, to_ns
from relaywatch_analysis.model.links import Point
from relaywatch_analysis.model.site import Site
from relaywatch_analysis.waveform.names import signal_role
from relaywatch_analysis.waveform.signal_events import logged_change, with_trips
from relaywatch_protocols import event_fields
from relaywatch_protocols.harvest import Cursor, Harvest, Status


@dataclass(frozen=True)
class Sample:
    name: str
    value: object
    time_ns: int
    is_change: bool = False
    """It was stamped when it changed. Otherwise it was only seen then."""
    resolution_s: float = 0.0
    quality: str | None = None


class PointReader:
    """`cursors` holds each signal's last value and time, and is changed in place."""

    def __init__(self, site: Site, points: Iterable[Point], cursors: dict[str, Cursor]) -> None:
        self._site, self._cursors = site, cursors
        self._points = {point.name.casefold(): point for point in points}

    def read(self, device: str, samples: Iterable[Sample], harvest: Harvest) -> None:
        status, key = Status(device), f"signals {device.casefold()}"
        known: Cursor = dict(self._cursors.get(key, {}))
        values: dict[int, dict[str, float]] = {}
        for sample in samples:
            point = self._points.get(sample.name.casefold())
            name = point.quantity if point and point.quantity else sample.name
            if sample.quality:
                status.qualities[name] = sample.quality
            if (state := _state(sample.value, point)) is not None:
                if not sample.quality:
                    self._signal(device, sample, state, point, known, harvest, status)
            elif isinstance(sample.value, int | float) and abs(sample.value) < 1e18 and math.isfinite(sample.value):
                if name == "setting_group":
                    status.setting_group = int(sample.value)
                else:
                    values.setdefault(sample.time_ns, {})[name] = float(
                        f"{sample.value * (point.scale if point else 1):.7g}"
                    )
        harvest.measurements += [Measurement(time_ns, device, each) for time_ns, each in values.items()]
        harvest.statuses.append(status)
        if known:
            self._cursors[key] = harvest.cursors[key] = known

    def _signal(
        self,
        device: str,
        sample: Sample,
        state: bool,
        point: Point | None,
        known: Cursor,
        harvest: Harvest,
        status: Status,
    ) -> None:
        before, seen_ns = known.get(sample.name, (None, sample.time_ns))
        # A truncated stamp is early by up to its resolution, and an event's time is the latest that it may have been.
        time_ns, edge = sample.time_ns + to_ns(sample.resolution_s), Harvest()
        since_s = sample.resolution_s if sample.is_change else (time_ns - seen_ns) / SECOND
        if point:
            edge.add_edge(point, state, time_ns, device, since_s)
        else:
            spaced = re.sub(r"[/.]", " ", sample.name)
            name = next((n for n in (spaced, sample.name.rsplit("/")[-1]) if signal_role(n)), sample.name)
            edge.events = [
                replace(logged_change(time_ns, device, name, state, self._site.relay(device)), uncertainty_s=since_s)
            ]
            edge.events = with_trips(edge.events, has_general_trip=False)
        if sample.time_ns >= seen_ns:
            known[sample.name] = [state, sample.time_ns]
            for event in edge.events:
                if event.kind in (BREAKER_OPEN, BREAKER_CLOSED):
                    status.breaker_closed = event.kind == BREAKER_CLOSED
            harvest.events += edge.events if before != state and (sample.is_change or before is not None) else []
        elif sample.is_change:
            harvest.events += edge.events


def _state(value: object, point: Point | None) -> bool | None:
    """None for what is not a signal."""
    if isinstance(value, bool):
        return value
    if not point or not (point.rising or point.falling):
        return None
    return bool(value) if isinstance(value, int | float) else event_fields.STATES.get(str(value).strip().lower())
