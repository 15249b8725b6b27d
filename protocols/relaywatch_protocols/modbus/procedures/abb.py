"""ABB Relion 615 and 620: select a record, then read it. Addresses are the manuals' register numbers.

Selecting moves the relay's pointer at once, and there is nothing to acknowledge. So after a start or any failure the
pointer is wound back to the last record that was stored.
"""

from collections.abc import Callable
from dataclasses import dataclass
from datetime import UTC
from typing import Literal

from pydantic import Field

from relaywatch_analysis.model.event import FAULT_CURRENT, Event
from relaywatch_analysis.model.fields import Positive
from relaywatch_protocols.harvest import Cursor, Harvest
from relaywatch_protocols.modbus.line import ModbusError
from relaywatch_protocols.modbus.procedures.base import MOST_PER_POLL, QueueProcedure, Visit
from relaywatch_protocols.modbus.unit import Refused
from relaywatch_protocols.modbus.values import Image, Span

_SSR3, _YEAR, _RECORDS_PER_READ = 130, 9202, 9250
_NEXT, _OLDEST = 1, 2
_FURTHEST_BACK = 499
_IS_UTC, _BY_SCAN, _BY_UID = 1 << 15, 1 << 14, 1 << 8
_TWO_BIT, _CLOSED, _OPEN = 2, 1, 2


@dataclass(frozen=True)
class _Queue:
    name: str
    select: int
    words: int
    unread_bit: int


_EVENTS, _FAULTS = _Queue("events", 9251, 11, 0), _Queue("faults", 9401, 80, 1)
_Decode = Callable[[Visit, list[int], int, Harvest], None]


def _is_last(words: list[int], last: Cursor) -> bool:
    return (words[0], words[2:6]) == (last.get("sequence"), last.get("stamp"))


class Abb(QueueProcedure):
    event_words = _EVENTS.words
    first_register: Literal[0, 1] = 1
    """The manuals' number for address 0 on the wire."""
    sequence_wraps: tuple[int, ...] = (500, 9999, 65535)
    empty_exception: int = 3
    scan_s: Positive = 0.5
    """How late a stamp may be that the relay marks as taken by its Modbus scan."""
    phase_a_register: int = Field(default=9440, ge=9409, le=9479)
    earth_register: int = Field(default=9444, ge=9409, le=9481)

    @property
    def writes(self) -> str:
        return f"abb, from {self.first_register}"

    @property
    def spans(self) -> list[Span]:
        return [("holding", _SSR3, 1)]

    def waiting(self, image: Image) -> list[str]:
        return [f"unread {q.name}" for q in (_EVENTS, _FAULTS) if image["holding", _SSR3] >> q.unread_bit & 1]

    async def check_identity(self, visit: Visit) -> None:
        [year] = await visit.unit.read("holding", _YEAR, 1)
        if not 2000 <= year <= 2999:
            raise ModbusError(
                f"register {_YEAR} should hold the year, and holds {year}, so nothing was written; check the profile,"
                " or set abb.first_register"
            )

    async def collect(self, visit: Visit, image: Image) -> None:
        if visit.unsure:
            await visit.unit.write(_RECORDS_PER_READ, [1])
        for queue, decode in ((_EVENTS, self._add_event), (_FAULTS, self._add_fault)):
            if visit.unsure:
                await self._drain(visit, queue, await self._wind_back(visit, queue), decode)
            elif image["holding", _SSR3] >> queue.unread_bit & 1:
                await self._drain(visit, queue, await self._load(visit, queue, _NEXT), decode)

    async def _load(self, visit: Visit, queue: _Queue, code: int) -> list[int] | None:
        try:
            await visit.unit.write(queue.select, [code % 2**16])
            words = await visit.unit.read("holding", queue.select + 1, queue.words)
        except Refused as refusal:
            if refusal.code != self.empty_exception:
                raise
            return None
        return words if any(words) else None

    async def _wind_back(self, visit: Visit, queue: _Queue) -> list[int] | None:
        """To the last record stored, or to the oldest if the relay no longer has that one."""
        last = visit.cursor(queue.name)
        if last and (newest := await self._load(visit, queue, -1)):
            since = newest[0] - last["sequence"]
            for back in sorted({since, *(since + wrap for wrap in self.sequence_wraps if since < 0)}):
                if -1 <= back < _FURTHEST_BACK:
                    words = await self._load(visit, queue, _NEXT if back < 0 else -1 - back) if back else newest
                    if words and _is_last(words, last):
                        return words
        return await self._load(visit, queue, _OLDEST)

    async def _drain(self, visit: Visit, queue: _Queue, words: list[int] | None, decode: _Decode) -> None:
        harvest, last = Harvest(), visit.cursor(queue.name)
        failure = None
        try:
            for count in range(1, MOST_PER_POLL + 1):
                if words is None:
                    break
                if not _is_last(words, last):
                    last = self._take(visit, queue, words, last, decode, harvest)
                words = await self._load(visit, queue, _NEXT) if words[1] and count < MOST_PER_POLL else None
        except ModbusError as error:
            # What was read is kept, so that a line that loses replies still makes progress.
            failure = error
        if last != visit.cursor(queue.name):
            await visit.keep(harvest, **{queue.name: last})
        if failure:
            raise failure

    def _take(
        self, visit: Visit, queue: _Queue, words: list[int], last: Cursor, decode: _Decode, harvest: Harvest
    ) -> Cursor:
        time_ns = self._time_ns(visit, words, harvest)
        if (
            last
            and words[0] != last["sequence"] + 1
            and not (words[0] == 1 and last["sequence"] in self.sequence_wraps)
        ):
            self._report_gap(visit, queue, last, words[0], time_ns, harvest)
        if time_ns is not None:
            decode(visit, words, time_ns, harvest)
        return {"sequence": words[0], "stamp": words[2:6], "time_ns": time_ns or last.get("time_ns", 0)}

    def _report_gap(
        self, visit: Visit, queue: _Queue, last: Cursor, sequence: int, time_ns: int | None, harvest: Harvest
    ) -> None:
        lost = sequence - last["sequence"] - 1
        reason = f"its {queue.name} jump from number {last['sequence']} to {sequence}: "
        reason += f"{lost} were overwritten unread" if lost > 0 else "it restarted, or some were overwritten unread"
        if queue is _EVENTS:
            harvest.add_gap(visit.device, last["time_ns"], time_ns or last["time_ns"], reason)
        else:
            harvest.refused.append(reason)

    def _time_ns(self, visit: Visit, words: list[int], harvest: Harvest) -> int | None:
        return visit.time_ns(self.time, words, harvest, UTC if words[6] & _IS_UTC else None)

    def _add_event(self, visit: Visit, words: list[int], time_ns: int, harvest: Harvest) -> None:
        flags, identity, value = words[6], words[7] << 16 | words[8], words[9]
        coarse_s = self.scan_s if flags & _BY_SCAN else 0.0
        signal = visit.signal(identity, f"{'UID' if flags & _BY_UID else 'point'} {identity}")
        if flags & 0xFF < _TWO_BIT:
            harvest.add_edge(signal, bool(value & 1), time_ns, visit.device, coarse_s)
        elif flags & 0xFF == _TWO_BIT and value in (_CLOSED, _OPEN):
            harvest.add_edge(signal, value == _CLOSED, time_ns, visit.device, coarse_s)
        else:
            kind = f"{signal.name or f'point {identity}'} = {value}"
            harvest.events.append(Event(time_ns, visit.device, kind, uncertainty_s=coarse_s))

    def _add_fault(self, visit: Visit, words: list[int], time_ns: int, harvest: Harvest) -> None:
        """Currents are thousandths of the CT's rating."""
        phase_a, earth = (register - _FAULTS.select - 1 for register in (self.phase_a_register, self.earth_register))
        for measures, raw in (("phase", max(words[phase_a : phase_a + 3])), ("earth", words[earth])):
            if raw:
                current_a = round(raw / 1000 * visit.ct_a, 1) if visit.ct_a and raw < 2**16 - 1 else None
                harvest.events.append(Event(time_ns, visit.device, FAULT_CURRENT, measures, current_a))
