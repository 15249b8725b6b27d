"""Serial lines and gateways: turns, pauses, dead units and late replies."""

import asyncio
import itertools
import os
import re
import time

import pytest

from relaywatch.simulator.devices import DEVICES
from relaywatch.simulator.modbus_server import Server, serve
from relaywatch_analysis.model.links import ModbusLink
from relaywatch_protocols.modbus.line import Line, ModbusError
from relaywatch_protocols.modbus.unit import Unit
from support.modbus import bench
from support.servers import program


def numbered(*units):
    devices = {unit: DEVICES["simulator"]() for unit in units}
    for unit, device in devices.items():
        device.put(0, *range(100 * unit, 100 * unit + 50))
    return devices


@pytest.fixture
async def serial():
    """A server on a pseudo-terminal, which is the same line however often it is reopened, and its link's fields."""
    tty = pytest.importorskip("tty", reason="needs a pseudo-terminal")
    near, far = os.openpty()
    tty.setraw(far)
    server, reader, loop = Server(numbered(1, 2), rtu=True), asyncio.StreamReader(), asyncio.get_running_loop()
    loop.add_reader(near, lambda: reader.feed_data(os.read(near, 1000)))
    talking = asyncio.create_task(server.talk(reader.readexactly, lambda data: os.write(near, data)))
    yield server, {"serial": os.ttyname(far), "parity": "none", "profile": "x"}
    talking.cancel()
    loop.remove_reader(near)
    os.close(near)
    os.close(far)


@pytest.fixture(params=["tcp", "rtu over tcp", "serial"])
async def wire(request, serial):
    line = Line()
    async with serve(Server(numbered(1, 2), rtu=request.param != "tcp")) as gateway:
        fields = {"host": "127.0.0.1", "port": gateway.port, "framing": request.param[:3], "profile": "x"}
        server, fields = serial if request.param == "serial" else (gateway, fields)
        yield server, lambda unit, **more: Unit(line, ModbusLink(unit=unit, **fields, **more))
        line.close()


@pytest.mark.parametrize("late_s", [0.15, 0.25])
async def test_a_late_reply_is_never_taken_for_the_next(wire, late_s):
    server, unit = wire
    delays = iter([late_s])
    server.delay_s = lambda _: next(delays, 0)
    relay, answers = unit(1, timeout_s=0.1), {}
    for address in range(8):
        try:
            [answers[address]] = await relay.read("holding", address, 1)
        except ModbusError:
            continue
    assert 0 not in answers
    assert 7 in answers
    assert answers == {address: 100 + address for address in answers}


async def test_two_pollers_take_turns_with_the_pause_that_is_set(wire):
    server, unit = wire
    moments = []
    server.delay_s = lambda _: moments.append(time.monotonic()) or 0
    asked = [(number, address) for address in range(5) for number in (1, 2)]
    answers = await asyncio.gather(*(unit(number, pause_ms=20).read("holding", at, 1) for number, at in asked))
    assert answers == [[100 * number + address] for number, address in asked]
    assert min(b - a for a, b in itertools.pairwise(moments)) >= 0.019


async def test_a_dead_unit_is_named_and_the_others_go_on(wire):
    _, unit = wire
    for _ in range(2):
        dead, live = await asyncio.gather(
            unit(9, timeout_s=0.05).read("holding", 0, 1), unit(2).read("holding", 0, 1), return_exceptions=True
        )
        assert (str(dead).startswith("unit 9 at "), live) == (True, [200])


@pytest.mark.parametrize(
    ("name", "options", "shown"),
    [
        ("abb_615", "-r 138 -t 4", "300"),
        ("sepam_20", "-0 -r 262 -t 4", "1200"),
        ("sel_751a", "-0 -r 650 -t 4", "120"),
        ("ge_ur", "-0 -r 6144 -t 4:float -B", "120"),
        ("simulator", "-0 -r 0 -t 4:int -B", "1200"),
        ("micom_px40", "-r 1 -t 3", "4"),
    ],
)
async def test_mbpoll_reads_from_the_simulator_what_the_profile_does(name, options, shown):
    async with bench(name) as b:
        b.device.measure(120)
        b.trip()
        line = [program("mbpoll"), "-1", "-p", str(b.server.port), *options.split(), "127.0.0.1"]
        output, _ = await (await asyncio.create_subprocess_exec(*line, stdout=asyncio.subprocess.PIPE)).communicate()
        await b.poll()
    assert re.findall(r"\]:\s+(\S+)", output.decode()) == [shown]
    assert len(b.events) == 1 if name == "micom_px40" else b.all("measurements")[0].values["ia_a"] == 120
