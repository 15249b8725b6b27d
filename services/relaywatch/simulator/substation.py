"""The simulated relays on the network: Modbus servers, and MQTT publishers."""

import json
import math
from collections.abc import AsyncIterator
from contextlib import AsyncExitStack, asynccontextmanager
from datetime import datetime, timedelta
from typing import Any

import aiomqtt

from relaywatch.simulator.devices.generic import Generic
from relaywatch.simulator.fault import play
from relaywatch.simulator.modbus_server import Server, serve
from relaywatch.simulator.nangkhor import BAYS, ON_MODBUS, Scenario
from relaywatch.simulator.recorder import zipped_record
from relaywatch.simulator.relay import STEP_S


class Substation:
    def __init__(self, servers: dict[str, Server]) -> None:
        self.servers = servers

    async def suffer(self, scenario: Scenario, start: datetime, client: aiomqtt.Client) -> None:
        """Report a fault that began at `start`, which is in UTC and to the millisecond."""
        for name, response in play(scenario).items():
            timed = [(start + timedelta(seconds=change.sample * STEP_S), change) for change in response.changes]
            if name in self.servers:
                for time, change in timed:
                    self.servers[name].units[1].log(time, change)
            elif timed:
                events = [
                    {
                        "time": time.isoformat(),
                        "kind": c.kind,
                        "element": c.element,
                        "current_a": c.current_a and round(c.current_a),
                    }
                    for time, c in timed
                ]
                await _publish(client, name, "event", json.dumps(events))
                await _publish(client, name, "record", zipped_record(name, response, start))

    async def measure(self, now: datetime, client: aiomqtt.Client) -> None:
        swing = 1 + 0.05 * math.sin(now.timestamp() / 60)
        for name, bay in BAYS.items():
            if name in self.servers:
                self.servers[name].units[1].measure(bay.load_a * swing)
            else:
                reading: dict[str, Any] = dict.fromkeys(("ia_a", "ib_a", "ic_a"), round(bay.load_a * swing, 1))
                await _publish(
                    client, name, "measurement", json.dumps({"time": now.isoformat(), "breaker_closed": True} | reading)
                )


async def _publish(client: aiomqtt.Client, device: str, kind: str, payload: str | bytes) -> None:
    await client.publish(f"relaywatch/nangkhor/{device}/{kind}", payload, qos=1)


@asynccontextmanager
async def run_substation() -> AsyncIterator[Substation]:
    async with AsyncExitStack() as stack:
        yield Substation({name: await stack.enter_async_context(serve(Server({1: Generic()}))) for name in ON_MODBUS})
