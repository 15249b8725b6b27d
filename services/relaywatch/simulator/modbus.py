"""A simulated relay's Modbus TCP server. It keeps its own table of addresses, apart from the collector's profile."""

from collections.abc import AsyncIterator
from contextlib import asynccontextmanager
from datetime import datetime

from pymodbus.server import ModbusTcpServer
from pymodbus.simulator import DataType, SimData, SimDevice

from relaywatch.simulator.relay import Change

_COUNTER, _LOG, _SLOTS, _SLOT_SIZE = 100, 110, 32, 6
_CODES: list[tuple[str, str | None]] = [(kind, e) for e in ("51P", "51N") for kind in ("pickup", "dropout", "trip")]
_CODES += [("breaker_open", None), ("breaker_closed", None)]


class Registers:
    def __init__(self) -> None:
        self.words = [0] * (_LOG + _SLOTS * _SLOT_SIZE)
        self.port = 0

    def measure(self, current_a: float) -> None:
        self.words[:6] = divmod(round(current_a * 10), 2**16) * 3

    def log(self, time: datetime, change: Change) -> None:
        at = _LOG + self.words[_COUNTER] % _SLOTS * _SLOT_SIZE
        self.words[at : at + _SLOT_SIZE] = (
            1 + _CODES.index((change.kind, change.element)),
            *divmod(int(time.timestamp()), 2**16),
            time.microsecond // 1000,
            *divmod(round((change.current_a or 0) * 10), 2**16),
        )
        self.words[_COUNTER] = (self.words[_COUNTER] + 1) % 2**16


@asynccontextmanager
async def serve_registers(registers: Registers) -> AsyncIterator[Registers]:
    """Serve unit 1 on loopback, on `registers.port`; if that is 0, it is set to a free one."""

    async def refresh(_code: int, _start: int, _address: int, _count: int, served: list[int], _written: object) -> None:
        served[: len(registers.words)] = registers.words

    table = SimData(0, count=len(registers.words), datatype=DataType.REGISTERS, readonly=True)
    server = ModbusTcpServer(SimDevice(1, [table], action=refresh), address=("127.0.0.1", registers.port))
    await server.serve_forever(background=True)
    registers.port = server.transport.sockets[0].getsockname()[1]  # type: ignore[attr-defined]
    try:
        yield registers
    finally:
        await server.shutdown()  # type: ignore[no-untyped-call]
