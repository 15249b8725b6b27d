"""One serial line, gateway or direct connection. The relays on it take turns."""

import asyncio
import secrets
from collections.abc import Awaitable, Callable

from pymodbus import FramerType, ModbusException
from pymodbus.client import AsyncModbusSerialClient, AsyncModbusTcpClient, ModbusBaseClient
from pymodbus.pdu import ModbusPDU

from relaywatch_analysis.model.links import ModbusLink

Request = Callable[[ModbusBaseClient], Awaitable[ModbusPDU]]
_ECHO = 8
# A relay that ignores this many echoes may not know the function.
_MOST_ECHOES = 2


class ModbusError(Exception):
    """The relay cannot be reached, or did not answer as its profile says."""


class Line:
    """A late reply is never taken for the next one.

    Over Modbus TCP the connection is dropped after a timeout. RTU replies carry no number, and may come whatever was
    dropped, so a unit that timed out must first answer an echo: it answers in order, so nothing older can follow.
    """

    def __init__(self) -> None:
        self.users = 0
        self._turn = asyncio.Lock()
        self._client: ModbusBaseClient | None = None
        self._quiet_until_s = 0.0
        self._echoes_owed: dict[int, int] = {}

    async def exchange(self, link: ModbusLink, function: int, request: Request) -> ModbusPDU:
        async with self._turn:
            if owed := self._echoes_owed.get(link.unit):
                self._echoes_owed[link.unit] = owed - 1
                await self._ask(link, _ECHO, lambda c: c.diag_query_data(secrets.token_bytes(2), device_id=link.unit))
            self._echoes_owed[link.unit] = _MOST_ECHOES if link.is_rtu else 0
            reply = await self._ask(link, function, request)
            del self._echoes_owed[link.unit]
            return reply

    def close(self) -> None:
        if self._client:
            self._client.close()
        self._client = None

    async def _ask(self, link: ModbusLink, function: int, request: Request) -> ModbusPDU:
        clock = asyncio.get_running_loop().time
        client = await self._connected(link)
        if self._quiet_until_s > clock():
            await asyncio.sleep(self._quiet_until_s - clock())
        client.ctx.comm_params.timeout_connect = link.timeout_s
        try:
            reply = await request(client)
        except (ModbusException, OSError, asyncio.CancelledError) as error:
            self.close()
            task = asyncio.current_task()
            # pymodbus turns a cancellation into an error of its own.
            if task and task.cancelling():
                raise asyncio.CancelledError from error
            raise ModbusError(f"unit {link.unit} at {link.place} gave no answer in {link.timeout_s:g} s") from None
        finally:
            self._quiet_until_s = clock() + max(link.pause_ms / 1000, 40 / link.baud if link.serial else 0)
        if reply.function_code & 0x7F != function:
            self._echoes_owed[link.unit] = _MOST_ECHOES if link.is_rtu else 0
            self._quiet_until_s = clock() + link.timeout_s
            raise ModbusError(f"unit {link.unit} at {link.place} answered an earlier request; raise timeout_s")
        return reply

    async def _connected(self, link: ModbusLink) -> ModbusBaseClient:
        if self._client and self._client.connected:
            return self._client
        self.close()
        if link.serial:
            self._client = AsyncModbusSerialClient(
                link.serial,
                baudrate=link.baud,
                parity=link.parity[0].upper(),
                stopbits=link.stop_bits,
                timeout=link.timeout_s,
                retries=0,
                reconnect_delay=0,
            )
        else:
            framer = FramerType.RTU if link.is_rtu else FramerType.SOCKET
            self._client = AsyncModbusTcpClient(
                link.host or "", port=link.port, framer=framer, timeout=link.timeout_s, retries=0, reconnect_delay=0
            )
        try:
            if await self._client.connect():
                return self._client
            cause = ""
        except Exception as error:
            # A serial driver raises errors of its own.
            cause = f": {error}"
        raise ModbusError(f"cannot connect to {link.place}{cause}")
