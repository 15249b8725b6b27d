"""One relay on a line: its reads, and the one gate that every write passes."""

from collections.abc import Iterable, Sequence

from pymodbus.pdu import ModbusPDU

from relaywatch_analysis.model.links import ModbusLink
from relaywatch_protocols.modbus.line import Line, ModbusError
from relaywatch_protocols.modbus.values import MOST_PER_READ, Image, Span, Table
from relaywatch_protocols.modbus.writes import ALLOWED

_READS = {
    "coil": (1, "read_coils"),
    "discrete": (2, "read_discrete_inputs"),
    "holding": (3, "read_holding_registers"),
    "input": (4, "read_input_registers"),
}
_FROM_A_GATEWAY = (10, 11)


class Refused(ModbusError):
    """The relay answered with an exception."""

    def __init__(self, message: str, code: int) -> None:
        super().__init__(message)
        self.code = code


class Unit:
    def __init__(self, line: Line, link: ModbusLink, *, writes: str = "nothing", offset: int = 0) -> None:
        """`offset` is added to a profile's addresses to give those on the wire."""
        self._line = line
        self._link = link
        self._allowed = ALLOWED[writes]
        self._offset = offset

    async def read(self, table: Table, address: int, count: int) -> list[int]:
        function, method = _READS[table]
        wire, what = address + self._offset, f"a read of {table} {address} to {address + count - 1}"
        if not 0 <= wire <= 2**16 - count:
            raise ModbusError(f"{what} lies outside the Modbus addresses")
        reply = await self._line.exchange(
            self._link, function, lambda client: getattr(client, method)(wire, count=count, device_id=self._link.unit)
        )
        self._check(reply, what)
        values = reply.registers if function > 2 else [int(bit) for bit in reply.bits[:count]]
        if len(values) != count:
            raise ModbusError(f"it answered {what} with {len(values)} values")
        return list(values)

    async def read_spans(self, spans: Iterable[Span]) -> Image:
        """Neighbours share a request, and no span is split over two."""
        requests: list[Span] = []
        for table, address, count in sorted(set(spans)):
            last_table, start, stop = requests[-1] if requests else (None, 0, 0)
            if table == last_table and address <= stop and address + count - start <= MOST_PER_READ:
                requests[-1] = (table, start, max(stop, address + count))
            else:
                requests.append((table, address, address + count))
        image: Image = {}
        for table, start, stop in requests:
            image |= {(table, start + i): value for i, value in enumerate(await self.read(table, start, stop - start))}
        return image

    async def write(self, address: int, words: Sequence[int]) -> None:
        """Never repeated here: a write whose reply was lost may have been obeyed."""
        wire, unit = address + self._offset, self._link.unit
        rule = self._allowed.get(wire)
        if not rule or not rule(words):
            raise ModbusError(f"a write of {list(words)} to {wire} is not on the allow-list, and was not sent")
        if len(words) == 1:
            reply = await self._line.exchange(self._link, 6, lambda c: c.write_register(wire, words[0], device_id=unit))
        else:
            reply = await self._line.exchange(
                self._link, 16, lambda c: c.write_registers(wire, [*words], device_id=unit)
            )
        self._check(reply, f"a write to {address}")

    def _check(self, reply: ModbusPDU, what: str) -> None:
        if not reply.isError():
            return
        if reply.exception_code in _FROM_A_GATEWAY:
            raise ModbusError(f"the gateway {self._link.place} cannot reach unit {self._link.unit}")
        code = reply.exception_code
        raise Refused(f"it refused {what} with exception {code}; check the profile and unit", code)
