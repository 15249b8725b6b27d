"""Start and stop everything that `relaywatch serve` runs."""

import asyncio
import os
import socket
from collections.abc import AsyncIterator, Iterator
from contextlib import AsyncExitStack, asynccontextmanager, contextmanager
from dataclasses import dataclass
from pathlib import Path

import uvicorn

from relaywatch.collectors.broker import embedded_broker
from relaywatch.collectors.modbus import collect_modbus
from relaywatch.collectors.mqtt import collect_mqtt
from relaywatch.configuration import Configuration
from relaywatch.hub import Hub
from relaywatch.store.database import Database
from relaywatch.web.app import create_app
from relaywatch_protocols.mqtt.subscription import Broker

LOOPBACK = "127.0.0.1"


class PortError(Exception):
    """A port cannot be listened on."""


@dataclass(frozen=True)
class Running:
    hub: Hub
    url: str
    broker: Broker


class _Server(uvicorn.Server):
    @contextmanager
    def capture_signals(self) -> Iterator[None]:
        """Signals belong to the command, which has more than this server to stop."""
        yield


def listen(port: int, option: str) -> socket.socket:
    try:
        return socket.create_server((LOOPBACK, port))
    except OSError as error:
        raise PortError(
            f"port {port} cannot be used ({os.strerror(error.errno or 0)}); choose another with {option}"
        ) from None


def free_port(preferred: int = 0) -> int:
    """`preferred` if it is free, and otherwise any that is."""
    try:
        with listen(preferred, "") as probe:
            return int(probe.getsockname()[1])
    except PortError:
        return free_port()


@asynccontextmanager
async def run_service(
    configuration: Configuration, data: Path, *, port: int, broker: Broker | None = None, broker_port: int | None = None
) -> AsyncIterator[Running]:
    """With no `broker` it runs its own, on `broker_port`; with neither, on 1883 or any free port."""
    site = configuration.site
    async with AsyncExitStack() as stack:
        listener = stack.enter_context(listen(port, "--port"))
        database = Database(data)
        stack.callback(database.close)
        if broker is None:
            if broker_port:
                listen(broker_port, "--mqtt-port").close()
            broker = Broker(LOOPBACK, broker_port or free_port(1883))
            await stack.enter_async_context(embedded_broker(broker))
        hub = Hub(database, site)
        server = _Server(
            uvicorn.Config(
                create_app(hub), log_config=None, access_log=False, lifespan="off", timeout_graceful_shutdown=3
            )
        )
        jobs = [hub.keep_analysing(), collect_mqtt(hub, broker)]
        for relay in site.relays:
            if relay.modbus and relay.id in configuration.register_maps:
                jobs.append(collect_modbus(hub, relay.id, relay.modbus, configuration.register_maps[relay.id]))
            elif relay.modbus:
                hub.troubles[f"modbus {relay.id}"] = f"not polled: there is no profile {relay.modbus.profile}"
        async with asyncio.TaskGroup() as tasks:
            workers = [tasks.create_task(job) for job in jobs]
            tasks.create_task(server.serve([listener]))
            try:
                yield Running(hub, f"http://{LOOPBACK}:{listener.getsockname()[1]}", broker)
            finally:
                hub.closing = server.should_exit = True
                hub.announce()
                for worker in workers:
                    worker.cancel()
