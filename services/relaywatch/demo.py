"""The service and the simulated substation, wired together on loopback."""

import asyncio
import re
from collections.abc import Callable
from datetime import UTC, datetime, timedelta
from pathlib import Path

import aiomqtt

from relaywatch.examples_folder import examples_folder
from relaywatch.service import Running
from relaywatch.simulator.nangkhor import SCENARIOS
from relaywatch.simulator.substation import Substation

_BETWEEN_FAULTS_S = 0.7
_BETWEEN_MEASUREMENTS_S = 5


def write_site(substation: Substation, folder: Path) -> Path:
    """The example's site file, with the ports that the simulated relays were given."""
    text = (examples_folder() / "nangkhor" / "site.yaml").read_text(encoding="utf-8")
    for name, server in substation.servers.items():
        text = re.sub(rf"(?s)(- id: {name}\n.*?port: )\d+", rf"\g<1>{server.port}", text, count=1)
    folder.mkdir(parents=True, exist_ok=True)
    path = folder / "demo-site.yaml"
    path.write_text(text, encoding="utf-8")
    return path


async def keep_simulating(substation: Substation, running: Running, say: Callable[[str], None]) -> None:
    """The faults are dated minutes apart, so that every relay has reset, and are reported within seconds."""
    await running.hub.subscribed.wait()
    began = datetime.now(UTC).replace(microsecond=0)
    async with aiomqtt.Client(running.broker.host, running.broker.port) as client:
        await substation.measure(began, client)
        for index, scenario in enumerate(SCENARIOS):
            await substation.suffer(scenario, began - timedelta(minutes=len(SCENARIOS) - index), client)
            say(f"Simulated: {scenario.title}")
            await asyncio.sleep(_BETWEEN_FAULTS_S)
        while True:
            await asyncio.sleep(_BETWEEN_MEASUREMENTS_S)
            await substation.measure(datetime.now(UTC), client)
