"""A read-only connection to one relay."""

from collections.abc import AsyncIterator, Iterable
from contextlib import asynccontextmanager

from pymodbus import ModbusException
from pymodbus.client import AsyncModbusTcpClient

from relaywatch_analysis.model.site import ModbusLink
from relaywatch_protocols.modbus.register_map import MOST_PER_READ, Table


class ModbusError(Exception):
    """The relay cannot be reached, or refused a read."""


class Connection:
    def __init__(self, client: AsyncModbusTcpClient, unit: int) -> None:
        self._client = client
        self._unit = unit

    async def read(self, table: Table, address: int, count: int) -> list[int]:
        request = {
            "holding": self._client.read_holding_registers,
            "input": self._client.read_input_registers,
            "coil": self._client.read_coils,
            "discrete": self._client.read_discrete_inputs,
        }[table]
        what = f"{table} {address} to {address + count - 1}"
        try:
            reply = await request(address, count=count, device_id=self._unit)
        except (ModbusException, OSError) as error:
            raise ModbusError(f"no answer to a read of {what}: {error}") from None
        if reply.isError():
            raise ModbusError(
                f"it refused a read of {what} with exception {reply.exception_code}; check the map and unit"
            )
        values = reply.registers if table in ("holding", "input") else [int(bit) for bit in reply.bits[:count]]
        if len(values) != count:
            raise ModbusError(f"it answered a read of {what} with {len(values)} values")
        return list(values)

    async def read_spans(self, spans: Iterable[tuple[Table, int, int]]) -> dict[tuple[Table, int], int]:
        """Read (table, address, count) spans. Neighbours share a request, and no span is split over two."""
        requests: list[tuple[Table, int, int]] = []
        for table, address, count in sorted(set(spans)):
            last_table, start, stop = requests[-1] if requests else (None, 0, 0)
            if table == last_table and address <= stop and address + count - start <= MOST_PER_READ:
                requests[-1] = (table, start, max(stop, address + count))
            else:
                requests.append((table, address, address + count))
        image: dict[tuple[Table, int], int] = {}
        for table, start, stop in requests:
            image |= {(table, start + i): value for i, value in enumerate(await self.read(table, start, stop - start))}
        return image


@asynccontextmanager
async def connect(link: ModbusLink) -> AsyncIterator[Connection]:
    """Leave it after any error: a fresh connection is what keeps a late reply from being taken for the next."""
    client = AsyncModbusTcpClient(link.host, port=link.port, timeout=link.timeout_s, retries=0, reconnect_delay=0)
    try:
        if not await client.connect():
            raise ModbusError(f"cannot connect to {link.host}:{link.port}")
        yield Connection(client, link.unit)
    finally:
        client.close()
