"""A persistent QoS 1 subscription whose messages stay with the broker until they are acknowledged.

aiomqtt 2 acknowledges on receipt, and drops messages when its queue is full. So this uses the paho client under it for
acknowledging, and stops reading the socket when too much is waiting.
"""

import asyncio
import socket
from collections.abc import AsyncIterator, Collection
from contextlib import asynccontextmanager, suppress
from typing import Any

import aiomqtt
from paho.mqtt.client import Client as PahoClient
from paho.mqtt.client import MQTTMessage
from paho.mqtt.packettypes import PacketTypes
from paho.mqtt.properties import Properties

from relaywatch_protocols.mqtt.broker import Broker

MOST_WAITING, MOST_WAITING_BYTES = 2000, 64 * 2**20
_NEVER_EXPIRES = 2**32 - 1


class Subscription(aiomqtt.Client):
    def __init__(self, broker: Broker, client_id: str, version: aiomqtt.ProtocolVersion) -> None:
        session: dict[str, Any] = {"clean_session": False}
        if version == aiomqtt.ProtocolVersion.V5:
            # Brokers otherwise wait after 20 messages, which would make a commit of every 20.
            properties = Properties(PacketTypes.CONNECT)  # type: ignore[no-untyped-call]
            properties.SessionExpiryInterval, properties.ReceiveMaximum = _NEVER_EXPIRES, 2 * MOST_WAITING
            session = {"clean_start": False, "properties": properties}
        super().__init__(
            broker.host,
            broker.port,
            username=broker.username,
            password=broker.password,
            tls_context=broker.tls,
            identifier=client_id,
            protocol=version,
            keepalive=15,
            socket_options=[(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)],
            **session,
        )
        self._client.manual_ack_set(True)
        self.waiting: list[MQTTMessage] = []
        self._waiting_bytes = 0
        self._paused = False
        self._arrived = asyncio.Event()

    async def follow(self, topics: Collection[str], earlier: Collection[str]) -> None:
        """A persistent session remembers `earlier` topics, so those no longer wanted are ended."""
        self._resume()
        if unwanted := sorted(set(earlier) - set(topics)):
            await self.unsubscribe(unwanted)
        granted = await self.subscribe([(topic, 1) for topic in topics])
        for topic, code in zip(topics, granted, strict=False):
            if getattr(code, "value", code) not in (0, 1):
                raise aiomqtt.MqttError(f"the broker refused the subscription to {topic}")

    async def receive(self, timeout_s: float) -> list[MQTTMessage]:
        """All that is waiting; nothing after `timeout_s`."""
        if not self.waiting:
            self._arrived.clear()
            with suppress(TimeoutError):
                async with asyncio.timeout(timeout_s):
                    await self._arrived.wait()
        if not self.waiting and self._disconnected.done():
            raise aiomqtt.MqttError(f"the connection was lost ({self._disconnected.exception() or 'closed'})")
        batch, self.waiting, self._waiting_bytes = self.waiting, [], 0
        self._resume()
        return batch

    def acknowledge(self, batch: list[MQTTMessage]) -> None:
        packets = b"".join(b"\x40\x02" + message.mid.to_bytes(2) for message in batch if message.qos == 1)
        if packets and not self._disconnected.done():
            # In one write: a system call for each would cost more than storing them did.
            self._client._packet_queue(0x40, packets, 0, 1)

    def send(self, topic: str, payload: bytes) -> None:
        self._client.publish(topic, payload)

    def _on_message(self, client: PahoClient, userdata: Any, message: MQTTMessage) -> None:
        self.waiting.append(message)
        self._waiting_bytes += len(message.payload)
        self._arrived.set()

    def _on_socket_open(self, client: PahoClient, userdata: Any, sock: Any) -> None:
        super()._on_socket_open(client, userdata, sock)
        self._loop.call_soon_threadsafe(self._loop.add_reader, sock.fileno(), self._read)

    def _read(self) -> None:
        try:
            for _ in range(100):
                before = len(self.waiting)
                self._client.loop_read()
                if len(self.waiting) == before:
                    break
            sock: Any = self._client.socket()
            # Until the session is set up, the broker's answers lie behind its messages.
            full = len(self.waiting) >= MOST_WAITING or self._waiting_bytes >= MOST_WAITING_BYTES
            if sock and full and not (self._pending_subscribes or self._pending_unsubscribes):
                self._paused = self._loop.remove_reader(sock.fileno())
            elif sock and hasattr(sock, "pending") and sock.pending():
                self._loop.call_soon(self._read)
        except Exception as error:
            if not self._disconnected.done():
                self._disconnected.set_exception(error)

    def _resume(self) -> None:
        if self._paused and (sock := self._client.socket()):
            self._loop.add_reader(sock.fileno(), self._read)
            self._loop.call_soon(self._read)
        self._paused = False


@asynccontextmanager
async def connect(broker: Broker, *, client_id: str, version_5: bool = True) -> AsyncIterator[Subscription]:
    """Raises aiomqtt.MqttError when the connection is refused or lost."""
    version = aiomqtt.ProtocolVersion.V5 if version_5 else aiomqtt.ProtocolVersion.V311
    async with Subscription(broker, client_id, version) as subscription:
        yield subscription
