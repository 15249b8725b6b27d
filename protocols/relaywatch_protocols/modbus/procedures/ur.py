"""GE UR: name a file, then read it block by block. Reading moves it on, so a failed transfer starts again."""

import struct
from typing import Annotated

from pydantic import Field

from relaywatch_protocols.harvest import Harvest
from relaywatch_protocols.modbus.line import ModbusError
from relaywatch_protocols.modbus.procedures.base import MOST_RECORD_BYTES, Procedure, Visit
from relaywatch_protocols.modbus.unit import Refused
from relaywatch_protocols.modbus.values import MOST_PER_READ, Image, RegisterTable, Span, as_bytes

_TRIGGERS, _HELD, _CLEARED = 0x3000, 0x3001, 0x3002
_NAME, _BLOCK, _BLOCK_BYTES = 0x3100, 0x3200, 244


class Ur(Procedure):
    table: RegisterTable = "holding"
    digits: tuple[Annotated[int, Field(ge=1, le=5)], ...] = (1, 3, 4)
    """The widths to try for the number in a file's name."""

    @property
    def writes(self) -> str:
        return "ur"

    @property
    def spans(self) -> list[Span]:
        return [(self.table, _TRIGGERS, 4)]

    def waiting(self, image: Image) -> list[str]:
        return [f"{image[self.table, _HELD]} records held, the newest number {image[self.table, _TRIGGERS]}"]

    async def collect(self, visit: Visit, image: Image) -> None:
        newest, held = image[self.table, _TRIGGERS], image[self.table, _HELD]
        cleared, last = [image[self.table, _CLEARED + i] for i in range(2)], visit.cursor("records")
        oldest = max(newest - held + 1, 1)
        followed = last and last["cleared"] == cleared and last["number"] <= newest
        wanted = last["number"] + 1 if followed else oldest
        harvest = Harvest()
        if wanted < oldest:
            harvest.refused.append(f"{oldest - wanted} of its disturbance records were overwritten unread")
        number = max(wanted, oldest)
        if number <= newest:
            await self._take(visit, number, harvest)
        cursor = {"number": min(number, newest), "cleared": cleared}
        if cursor != last:
            await visit.keep(harvest, records=cursor)

    async def _take(self, visit: Visit, number: int, harvest: Harvest) -> None:
        for stem in dict.fromkeys(f"OSC{number:0{width}}" for width in self.digits):
            try:
                config = await self._file(visit, f"{stem}.CFG")
            except Refused:
                continue
            if config:
                harvest.files = visit.record(stem, config, await self._file(visit, f"{stem}.DAT"))
                break
        newest, held = await visit.unit.read(self.table, _TRIGGERS, 2)
        if not newest - held < number <= newest:
            harvest.files = []
            harvest.refused.append(f"disturbance record {number} was overwritten while it was being read")
        elif not harvest.files or not harvest.files[1].data:
            # It may still be writing it.
            raise ModbusError(f"it gives no file for record {number}; if that lasts, check ur.digits")

    async def _file(self, visit: Visit, name: str) -> bytes:
        padded = name.encode() + bytes(2 - len(name) % 2)
        await visit.unit.write(_NAME, struct.unpack(f">{len(padded) // 2}H", padded))
        data = bytearray()
        while len(data) < MOST_RECORD_BYTES:
            high, low, size, *words = await visit.unit.read(self.table, _BLOCK, MOST_PER_READ)
            if size and high << 16 | low != len(data):
                raise ModbusError(
                    f"{name} continued at byte {high << 16 | low}, not {len(data)}; it will be read again"
                )
            data += as_bytes(words)[:size]
            if size < _BLOCK_BYTES:
                return bytes(data)
        raise ModbusError(f"{name} is longer than {MOST_RECORD_BYTES >> 20} MiB")
