"""Each shipped profile against its simulated relay."""

import asyncio
import random
import time
from datetime import UTC, datetime, timedelta
from pathlib import Path
from zoneinfo import ZoneInfo

import pytest

from relaywatch.simulator.relay import Change
from relaywatch_analysis.model.instant import from_datetime
from relaywatch_protocols.modbus.profile import load_profile, profile_path
from support.feeder import judge, relay, site
from support.modbus import MOMENT, bench

QUEUES, RECORDERS = ["abb_615", "micom_px40", "sepam_20"], ["micom_px40", "ge_ur"]


def record(n):
    return f"record {n}\r\n".encode() * 30, random.Random(n).randbytes(244 * 3 if n % 2 else 900)


def records_of(b):
    files = [part.data for part in b.all("files")]
    return list(dict.fromkeys(zip(files[::2], files[1::2], strict=True)))


def unreliable(b, seed, share):
    chance = random.Random(seed)
    b.server.delay_s = lambda _: None if chance.random() < share else 0
    b.crashes = lambda: chance.random() < 0.1


async def settle(b):
    b.server.delay_s, b.crashes = lambda _: 0, lambda: False
    for _ in range(12):
        await b.struggle()


@pytest.mark.parametrize("name", QUEUES)
async def test_what_was_queued_comes_with_the_relays_own_time(name):
    london = ZoneInfo("Europe/London")
    async with bench(name, zone=london) as b:
        b.device.log(MOMENT.astimezone(london), Change(0, "trip", "51P"))
        await b.poll(2)
    assert [(event.time_ns, event.uncertainty_s) for event in b.all("events")] == [(from_datetime(MOMENT), 0)]


@pytest.mark.parametrize("framing", ["tcp", "rtu"])
@pytest.mark.parametrize("name", QUEUES)
async def test_lost_replies_and_crashes_neither_skip_nor_double_an_event(name, framing):
    async with bench(name, timeout_s=0.03, framing=framing) as b:
        unreliable(b, 1, 0.07)
        for burst in range(12):
            b.trip(5, after_s=5 * burst)
            await b.struggle()
            await b.struggle()
        await settle(b)
    assert sorted(event.time_ns for event in b.events) == [from_datetime(MOMENT) + n * 10**9 for n in range(60)]
    assert b.all("refused") == []


@pytest.mark.parametrize("name", RECORDERS)
async def test_lost_replies_and_crashes_spoil_no_record(name):
    async with bench(name, timeout_s=0.03) as b:
        unreliable(b, 2, 0.04)
        for n in range(3):
            b.device.add_record(*record(n))
            for _ in range(3):
                await b.struggle()
        await settle(b)
    assert (records_of(b), b.all("refused")) == ([record(n) for n in range(3)], [])


@pytest.mark.parametrize(
    ("name", "depth", "words"),
    [("abb_615", 500, "20 were"), ("micom_px40", 512, "overflowed"), ("sepam_20", 63, "overflowed")],
)
async def test_an_overflow_while_away_is_reported_and_leaves_a_gap(name, depth, words):
    async with bench(name) as b:
        b.trip()
        await b.poll()
        b.trip(depth + 20, after_s=1)
        b.restart()
        await b.poll(4)
    assert (len(b.events), [words in reason for reason in b.all("refused")]) == (1 + depth, [True])
    assert "log_gap" in {event.kind for event in b.all("events")}


@pytest.mark.parametrize(("name", "held"), [("micom_px40", 5), ("ge_ur", 3)])
async def test_records_overwritten_unread_are_reported(name, held):
    async with bench(name) as b:
        b.device.add_record(*record(0))
        await b.poll(2)
        for n in range(1, held + 3):
            b.device.add_record(*record(n))
        b.restart()
        await b.poll(held + 1)
    assert records_of(b) == [record(n) for n in (0, *range(3, held + 3))]
    assert b.all("refused") == ["2 of its disturbance records were overwritten unread"]


@pytest.mark.parametrize("name", RECORDERS)
async def test_a_record_overwritten_in_transfer_is_reported_and_not_kept(name):
    async with bench(name) as b:
        b.device.add_record(*record(0))

        def more_faults(_):
            for n in range(1, 6) if len(b.server.requests) == 7 else ():
                b.device.add_record(*record(n))
            return 0

        b.server.delay_s = more_faults
        await b.poll()
    assert (b.all("files"), ["while it was being read" in reason for reason in b.all("refused")]) == ([], [True])


async def test_abbs_sequence_may_wrap_and_a_restart_reads_nothing_again():
    async with bench("abb_615") as b:
        b.device.events.sequence = 65_500
        b.trip(100)
        await b.poll()
        b.restart()
        await b.poll()
    assert (len(b.events), len(b.all("events")), b.all("refused")) == (100, 100, [])


async def test_an_abbs_backlog_is_collected_over_a_line_that_keeps_losing_replies():
    async with bench("abb_615", timeout_s=0.03) as b:
        b.device.events.sequence = 65_400
        b.trip(300)
        b.server.delay_s = lambda _: 0 if len(b.server.requests) % 41 else None
        for _ in range(30):
            await b.struggle()
    assert (len(b.all("events")), b.all("refused")) == (300, [])


@pytest.mark.parametrize("name", QUEUES)
async def test_a_clock_set_back_is_no_overflow(name):
    async with bench(name) as b:
        for after_s in (0, -7200, -7100):
            b.trip(3, after_s)
            b.restart()
            await b.poll()
    assert (len(b.all("events")), b.all("refused")) == (9, [])


async def test_an_abbs_events_and_fault_record_are_enough_for_a_verdict(tmp_path):
    (tmp_path / "p.yaml").write_text(
        "extends: abb_615\npoints: {address: 3000, rising: breaker_closed, falling: breaker_open}"
    )
    async with bench("abb_615", load_profile(tmp_path / "p.yaml")) as b:
        b.device.measure(120)
        for ms, kind, element in [
            (0, "pickup", "51P"),
            (510, "trip", "51P"),
            (555, "breaker_open", None),
            (570, "dropout", "51P"),
        ]:
            b.device.log(MOMENT + timedelta(milliseconds=ms), Change(0, kind, element, 2000))
        await b.poll()
    assert (b.all("measurements")[0].values["ib_a"], b.all("statuses")[0].setting_group) == (120, 1)
    element = relay("F1", 0.5)["elements"][0] | {"aliases": "PHHPTOC1"}
    [incident] = judge(b.events, where=site(F1=relay("F1", 0.5, elements=[element])))
    assert (incident.verdict, incident.relays[0].current_a, incident.relays[0].breaker_s) == ("correct", 2000, 0.045)


def test_the_manuals_g12_time():
    layout = load_profile(profile_path("micom_px40", Path())).micom.time
    expected = from_datetime(datetime(2013, 8, 29, 15, 59, 34, 764_000, tzinfo=UTC))
    assert layout.time_ns([0xCC87, 0x3B0F, 0x9D08, 0x0D00], UTC) == expected


async def test_a_micoms_signals_are_named_by_the_users_point_list(tmp_path):
    (tmp_path / "p.yaml").write_text("extends: micom_px40\npoints: [{address: 301, rising: trip, element: I>1}]")
    async with bench("micom_px40", load_profile(tmp_path / "p.yaml")) as b:
        b.device.log(MOMENT, Change(0, "pickup", "51P"))
        b.trip()
        await b.poll()
    assert [(event.kind, event.element) for event in b.events] == [("DDB 300 asserted", None), ("trip", "I>1")]


async def test_a_sepams_other_table_is_left_for_scada_and_its_clock_is_read():
    async with bench("sepam_20") as b:
        b.device.clock_ahead = timedelta(seconds=7)
        b.trip()
        await b.poll()
    status = b.all("statuses")[0]
    assert (b.events[0].element, len(b.device.tables[0x40].queue), status.setting_group) == ("51P1", 1, 1)
    assert status.clock_error_s[0] == pytest.approx(7, abs=status.clock_error_s[1] + 0.002)


async def test_a_fresh_event_shows_how_far_out_the_clock_is():
    async with bench("abb_615") as b:
        await b.poll(2)
        b.device.log(datetime.now(UTC) - timedelta(seconds=40), Change(0, "trip", "51P"))
        await b.poll()
    [(error_s, within_s)] = [status.clock_error_s for status in b.all("statuses") if status.clock_error_s]
    assert error_s == pytest.approx(-40, abs=within_s + 0.002)


async def test_a_sels_trip_bit_carries_its_uncertainty_even_across_a_restart():
    async with bench("sel_751a") as b:
        await b.poll()
        tripped_ns = time.time_ns()
        b.trip()
        await asyncio.sleep(0.2)
        b.restart()
        await b.poll(2)
    [trip] = b.all("events")
    assert (trip.kind, trip.element) == ("trip", "51P1")
    assert trip.time_ns - trip.uncertainty_s * 1e9 <= tripped_ns <= trip.time_ns


async def test_a_sels_settings_are_read_back_in_primary_amperes():
    async with bench("sel_751a") as b:
        await b.poll()
    high_set, timed = b.all("statuses")[-1].settings
    assert (high_set.id, high_set.pickup_a, high_set.delay_s) == ("50P1", 4000, 0.05)
    assert (timed.id, timed.pickup_a, timed.curve, timed.tms) == ("51P1", 320, "iec_si", 0.1)
