"""The maps that users write."""

from zoneinfo import ZoneInfo

import pytest

from relaywatch.simulator.relay import Change
from relaywatch_analysis.model.instant import from_datetime
from relaywatch_protocols.errors import SiteError
from relaywatch_protocols.modbus.line import ModbusError
from relaywatch_protocols.modbus.profile import load_profile
from relaywatch_protocols.modbus.values import Register
from support.modbus import MOMENT, bench


async def test_logged_events_come_once_with_the_relays_own_time():
    async with bench("simulator") as b:
        b.device.measure(7000.5)
        b.device.log(MOMENT, Change(0, "trip", "51N", 4702.3))
        await b.poll()
        b.device.log(MOMENT, Change(0, "breaker_open"))
        await b.poll(2)
    trip, opening = b.all("events")
    assert (trip.time_ns, trip.kind, trip.element, trip.current_a) == (from_datetime(MOMENT), "trip", "51N", 4702.3)
    assert (opening.kind, b.all("measurements")[0].values["ic_a"]) == ("breaker_open", 7000.5)


@pytest.mark.parametrize(("written", "lost"), [(32, None), (40, "8 events")])
async def test_an_overflow_is_reported_across_the_counters_wrap_and_a_restart(written, lost):
    async with bench("simulator") as b:
        b.device.words[100] = 65_530
        await b.poll()
        b.trip(written)
        b.restart()
        await b.poll()
    assert (len(b.events), [lost in reason for reason in b.all("refused")]) == (32, [True] * bool(lost))


async def test_calendar_times_are_local_and_a_bad_one_is_refused_alone():
    time = {name: {"address": i} for i, name in enumerate(("year", "month", "day", "hour", "minute", "ms"), 1)}
    log = {"counter": {"address": 0}, "first_address": 10, "slots": 2, "slot_size": 7, "code": {"address": 0}}
    async with bench(
        "simulator", {"event_log": log | {"time": time, "codes": {}}}, zone=ZoneInfo("Europe/London")
    ) as b:
        b.device.put(10, 9, 26, 8, 19, 8, 41, 5861, 1, 26, 13, 1, 0, 0, 0)
        await b.poll()
    assert [(event.time_ns, event.kind) for event in b.events] == [(from_datetime(MOMENT), "code 9")]
    assert "month" in b.all("refused")[0]


async def test_a_refused_read_names_its_addresses():
    async with bench("simulator", {"measurements": {"ia_a": {"address": 9000}}}) as b:
        with pytest.raises(ModbusError, match="holding 9000 to 9000 with exception 2"):
            await b.poll()


async def test_a_value_that_is_no_number_is_of_bad_quality():
    async with bench("simulator", {"measurements": {"ia_a": {"address": 0, "type": "f32"}}}) as b:
        b.device.put(0, 0x7FC0, 0)
        await b.poll()
    assert (b.all("measurements"), b.all("statuses")[0].qualities) == ([], {"ia_a": "bad"})


@pytest.mark.parametrize(
    ("fields", "words", "value"),
    [
        ({"type": "i16", "scale": 0.1}, [0xFFF6], -1.0),
        ({"type": "u32", "low_word_first": True}, [1, 2], 131_073),
        ({"type": "f32"}, [0x4020, 0], 2.5),
        ({"bit": 8, "bits": 4}, [0xF3FF], 3),
        ({"low_byte_first": True}, [0xCC87], 34_764),
    ],
)
def test_value_types(fields, words, value):
    assert Register(address=0, **fields).decode(words) == value


@pytest.mark.parametrize(
    ("text", "place"),
    [
        ("measurements:\n  ia_a: {address: 70000}", "2: measurements.ia_a.address"),
        ("extends: abb_616", "1: extends"),
        ("extends: abb_615\npoints:\n  - {address: x}", r"3: points\[0\].address"),
    ],
)
def test_a_bad_map_names_its_line(tmp_path, text, place):
    (tmp_path / "mine.yaml").write_text(text)
    with pytest.raises(SiteError, match=f"mine.yaml:{place}"):
        load_profile(tmp_path / "mine.yaml")


@pytest.mark.parametrize(("name", "words"), [("abb_615", 11), ("micom_px40", 10), ("sepam_20", 8)])
def test_a_time_field_must_lie_inside_the_event(tmp_path, name, words):
    def with_ms_at(address):
        text = f"extends: {name}\n{name.split('_')[0]}:\n  time:\n    ms: {{address: {address}}}"
        (tmp_path / "mine.yaml").write_text(text)
        return load_profile(tmp_path / "mine.yaml")

    assert with_ms_at(words - 1).procedure.time.words == words
    with pytest.raises(SiteError, match=f"lies outside the event; its addresses count from 0 to {words - 1}"):
        with_ms_at(words)
