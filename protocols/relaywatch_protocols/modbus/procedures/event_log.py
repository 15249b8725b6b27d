"""A ring of slots that hold the latest events in any order, with a counter that rises by one for each. Read only."""

import math
from typing import Self

from pydantic import Field, model_validator

from relaywatch_analysis.model.event import Event
from relaywatch_analysis.model.fields import Name, Section
from relaywatch_protocols.event_fields import parse_kind
from relaywatch_protocols.harvest import Harvest
from relaywatch_protocols.modbus.procedures.base import Procedure, Visit
from relaywatch_protocols.modbus.values import (
    MOST_PER_READ,
    Address,
    Image,
    Register,
    RegisterTable,
    Span,
    TimeLayout,
    Value,
)


class Meaning(Section):
    kind: Name
    element: Name | None = None


class EventLog(Procedure):
    counter: Register
    table: RegisterTable = "holding"
    first_address: Address
    slots: int = Field(ge=1, le=2000)
    slot_size: int = Field(ge=1, le=MOST_PER_READ)
    code: Value
    time: TimeLayout
    current_a: Value | None = None
    empty_code: int = 0
    codes: dict[int, Meaning]

    @model_validator(mode="after")
    def _fits(self) -> Self:
        values = [self.code, self.current_a, *(value for _, value in self.time.parts())]
        if any(value and value.address + value.words > self.slot_size for value in values):
            raise ValueError(f"a field lies outside the slot; its address counts from 0 to {self.slot_size - 1}")
        if self.first_address + self.slots * self.slot_size > 65536:
            raise ValueError("the slots run past address 65535")
        if "f32" in (self.counter.type, self.code.type):
            raise ValueError("the counter and the code must be whole numbers")
        return self

    @property
    def spans(self) -> list[Span]:
        return [self.counter.span]

    def waiting(self, image: Image) -> list[str]:
        return [f"event counter {self.counter.of(image):g}"]

    async def collect(self, visit: Visit, image: Image) -> None:
        counter, last = int(self.counter.of(image) or 0), visit.cursor("log")
        if counter == last.get("counter") and not visit.unsure:
            return
        starts = range(self.first_address, self.first_address + self.slots * self.slot_size, self.slot_size)
        words = await visit.unit.read_spans((self.table, start, self.slot_size) for start in starts)
        slots = {tuple(words[self.table, start + i] for i in range(self.slot_size)) for start in starts}
        slots = {slot for slot in slots if self.code.within(slot) != self.empty_code}
        harvest = Harvest()
        for slot in sorted(slots - visit.memory.get("slots", set())):
            self._add(visit, slot, harvest)
        times = [event.time_ns for event in harvest.events]
        # A counter that went back is a restart, unless the log is full of new events: then it wrapped.
        written = (counter - last.get("counter", counter)) % 2 ** (16 * self.counter.words)
        if written > self.slots == len(times) and min(times) > last["time_ns"]:
            reason = f"its event log overflowed: {written - self.slots} events were overwritten unread"
            harvest.add_gap(visit.device, last["time_ns"] or min(times), min(times), reason)
        # An event written during the read has moved the counter on, so the next poll reads the slots again.
        await visit.keep(harvest, log={"counter": counter, "time_ns": max(times, default=last.get("time_ns", 0))})
        visit.memory["slots"] = slots

    def _add(self, visit: Visit, slot: tuple[int, ...], harvest: Harvest) -> None:
        if (time_ns := visit.time_ns(self.time, slot, harvest)) is None:
            return
        code = self.code.within(slot)
        meaning = self.codes.get(int(code)) or Meaning(kind=f"code {code:g}")
        current_a = self.current_a.within(slot) if self.current_a else 0.0
        known_a = round(current_a, 3) if 0 < current_a < math.inf else None
        coarse_s = 0.0 if self.time.ms else 1.0
        harvest.events.append(
            Event(time_ns, visit.device, parse_kind(meaning.kind), meaning.element, known_a, coarse_s)
        )
