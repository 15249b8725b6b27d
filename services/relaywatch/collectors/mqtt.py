"""Collect events, measurements and records from a broker."""

import time
from functools import partial

import aiomqtt

from relaywatch.collectors.backoff import Backoff
from relaywatch.hub import Hub
from relaywatch.store.evidence import Arrival
from relaywatch_analysis.results.report import Rejection
from relaywatch_protocols.mqtt.payloads import decode_message, log_gaps, topics_of
from relaywatch_protocols.mqtt.subscription import Broker, subscribe


async def collect_mqtt(hub: Hub, broker: Broker) -> None:
    backoff = Backoff()
    client_id = f"relaywatch-{hub.database.instance}"
    while True:
        try:
            async with subscribe(broker, client_id=client_id, topics=topics_of(hub.site)) as subscription:
                hub.subscribed.set()
                hub.report("mqtt", None)
                backoff.reset()
                while True:
                    batch = await subscription.receive()
                    await hub.store(partial(_arrivals, hub, batch))
                    subscription.acknowledge(batch)
        except aiomqtt.MqttError as error:
            hub.subscribed.clear()
            hub.report("mqtt", f"no connection to {broker}: {error}")
        await backoff.wait()


def _arrivals(hub: Hub, batch: list[aiomqtt.Message]) -> list[Arrival]:
    return [_arrival(hub, message.topic.value, bytes(message.payload)) for message in batch]


def _arrival(hub: Hub, topic: str, payload: bytes) -> Arrival:
    decoded = decode_message(topic, payload, hub.site)
    arrival = Arrival("mqtt", decoded.events, decoded.measurements, sender=decoded.device)
    if decoded.record_name:
        arrival.unread_files = [[decoded.record_name, hub.database.originals.put(payload)]]
    if decoded.refused:
        kept = [[topic, hub.database.originals.put(payload)]]
        arrival.rejected = [(Rejection(file=topic, reason=reason), kept) for reason in decoded.refused]
        if topic.endswith("/event"):
            arrival.events += log_gaps(decoded.device, payload, time.time_ns(), hub.site)
    return arrival
