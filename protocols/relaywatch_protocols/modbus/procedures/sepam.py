"""Sepam: a table of up to four events, which stays until its exchange number is written back."""

import time
from typing import Literal

from pydantic import Field

from relaywatch_protocols.harvest import Harvest
from relaywatch_protocols.modbus.line import ModbusError
from relaywatch_protocols.modbus.procedures.base import MOST_PER_POLL, QueueProcedure, Visit
from relaywatch_protocols.modbus.values import Image, Span

_MAKER, _SCHNEIDER = 0x0006, 0x0100
_CHECK_WORD, _DATA_LOSS = 0x0100, 1 << 14
_TABLES = {1: 0x40, 2: 0x70}
_EVENTS, _EVENT_WORDS = 4, 8


class Sepam(QueueProcedure):
    event_words = _EVENT_WORDS
    table: Literal[1, 2] = 2
    """Acknowledging takes events from whoever else reads this table."""
    address_word: int = Field(default=1, ge=0, lt=_EVENT_WORDS)
    data_loss_point: int = 0x100E

    @property
    def writes(self) -> str:
        return f"sepam, table {self.table}"

    @property
    def spans(self) -> list[Span]:
        return [("holding", _CHECK_WORD, 1), ("holding", _TABLES[self.table], 1)]

    def waiting(self, image: Image) -> list[str]:
        return [f"{image['holding', _TABLES[self.table]] & 0xFF} events in table {self.table}"]

    async def check_identity(self, visit: Visit) -> None:
        [maker] = await visit.unit.read("holding", _MAKER, 1)
        if maker != _SCHNEIDER:
            raise ModbusError(f"its maker code is {maker:04X}h, not a Sepam's, so nothing was written")

    async def collect(self, visit: Visit, image: Image) -> None:
        address = _TABLES[self.table]
        losing = bool(image["holding", _CHECK_WORD] & _DATA_LOSS)
        was_losing = visit.cursor("check").get("losing", False)
        newly_losing = losing and not was_losing
        newly_losing |= bool(visit.cursor("events").get("lost"))
        for _ in range(MOST_PER_POLL // _EVENTS if image["holding", address] & 0xFF else 0):
            exchange, *words = await visit.unit.read("holding", address, 1 + _EVENTS * _EVENT_WORDS)
            if not exchange & 0xFF:
                break
            if exchange & 0xFF > _EVENTS:
                raise ModbusError(f"its event table claims {exchange & 0xFF} events, and holds {_EVENTS} at most")
            harvest, last_ns = Harvest(), visit.cursor("events").get("time_ns")
            for start in range(0, (exchange & 0xFF) * _EVENT_WORDS, _EVENT_WORDS):
                event = words[start : start + _EVENT_WORDS]
                if (time_ns := visit.time_ns(self.time, event, harvest)) is None:
                    continue
                point, rose = event[self.address_word], bool(event[3])
                if point == self.data_loss_point and rose:
                    newly_losing = True
                elif point != self.data_loss_point:
                    harvest.add_edge(visit.signal(point, f"bit {point:04X}h"), rose, time_ns, visit.device)
                last_ns = time_ns
            await visit.keep(harvest, events={"time_ns": last_ns, "lost": newly_losing})
            await visit.unit.write(address, [exchange & 0xFF00])
        await self._report_loss(visit, newly_losing)
        if losing != was_losing:
            await visit.keep(Harvest(), check={"losing": losing})

    async def _report_loss(self, visit: Visit, noticed: bool) -> None:
        """A full queue takes no more, so what is lost lies between its last event and now."""
        last = visit.cursor("events")
        if noticed:
            harvest, now_ns = Harvest(), time.time_ns()
            reason = "its event queue overflowed, and the newest events were lost"
            harvest.add_gap(visit.device, last.get("time_ns") or now_ns, now_ns, reason)
            await visit.keep(harvest, events=last | {"lost": False})
