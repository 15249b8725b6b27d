"""Modbus TCP and RTU for simulated relays. It shares no code with the collector, and can lose or delay a reply."""

import asyncio
import struct
from collections.abc import AsyncIterator, Awaitable, Callable, Mapping
from contextlib import asynccontextmanager, suppress
from dataclasses import dataclass, field

from relaywatch.simulator.devices.base import BAD_FUNCTION, BAD_VALUE, Device, Refusal


@dataclass
class Server:
    units: Mapping[int, Device]
    rtu: bool = False
    port: int = 0
    delay_s: Callable[[bytes], float | None] = lambda _: 0.0
    """How late to answer a request, which has been obeyed by then; None loses the reply."""
    requests: list[bytes] | None = None
    """Set it to a list to have every request noted."""
    writers: set[asyncio.StreamWriter] = field(default_factory=set)

    async def talk(self, read: Callable[[int], Awaitable[bytes]], write: Callable[[bytes], object]) -> None:
        while True:
            head, unit, request = await (_rtu_frame(read) if self.rtu else _tcp_frame(read))
            if self.requests is not None:
                self.requests.append(request)
            if unit not in self.units:
                continue
            reply = bytes([unit]) + _answer(self.units[unit], request)
            if (delay_s := self.delay_s(request)) is None:
                continue
            if delay_s:
                await asyncio.sleep(delay_s)
            write(reply + _crc(reply) if self.rtu else head + len(reply).to_bytes(2) + reply)


@asynccontextmanager
async def serve(server: Server) -> AsyncIterator[Server]:
    """On loopback, on `server.port`; if that is 0, it is set to a free one."""

    async def accept(reader: asyncio.StreamReader, writer: asyncio.StreamWriter) -> None:
        server.writers.add(writer)
        with suppress(asyncio.IncompleteReadError, ConnectionError, asyncio.CancelledError):
            await server.talk(reader.readexactly, writer.write)
        server.writers.discard(writer)
        writer.close()

    listener = await asyncio.start_server(accept, "127.0.0.1", server.port)
    server.port = listener.sockets[0].getsockname()[1]
    try:
        yield server
    finally:
        listener.close()
        for writer in list(server.writers):
            writer.close()


async def _tcp_frame(read: Callable[[int], Awaitable[bytes]]) -> tuple[bytes, int, bytes]:
    head = await read(7)
    return head[:4], head[6], await read(max(int.from_bytes(head[4:6]) - 1, 1))


async def _rtu_frame(read: Callable[[int], Awaitable[bytes]]) -> tuple[bytes, int, bytes]:
    frame = await read(8)
    if frame[1] == 16:
        frame += await read(frame[6] + 1)
    return b"", frame[0] if _crc(frame[:-2]) == frame[-2:] else -1, frame[1:-2]


def _crc(data: bytes) -> bytes:
    value = 0xFFFF
    for byte in data:
        value ^= byte
        for _ in range(8):
            value = value >> 1 ^ (0xA001 if value & 1 else 0)
    return value.to_bytes(2, "little")


def _answer(device: Device, request: bytes) -> bytes:
    function = request[0]
    try:
        address, count = struct.unpack_from(">HH", request, 1)
        if function in (3, 4):
            if not 1 <= count <= 125:
                raise Refusal(BAD_VALUE)
            return struct.pack(f">BB{count}H", function, 2 * count, *device.read(function, address, count))
        if function not in (6, 16):
            raise Refusal(BAD_FUNCTION)
        device.write(address, [count] if function == 6 else list(struct.unpack_from(f">{count}H", request, 6)))
        return request[:5]
    except (Refusal, struct.error) as error:
        return bytes([function | 0x80, error.code if isinstance(error, Refusal) else BAD_VALUE])
