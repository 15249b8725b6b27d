"""The in-process MQTT broker. It keeps nothing on disk, and nothing for a client that is not connected."""

from collections.abc import AsyncIterator
from contextlib import asynccontextmanager

from amqtt.broker import Broker as EmbeddedBroker

from relaywatch_protocols.mqtt.broker import Broker

_FORGET_CLIENTS_AFTER_S = 3600


@asynccontextmanager
async def embedded_broker(address: Broker) -> AsyncIterator[EmbeddedBroker]:
    broker = EmbeddedBroker(
        {
            "listeners": {"default": {"type": "tcp", "bind": f"{address.host}:{address.port}"}},
            "session_expiry_interval": _FORGET_CLIENTS_AFTER_S,
            "plugins": {"amqtt.plugins.authentication.AnonymousAuthPlugin": {"allow_anonymous": True}},
        }
    )
    await broker.start()
    try:
        yield broker
    finally:
        await broker.shutdown()
