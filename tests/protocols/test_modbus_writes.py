"""Nothing can trip a breaker, change a setting or erase a record."""

import ast
import struct
from contextlib import suppress

import pytest

from relaywatch.simulator.devices import DEVICES
from relaywatch.simulator.devices.base import Refusal
from relaywatch_protocols.errors import SiteError
from relaywatch_protocols.modbus.line import ModbusError
from relaywatch_protocols.modbus.profile import load_profile, shipped_profiles
from relaywatch_protocols.modbus.writes import ALLOWED
from support.modbus import bench
from support.servers import ROOT

# From the makers' manuals: controls, setting groups, settings, and erasing. Wire addresses, by either ABB numbering.
HARMFUL = {
    "abb": {*range(8000, 8041), 2300, 2301},
    "micom": {400, 401, 403},
    "sepam": {*range(2, 6), *range(0x1F0, 0x200), 0x2100},
    "ur": {0x3005, 0x3011, 0x3406},
    "nothing": set(range(2**16)),
}


@pytest.mark.parametrize("entry", ALLOWED)
def test_no_harmful_address_is_allowed_nor_a_block_that_runs_into_one(entry):
    assert HARMFUL[entry.split(",")[0]].isdisjoint(ALLOWED[entry])
    assert not any(rule([1, 1]) or rule([0, 0]) or rule([]) for rule in ALLOWED[entry].values())


@pytest.mark.parametrize(
    ("name", "entry"), [("abb_615", "abb, from 1"), ("micom_px40", "micom"), ("sepam_20", "sepam, table 2")]
)
def test_every_allowed_value_only_moves_a_reader(name, entry):
    device = DEVICES[name]()
    if name == "micom_px40":
        device.events = [[0] * 10] * 2**15
    sent = [(address, value) for address, rule in ALLOWED[entry].items() for value in range(2**16) if rule([value])]
    for address, value in sent:
        with suppress(Refusal):
            device.write(address, [value])
    assert sent
    assert device.harmed == []


@pytest.mark.parametrize(
    ("name", "address", "words"),
    [
        ("abb_615", 8001, [1]),
        ("abb_615", 9251, [3]),
        ("micom_px40", 400, [1]),
        ("micom_px40", 399, [2, 1]),
        ("sepam_20", 0x70, [0x01FF]),
        ("sepam_20", 0x40, [0]),
        ("ge_ur", 0x3011, [1]),
        ("ge_ur", 0x3100, struct.unpack(">4H", b"EVT.TXT\0")),
        ("sel_751a", 0x2000, [1]),
        ("simulator", 0, [0]),
    ],
)
async def test_the_gate_sends_nothing_else(name, address, words):
    async with bench(name) as b:
        with pytest.raises(ModbusError, match="allow-list"):
            await b.poller.visit.unit.write(address, words)
    assert b.server.requests == []


def test_the_gate_is_the_only_place_that_writes():
    calls = {
        (path.name, node.attr)
        for folder in ("analysis", "protocols", "dashboards", "services")
        for path in (ROOT / folder).rglob("*.py")
        for node in ast.walk(ast.parse(path.read_text(encoding="utf-8")))
        if isinstance(node, ast.Attribute)
        and node.attr.startswith(
            ("write_reg", "write_coil", "write_file_", "mask_write", "readwrite", "diag_", "exchange")
        )
        and path.parent.name != "devices"
    }
    assert calls == {
        ("unit.py", "write_register"),
        ("unit.py", "write_registers"),
        ("unit.py", "exchange"),
        ("line.py", "diag_query_data"),
    }


@pytest.mark.parametrize(
    "text", ["micom: {command: 400}", "sepam: {table: 3}", "abb: {first_register: 1250}", "writes: [1]"]
)
def test_no_profile_can_move_a_write(tmp_path, text):
    base = next((name for name in shipped_profiles() if name.startswith(text[:3])), "ge_ur")
    (tmp_path / "p.yaml").write_text(f"extends: {base}\n{text}")
    with pytest.raises(SiteError, match=r"p\.yaml:2"):
        load_profile(tmp_path / "p.yaml")


@pytest.mark.parametrize(("name", "address"), [("abb_615", 9201), ("sepam_20", 6)])
async def test_nothing_is_written_to_a_device_that_is_not_what_its_profile_says(name, address):
    async with bench(name) as b:
        b.trip()
        b.device.words[address] = 7
        with pytest.raises(ModbusError, match="nothing was written"):
            await b.poll()
    assert {request[0] for request in b.server.requests} == {3}
