"""A persistent QoS 1 subscription whose messages stay with the broker until they are acknowledged."""

from collections.abc import AsyncIterator
from contextlib import asynccontextmanager
from dataclasses import dataclass
from urllib.parse import urlsplit

import aiomqtt

_LARGEST_BATCH = 500


@dataclass(frozen=True)
class Broker:
    host: str
    port: int

    @classmethod
    def parse(cls, url: str) -> "Broker":
        parts = urlsplit(url if "://" in url else f"mqtt://{url}")
        if parts.scheme not in ("mqtt", "tcp") or not parts.hostname or parts.username:
            raise ValueError("write it as mqtt://HOST:PORT; TLS and passwords are not supported")
        return cls(parts.hostname, parts.port or 1883)

    def __str__(self) -> str:
        return f"mqtt://{self.host}:{self.port}"


class Subscription:
    def __init__(self, client: aiomqtt.Client) -> None:
        self._client = client

    async def receive(self) -> list[aiomqtt.Message]:
        """Wait for one message, and take those behind it too."""
        messages = self._client.messages
        batch = [await anext(messages)]
        while len(messages) and len(batch) < _LARGEST_BATCH:
            batch.append(await anext(messages))
        return batch

    def acknowledge(self, batch: list[aiomqtt.Message]) -> None:
        for message in batch:
            self._client._client.ack(message.mid, message.qos)


@asynccontextmanager
async def subscribe(broker: Broker, *, client_id: str, topics: list[str]) -> AsyncIterator[Subscription]:
    """Raises aiomqtt.MqttError when the connection is refused or lost."""
    client = aiomqtt.Client(broker.host, broker.port, identifier=client_id, clean_session=False, keepalive=15)
    # aiomqtt 2 acknowledges on receipt and has no option against it; the paho client under it has.
    client._client.manual_ack_set(True)
    async with client:
        granted = await client.subscribe([(topic, 1) for topic in topics])
        if any(getattr(code, "value", code) == 0x80 for code in granted):
            raise aiomqtt.MqttError("the broker refused the subscription")
        yield Subscription(client)
