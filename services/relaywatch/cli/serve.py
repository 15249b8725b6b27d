"""`relaywatch serve` and `demo`. The server's modules load only when one of them runs, to keep `analyze` quick."""

import asyncio
import logging
import os
import signal
import tempfile
from collections.abc import Awaitable, Callable
from contextlib import suppress
from pathlib import Path
from typing import Annotated

import typer

from relaywatch.cli.output import complain, give_up
from relaywatch.configuration import load_configuration


def serve(
    site: Annotated[Path, typer.Option(metavar="FILE", help="The site file.")],
    data: Annotated[Path, typer.Option(metavar="DIR", help="Where to keep everything.")] = Path("relaywatch-data"),
    port: Annotated[int, typer.Option(min=0, max=65535, help="For the pages and the API, on loopback.")] = 8000,
    mqtt: Annotated[
        str | None, typer.Option(metavar="mqtt://HOST:PORT", help="A broker; without one it runs its own.")
    ] = None,
    mqtt_port: Annotated[
        int | None, typer.Option(min=1, max=65535, help="For its own broker. [default: 1883 if that is free]")
    ] = None,
) -> None:
    """Collect from the relays, judge each incident, and serve the dashboard."""
    from relaywatch.service import run_service
    from relaywatch_protocols.mqtt.subscription import Broker

    configuration = load_configuration(site)
    for warning in configuration.warnings:
        complain(f"Warning: {warning}")
    if mqtt and mqtt_port:
        give_up("--mqtt-port is for the built-in broker, which does not run when --mqtt is given")
    try:
        broker = Broker.parse(mqtt) if mqtt else None
    except ValueError as error:
        give_up(f"--mqtt: {error}")

    async def run(stop: asyncio.Event) -> None:
        async with run_service(configuration, data, port=port, broker=broker, broker_port=mqtt_port) as running:
            typer.echo(f"Dashboard: {running.url}\nBroker: {running.broker}\nPress Ctrl+C to stop.")
            await stop.wait()

    _until_stopped(run)


def demo(
    port: Annotated[
        int | None, typer.Option(min=0, max=65535, help="For the pages. [default: 8000 if that is free]")
    ] = None,
    data: Annotated[
        Path | None, typer.Option(metavar="DIR", help="Keep the data here, not in a temporary folder.")
    ] = None,
) -> None:
    """Run the service on a simulated substation, which suffers four faults."""
    from relaywatch.demo import keep_simulating, write_site
    from relaywatch.service import free_port, run_service
    from relaywatch.simulator.substation import run_substation

    async def run(stop: asyncio.Event) -> None:
        async with run_substation() as substation:
            configuration = load_configuration(write_site(substation, Path(scratch)))
            web_port = free_port(8000) if port is None else port
            service = run_service(configuration, data or Path(scratch), port=web_port, broker_port=free_port())
            async with service as running, asyncio.TaskGroup() as tasks:
                typer.echo(f"Dashboard: {running.url}\nBroker: {running.broker}\nPress Ctrl+C to stop.")
                simulation = tasks.create_task(keep_simulating(substation, running, typer.echo))
                await stop.wait()
                simulation.cancel()

    with tempfile.TemporaryDirectory(prefix="relaywatch-demo-", ignore_cleanup_errors=True) as scratch:
        _until_stopped(run)


class _OneLine(logging.Formatter):
    def format(self, record: logging.LogRecord) -> str:
        cause = f": {record.exc_info[1]!r}" if record.exc_info else ""
        return f"{self.formatTime(record)} {record.levelname} {' '.join(record.getMessage().split())}{cause}"


def _until_stopped(run: Callable[[asyncio.Event], Awaitable[None]]) -> None:
    from relaywatch.service import PortError
    from relaywatch.store.database import StoreError

    if os.environ.get("RELAYWATCH_DEBUG"):
        logging.basicConfig(level=logging.INFO)
        logging.getLogger("relaywatch").setLevel(logging.DEBUG)
    else:
        handler = logging.StreamHandler()
        handler.setFormatter(_OneLine())
        logging.basicConfig(level=logging.ERROR, handlers=[handler])
        logging.getLogger("relaywatch").setLevel(logging.INFO)
        # The collectors report the same failures, once each and by relay.
        for library in ("pymodbus", "mqtt", "amqtt"):
            logging.getLogger(library).setLevel(logging.CRITICAL)

    async def main() -> None:
        stop, loop = asyncio.Event(), asyncio.get_running_loop()
        for number in (signal.SIGINT, signal.SIGTERM):
            signal.signal(number, lambda *_: loop.call_soon_threadsafe(stop.set))
        await run(stop)

    # paho-mqtt needs a selector loop, which is not the default on Windows.
    try:
        with suppress(KeyboardInterrupt), asyncio.Runner(loop_factory=asyncio.SelectorEventLoop) as runner:
            runner.run(main())
    except (PortError, StoreError) as error:
        give_up(str(error))
