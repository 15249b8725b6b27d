"""Turn successive reads of a register map into events and measurements."""

import math
import time
from dataclasses import dataclass, field
from datetime import datetime, tzinfo

from relaywatch_analysis.model.event import LOG_GAP, Event, Measurement
from relaywatch_analysis.model.instant import MILLISECOND, SECOND, from_datetime
from relaywatch_protocols.modbus.connection import Connection
from relaywatch_protocols.modbus.register_map import EventLog, Meaning, RegisterMap, SlotTime

_Slot = tuple[int, ...]


@dataclass
class Poll:
    events: list[Event] = field(default_factory=list)
    measurements: list[Measurement] = field(default_factory=list)
    refused: list[str] = field(default_factory=list)


class Poller:
    """What it remembers changes only when a whole poll has succeeded, so a failed read loses nothing."""

    def __init__(self, device: str, register_map: RegisterMap, zone: tzinfo) -> None:
        self._device = device
        self._map = register_map
        self._zone = zone
        self._bits: list[bool] | None = None
        self._bits_read_ns = 0
        self._counter: int | None = None
        self._slots: set[_Slot] = set()

    async def poll(self, connection: Connection) -> Poll:
        registers, status, log = self._map.measurements, self._map.status, self._map.event_log
        began_ns = time.time_ns()
        image = await connection.read_spans(
            [*((r.table, r.address, r.words) for r in registers.values()), *((s.table, s.address, 1) for s in status)]
        )
        now_ns = time.time_ns()
        poll = Poll()
        if log:
            await self._poll_log(connection, log, poll)

        values = {
            name: r.decode([image[r.table, r.address + i] for i in range(r.words)]) for name, r in registers.items()
        }
        if values := {name: float(f"{value:.7g}") for name, value in values.items() if math.isfinite(value)}:
            poll.measurements.append(Measurement(now_ns, self._device, values))
        bits = [bool(image[point.table, point.address] >> point.bit & 1) for point in status]
        for point, before, now in zip(status, self._bits or bits, bits, strict=True):
            if before != now and (kind := point.rising if now else point.falling):
                since_s = (now_ns - self._bits_read_ns) / SECOND
                poll.events.append(Event(now_ns, self._device, kind, point.element, uncertainty_s=since_s))
        self._bits, self._bits_read_ns = bits, began_ns
        return poll

    async def _poll_log(self, connection: Connection, log: EventLog, poll: Poll) -> None:
        counter = await _read_counter(connection, log)
        if counter == self._counter:
            return
        starts = range(log.first_address, log.first_address + log.slots * log.slot_size, log.slot_size)
        image = await connection.read_spans((log.table, start, log.slot_size) for start in starts)
        slots = {tuple(image[log.table, start + i] for i in range(log.slot_size)) for start in starts}
        slots = {slot for slot in slots if log.code.within(slot) != log.empty_code}
        for slot in sorted(slots - self._slots):
            try:
                poll.events.append(self._event(log, slot))
            except (ValueError, OverflowError) as error:
                poll.refused.append(f"the event in registers {list(slot)} has no valid time: {error}")
        # A counter that went back is a restart, unless the log is full of new events: then it wrapped.
        written = (counter - self._counter) % 2 ** (16 * log.counter.words) if self._counter is not None else 0
        if written > log.slots == len(slots - self._slots) and poll.events:
            poll.refused.append(f"its event log overflowed: {written - log.slots} events were overwritten unread")
            poll.events.append(Event(min(event.time_ns for event in poll.events), self._device, LOG_GAP))
        # An event written during the read has moved the counter on, so the next poll reads the slots again.
        self._counter, self._slots = counter, slots

    def _event(self, log: EventLog, slot: _Slot) -> Event:
        code = log.code.within(slot)
        meaning = log.codes.get(int(code)) or Meaning(kind=f"code {code:g}")
        current_a = log.current_a.within(slot) if log.current_a else 0.0
        return Event(
            time_ns=_time_ns(log.time, slot, self._zone),
            device=self._device,
            kind=meaning.kind,
            element=meaning.element,
            current_a=round(current_a, 3) if 0 < current_a < math.inf else None,
            uncertainty_s=0.0 if log.time.ms else 1.0,
        )


async def _read_counter(connection: Connection, log: EventLog) -> int:
    registers = await connection.read(log.counter.table, log.counter.address, log.counter.words)
    return sum(word << 16 * i for i, word in enumerate(registers if log.counter.low_word_first else registers[::-1]))


def _time_ns(layout: SlotTime, slot: _Slot, zone: tzinfo) -> int:
    parts: dict[str, int] = {name: round(value.within(slot)) for name, value in layout if value}
    within_ns = parts.get("second", 0) * SECOND + parts.get("ms", 0) * MILLISECOND
    if layout.unix_s:
        time_ns = parts["unix_s"] * SECOND
    else:
        year = parts["year"] + (2000 if parts["year"] < 100 else 0)
        time_ns = from_datetime(
            datetime(year, parts["month"], parts["day"], parts["hour"], parts["minute"], tzinfo=zone)
        )
    if abs(time_ns + within_ns) > 9e18:
        raise ValueError("the year is out of range")
    return time_ns + within_ns
