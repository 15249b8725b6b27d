"""Poll one relay."""

import asyncio
from functools import partial

from relaywatch.collectors.backoff import Backoff
from relaywatch.hub import Hub
from relaywatch.store.evidence import Arrival
from relaywatch_analysis.model.site import ModbusLink
from relaywatch_analysis.results.report import Rejection
from relaywatch_protocols.modbus.connection import ModbusError, connect
from relaywatch_protocols.modbus.poller import Poll, Poller
from relaywatch_protocols.modbus.register_map import RegisterMap


async def collect_modbus(hub: Hub, device: str, link: ModbusLink, register_map: RegisterMap) -> None:
    poller = Poller(device, register_map, hub.site.zone_of(device))
    backoff = Backoff()
    part = f"modbus {device}"
    clock = asyncio.get_running_loop().time
    while True:
        try:
            async with connect(link) as connection:
                while True:
                    next_s = clock() + link.poll_s
                    poll = await poller.poll(connection)
                    if poll.events or poll.measurements or poll.refused:
                        await hub.store(partial(_arrivals, device, poll))
                    hub.report(part, None)
                    backoff.reset()
                    await asyncio.sleep(next_s - clock())
        except ModbusError as error:
            hub.report(part, str(error))
        await backoff.wait()


def _arrivals(device: str, poll: Poll) -> list[Arrival]:
    arrival = Arrival("modbus", poll.events, poll.measurements)
    arrival.rejected = [(Rejection(file=device, reason=reason), []) for reason in poll.refused]
    return [arrival]
