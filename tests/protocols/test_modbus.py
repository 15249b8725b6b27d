"""The poller against a real Modbus TCP server."""

from datetime import UTC, datetime, timedelta
from zoneinfo import ZoneInfo

import pytest

from relaywatch.simulator.modbus import Registers, serve_registers
from relaywatch.simulator.relay import Change
from relaywatch_analysis.model.instant import from_datetime
from relaywatch_analysis.model.site import ModbusLink
from relaywatch_protocols.errors import SiteError
from relaywatch_protocols.modbus.connection import ModbusError, connect
from relaywatch_protocols.modbus.poller import Poller
from relaywatch_protocols.modbus.register_map import Register, RegisterMap, load_register_map

MOMENT = datetime(2026, 8, 19, 7, 41, 5, 861_000, tzinfo=UTC)


@pytest.fixture
async def relay():
    async with serve_registers(Registers()) as registers:
        yield registers


def polling(relay, fields=None, zone=UTC):
    poller = Poller("F1", RegisterMap.model_validate(fields) if fields else load_register_map("simulator", None), zone)

    async def poll():
        async with connect(ModbusLink(host="127.0.0.1", port=relay.port, profile="x")) as connection:
            return await poller.poll(connection)

    return poll


async def test_logged_events_come_once_with_the_relays_own_time(relay):
    relay.measure(7000.5)
    relay.log(MOMENT, Change(0, "trip", "51N", 4702.3))
    poll = polling(relay)
    first = await poll()
    assert first.measurements[0].values["ic_a"] == 7000.5
    [event] = first.events
    assert (event.time_ns, event.kind, event.element, event.current_a) == (from_datetime(MOMENT), "trip", "51N", 4702.3)
    relay.log(MOMENT, Change(0, "breaker_open"))
    assert [event.kind for event in (await poll()).events] == ["breaker_open"]
    assert (await poll()).events == []


@pytest.mark.parametrize(("written", "lost"), [(32, None), (40, "8 events")])
async def test_an_overflow_is_reported_across_the_counters_wrap(relay, written, lost):
    relay.words[100] = 65_530
    poll = polling(relay)
    await poll()
    for n in range(written):
        relay.log(MOMENT + timedelta(seconds=n), Change(0, "breaker_open"))
    result = await poll()
    assert len(result.events) == 32 + bool(lost)
    assert [lost in reason for reason in result.refused] == [True] * bool(lost)


async def test_a_polled_bit_carries_the_time_since_the_last_poll(relay):
    poll = polling(relay, {"status": [{"address": 9, "bit": 3, "rising": "trip", "element": "51P"}]})
    await poll()
    relay.words[9] = 0b1000
    [event] = (await poll()).events
    assert (event.kind, event.element, event.uncertainty_s > 0) == ("trip", "51P", True)
    relay.words[9] = 0
    assert (await poll()).events == []


async def test_calendar_times_are_local_and_a_bad_one_is_refused_alone(relay):
    time = {name: {"address": i} for i, name in enumerate(("year", "month", "day", "hour", "minute", "ms"), 1)}
    log = {"counter": {"address": 0}, "first_address": 10, "slots": 2, "slot_size": 7, "code": {"address": 0}}
    relay.words[10:24] = [9, 26, 8, 19, 8, 41, 5861, 1, 26, 13, 1, 0, 0, 0]
    result = await polling(relay, {"event_log": log | {"time": time, "codes": {}}}, ZoneInfo("Europe/London"))()
    assert [(event.time_ns, event.kind) for event in result.events] == [(from_datetime(MOMENT), "code 9")]
    assert "month" in result.refused[0]


async def test_a_refused_read_names_its_addresses(relay):
    with pytest.raises(ModbusError, match="holding 9000 to 9000 with exception 2"):
        await polling(relay, {"measurements": {"ia_a": {"address": 9000}}})()


@pytest.mark.parametrize(
    ("fields", "words", "value"),
    [
        ({"type": "i16", "scale": 0.1}, [0xFFF6], -1.0),
        ({"type": "u32", "low_word_first": True}, [1, 2], 131_073),
        ({"type": "f32"}, [0x4020, 0], 2.5),
    ],
)
def test_value_types(fields, words, value):
    assert Register(address=0, **fields).decode(words) == value


def test_a_bad_map_names_its_line(tmp_path):
    (tmp_path / "mine.yaml").write_text("measurements:\n  ia_a: {address: 70000}\n")
    with pytest.raises(SiteError, match=r"mine.yaml:2: measurements.ia_a.address"):
        load_register_map("mine.yaml", tmp_path)
