"""MiCOM Px40: select, read and accept each event, and page through each disturbance record.

The relay offers the same one until it is accepted. After any failure it is selected afresh, never accepted again.
"""

import asyncio

from relaywatch_analysis.model.event import Event
from relaywatch_analysis.model.links import Signal
from relaywatch_protocols.harvest import Harvest
from relaywatch_protocols.modbus.line import ModbusError
from relaywatch_protocols.modbus.procedures.base import MOST_PER_POLL, MOST_RECORD_BYTES, QueueProcedure, Visit
from relaywatch_protocols.modbus.unit import Refused
from relaywatch_protocols.modbus.values import MOST_PER_READ, Image, Span, as_bytes

_STATUS, _EVENT_WAITING, _RECORD_WAITING = 0, 1 << 2, 1 << 4
_COMMAND = 399
_SELECT_EVENT, _ACCEPT_EVENT, _SELECT_RECORD, _ACCEPT_RECORD, _NEXT_PAGE, _DATA_FILE = 1, 2, 4, 8, 16, 32
_EVENT_COUNT, _EVENT_INDEX, _EVENT, _EVENT_WORDS = 99, 99, 102, 10
_RECORD_COUNT, _PAGE_SIZE, _PAGE, _LONGEST_PAGE, _RECORD_STATE = 799, 801, 802, 127, 933
_BUSY, _PAGE_READY, _CONFIGURATION_DONE, _RECORD_DONE, _OVERWRITTEN = 1, 2, 3, 4, 5
_ALARMS = 30011
_BUSY_STEP_S, _BUSY_STEPS = 0.05, 200


class _Stopped(ModbusError):
    pass


class Micom(QueueProcedure):
    event_words = _EVENT_WORDS
    records: bool = True

    @property
    def writes(self) -> str:
        return "micom"

    @property
    def spans(self) -> list[Span]:
        return [("input", _STATUS, 1)]

    def waiting(self, image: Image) -> list[str]:
        bits = {"unread events": _EVENT_WAITING, "unread records": _RECORD_WAITING}
        return [name for name, bit in bits.items() if image["input", _STATUS] & bit]

    async def collect(self, visit: Visit, image: Image) -> None:
        status = image["input", _STATUS]
        if status & _EVENT_WAITING and (visit.unsure or visit.memory.get("behind")):
            await self._check_for_overflow(visit)
        for _ in range(MOST_PER_POLL):
            if not status & _EVENT_WAITING:
                break
            await self._take_event(visit)
            [status] = await visit.unit.read("input", _STATUS, 1)
        visit.memory["behind"] = bool(status & _EVENT_WAITING)
        if self.records and (status & _RECORD_WAITING or not visit.cursor("records")):
            await self._take_record(visit, bool(status & _RECORD_WAITING))

    async def _check_for_overflow(self, visit: Visit) -> None:
        """Events have no numbers. Some may be lost if the oldest that it holds is newer than any that was stored."""
        [count], last = await visit.unit.read("input", _EVENT_COUNT, 1), visit.cursor("events")
        if not last or not count:
            return
        await visit.unit.write(_EVENT_INDEX, [count - 1])
        oldest_ns = visit.time_ns(self.time, await visit.unit.read("input", _EVENT, _EVENT_WORDS), Harvest())
        if oldest_ns and oldest_ns > last["time_ns"]:
            harvest = Harvest()
            reason = "its event log no longer holds the last event collected: it overflowed, or was cleared"
            harvest.add_gap(visit.device, last["time_ns"], oldest_ns, reason)
            await visit.keep(harvest)

    async def _take_event(self, visit: Visit) -> None:
        await visit.unit.write(_COMMAND, [_SELECT_EVENT])
        words, harvest = await visit.unit.read("input", _EVENT, _EVENT_WORDS), Harvest()
        kind, register, rose, number = words[4], words[7], bool(words[8] >> 15), words[8] & 0x7FFF
        if (time_ns := visit.time_ns(self.time, words, harvest)) is None:
            await visit.keep(harvest)
        else:
            if not register:
                harvest.events.append(
                    Event(time_ns, visit.device, f"event type {kind}, value {words[5] << 16 | words[6]}")
                )
            else:
                signal = (
                    Signal(name=f"alarm {number}") if register == _ALARMS else visit.signal(number, f"DDB {number}")
                )
                harvest.add_edge(signal, rose, time_ns, visit.device)
            await visit.keep(harvest, events={"time_ns": max(time_ns, visit.cursor("events").get("time_ns", 0))})
        await visit.unit.write(_COMMAND, [_ACCEPT_EVENT])

    async def _take_record(self, visit: Visit, waiting: bool) -> None:
        """The cursor is the identifier that the next record to be taken should have."""
        count, oldest = await visit.unit.read("input", _RECORD_COUNT, 2)
        if not waiting:
            await visit.keep(Harvest(), records={"next": (oldest + count) % 2**16 if count else None})
            return
        harvest, expected = Harvest(), visit.cursor("records").get("next")
        if expected is not None and 0 < (lost := (oldest - expected) % 2**16) < 2**15:
            harvest.refused.append(f"{lost} of its disturbance records were overwritten unread")
            expected = oldest
        try:
            await visit.unit.write(_COMMAND, [_SELECT_RECORD])
            config = await self._file(visit, _CONFIGURATION_DONE)
            await visit.unit.write(_COMMAND, [_DATA_FILE])
            harvest.files = visit.record(visit.device, config.rstrip(b"\0"), await self._file(visit, _RECORD_DONE))
        except ModbusError as error:
            if not isinstance(error, Refused | _Stopped) or await self._settled_state(visit) != _OVERWRITTEN:
                raise
            harvest.refused.append("a disturbance record was overwritten while it was being read")
        await visit.keep(harvest, records={"next": None if expected is None else (expected + 1) % 2**16})
        if harvest.files:
            await visit.unit.write(_COMMAND, [_ACCEPT_RECORD])
            [status] = await visit.unit.read("input", _STATUS, 1)
            if not status & _RECORD_WAITING:
                await self._take_record(visit, waiting=False)

    async def _file(self, visit: Visit, done: int) -> bytes:
        data = bytearray()
        while (state := await self._settled_state(visit)) == _PAGE_READY and len(data) < MOST_RECORD_BYTES:
            [size] = await visit.unit.read("input", _PAGE_SIZE, 1)
            if not 0 < size <= _LONGEST_PAGE:
                raise ModbusError(f"it offers a page of {size} registers")
            for start in range(0, size, MOST_PER_READ):
                data += as_bytes(await visit.unit.read("input", _PAGE + start, min(size - start, MOST_PER_READ)))
            await visit.unit.write(_COMMAND, [_NEXT_PAGE])
        if state != done:
            raise _Stopped(f"its transfer of a disturbance record stopped in state {state}")
        return bytes(data)

    async def _settled_state(self, visit: Visit) -> int:
        for _ in range(_BUSY_STEPS):
            [state] = await visit.unit.read("input", _RECORD_STATE, 1)
            if state != _BUSY:
                break
            await asyncio.sleep(_BUSY_STEP_S)
        return state
