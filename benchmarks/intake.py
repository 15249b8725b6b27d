"""Durable MQTT intake, against a bare aiomqtt subscriber that stores nothing.

Each drains the same backlog of QoS 1 events from Mosquitto, one event to a message, and is timed from its first
message to its last. The events make a fault of every four, and are analysed meanwhile.
Run it with the package and its test extra installed: python benchmarks/intake.py [--messages N]
"""

import argparse
import asyncio
import json
import sqlite3
import statistics
import tempfile
import time
from contextlib import closing
from pathlib import Path

import aiomqtt
from rig import Mosquitto, Service, as_messages, cleared, eventually, send, site_fields


async def bare_rate(broker: Mosquitto, count: int) -> float:
    async with aiomqtt.Client("127.0.0.1", broker.port, identifier="bare", clean_session=False) as client:
        await client.subscribe("relaywatch/#", 1)
        if not count:
            return 0
        await anext(client.messages)
        began = time.perf_counter()
        for _ in range(count - 1):
            await anext(client.messages)
        return (count - 1) / (time.perf_counter() - began)


def one_run(folder: Path, count: int) -> tuple[float, float]:
    (folder / "site.yaml").write_text(json.dumps(site_fields()))
    broker = Mosquitto(folder)
    arguments = ("serve", "--site", "site.yaml", "--data", "data", "--mqtt", broker.url)
    try:
        Service(folder, *arguments).stop()
        asyncio.run(bare_rate(broker, 0))
        events = [event for n in range(count // 4) for event in cleared("F1", 60 * n + 0.51, pickup=60 * n)]
        send(broker.port, *as_messages(events))
        theirs = asyncio.run(bare_rate(broker, len(events)))
        service = Service(folder, *arguments, ready=False)
        try:
            with closing(sqlite3.connect(folder / "data/relaywatch.db")) as store:
                stored = lambda: store.execute("SELECT coalesce(max(id), 0) FROM events").fetchone()[0]  # noqa: E731
                first, began = eventually(stored, every_s=0.002), time.perf_counter()
                eventually(lambda: stored() == len(events), timeout_s=300, every_s=0.01)
                return (len(events) - first) / (time.perf_counter() - began), theirs
        finally:
            service.stop()
    finally:
        broker.stop()


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--messages", type=int, default=40_000)
    ratios = []
    for _ in range(3):
        with tempfile.TemporaryDirectory() as scratch:
            ours, theirs = one_run(Path(scratch), parser.parse_args().messages)
        ratios.append(ours / theirs)
        print(f"{ours:,.0f} stored a second against {theirs:,.0f} received: {ratios[-1]:.2f}")
    print(f"Median ratio: {statistics.median(ratios):.2f}")


if __name__ == "__main__":
    main()
