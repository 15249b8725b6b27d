"""500 simulated ABB 615 relays polled each second, a tenth of them dead, with a fault over MQTT every half second.

Half of the dead refuse the connection, and half accept it and never answer. The service and its analysis process are
held to one core, and the relays and the broker have the other.
Run it with the package and its test extra installed: python benchmarks/fleet.py [--seconds N]
"""

import argparse
import asyncio
import json
import os
import random
import resource
import sqlite3
import statistics
import tempfile
import time
from contextlib import AsyncExitStack, closing
from pathlib import Path

from rig import Mosquitto, Service, as_messages, cleared, eventually, relay, send, site_fields, usage

from relaywatch.simulator.devices.abb import Abb615
from relaywatch.simulator.modbus_server import Server, serve

RELAYS = 500


def measure(folder: Path, servers: list[Server], seconds: int) -> None:
    links = ({"host": "127.0.0.1", "port": server.port, "profile": "abb_615"} for server in servers)
    fields = site_fields(**{f"P{n}": relay(f"P{n}", 0.5, ["HV"], modbus=link) for n, link in enumerate(links)})
    (folder / "site.yaml").write_text(json.dumps(fields))
    broker = Mosquitto(folder)
    own, others = sorted(os.sched_getaffinity(0))[:2]
    os.sched_setaffinity(0, {own})
    service = Service(folder, "serve", "--site", "site.yaml", "--data", "data", "--mqtt", broker.url)
    for thread in (0, os.getpid(), broker._process.pid):
        os.sched_setaffinity(thread, {others})
    try:
        time.sleep(8)
        at_start = sum(each["missed_polls"] or 0 for each in service.api("relays", limit=1000)["items"])
        asked = [len(server.requests or ()) for server in servers]
        began, (cpu_s, _), delays_s = time.monotonic(), usage(service.process.pid), []
        with closing(sqlite3.connect(folder / "data/relaywatch.db")) as store:
            correct = "SELECT count(*) FROM incidents WHERE verdict = 'correct' AND NOT retired"
            for n in range(2 * seconds):
                time.sleep(max(began + n / 2 + random.uniform(0, 0.1) - time.monotonic(), 0))
                sent = time.monotonic()
                send(broker.port, *as_messages(cleared("F2", 5 * n + 0.51, pickup=5 * n)))
                eventually(lambda n=n: store.execute(correct).fetchone()[0] > n, every_s=0.005)
                delays_s.append(time.monotonic() - sent)
        lasted_s, (used_s, peak_mb) = time.monotonic() - began, usage(service.process.pid)
        polls = [(len(s.requests or ()) - before) / 2 for s, before in zip(servers, asked, strict=True) if s.units]
        states = [each for each in service.api("relays", limit=1000)["items"] if each["polls"]]
    finally:
        service.stop()
        broker.stop()
    print(f"{len(states)} relays answered, each {min(polls):.0f} to {max(polls):.0f} times in {lasted_s:.1f} s")
    missed = sum(each["missed_polls"] for each in states) - at_start
    print(f"Cycles missed: {missed}, and {at_start} in the first 8 s, while every relay was being connected")
    print(f"Processor: {(used_s - cpu_s) / lasted_s:.0%} of one core. Peak memory: {peak_mb:.0f} MB")
    print(
        f"Verdict after the last event: 95% within {statistics.quantiles(delays_s, n=20)[-1]:.2f} s, of {len(delays_s)}"
    )


async def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--seconds", type=int, default=60)
    resource.setrlimit(resource.RLIMIT_NOFILE, (min(8192, hard := resource.getrlimit(resource.RLIMIT_NOFILE)[1]), hard))
    servers = [Server({} if n % 10 == 0 else {1: Abb615()}, requests=[]) for n in range(RELAYS)]
    async with AsyncExitStack() as stack:
        async with AsyncExitStack() as refusing:
            for n, server in enumerate(servers):
                await (stack if n % 20 else refusing).enter_async_context(serve(server))
        with tempfile.TemporaryDirectory() as scratch:
            measuring = asyncio.ensure_future(
                asyncio.to_thread(measure, Path(scratch), servers, parser.parse_args().seconds)
            )
            while not measuring.done():
                for device in (device for server in servers for device in server.units.values()):
                    device.measure(random.uniform(50, 300))
                await asyncio.sleep(0.5)
            await measuring


if __name__ == "__main__":
    asyncio.run(main())
