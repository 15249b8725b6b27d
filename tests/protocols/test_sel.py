from contextlib import suppress

import pytest
from hypothesis import given
from hypothesis import strategies as st

from relaywatch_analysis.model.site import NO_SITE
from relaywatch_analysis.waveform.observe import observe
from relaywatch_protocols.errors import InputError
from relaywatch_protocols.files.contents import Bundle
from relaywatch_protocols.files.formats import read_bundle
from relaywatch_protocols.files.sel.logic import Term, terms_of
from support.feeder import INCEPTION_NS, judge, outcome, relay, site
from support.sel import FID, SER, SETTINGS, cev
from support.waves import Wave

NAME = "RIVERSIDE FEEDER 7"


def read(data, suffix="cev", where=NO_SITE):
    return read_bundle(Bundle(f"file.{suffix}", {suffix: data.encode() if isinstance(data, str) else data}), where)


def seen(data, where=NO_SITE):
    return observe(read(data, where=where).records[0], where)


def test_a_filtered_report_gives_true_amperes_and_the_relays_own_summary():
    record = seen(cev()).result
    assert (record.device, record.warnings, record.start.isoformat()) == (NAME, [], "2026-08-19T07:41:00+00:00")
    assert (record.fault.type, record.fault.current_a["A"]) == ("AB", pytest.approx(2000, rel=0.02))
    assert (record.fault.inception_ms, record.fault.cleared_ms) == pytest.approx((100, 315), abs=8)
    assert (record.relay_says.type, record.relay_says.current_a["A"], record.relay_says.location) == ("AB", 2010, 1.25)


@pytest.mark.parametrize(
    ("report", "expected"),
    [
        ({}, ("correct", set())),
        ({"trip_s": 0.35}, ("at_risk", {f"slow_trip {NAME}"})),
        ({"trip_s": 0.06}, ("at_risk", {f"fast_trip {NAME}"})),
        ({"trip_s": 0.06, "bit": "OC"}, ("undetermined", {f"element_not_modelled {NAME}"})),
        ({"trip_s": 0.06, "bit": "*"}, ("undetermined", {f"element_not_modelled {NAME}"})),
        ({"trip_s": 0.35, "51P1TC": "IN101"}, ("correct", set())),
    ],
)
def test_it_is_judged_on_its_own_settings(report, expected):
    assert outcome(seen(cev(**report)), where=NO_SITE) == expected


def test_the_site_files_settings_come_first():
    where = site(F1=relay("F1", 0.5, aliases=["FEEDER 7"], ct=None))
    assert judge(seen(cev(), where), where=where)[0].relays[0].expected_s == pytest.approx(0.5, abs=0.02)


@pytest.mark.parametrize(
    ("changed", "words"),
    [
        ({"51P1TC": "IN101"}, "torque control 51P1TC = IN101"),
        ({"51P1C": "Z9"}, "51P1T was not replayed: its curve"),
        ({"50Q1P": "1.0", "50Q1D": "0.1", "TR": "ORED50T OR 51P1T"}, "negative sequence"),
        ({"TR": "51P1T AND NOT LT02"}, "NOT LT02"),
    ],
)
def test_what_was_not_understood_is_named(changed, words):
    assert words in " ".join(seen(cev(**changed)).result.settings.not_understood)


def test_the_trip_equation_is_followed_through_variables():
    found = terms_of("51P1T + SV01 * !IN1", {"SV01": "50P1 + 0"})
    assert found == [Term("51P1T"), Term("50P1", "NOT IN1")]


def test_a_header_gives_a_comtrade_record_its_settings():
    config, data = Wave(status={"TRIP": (0.27, 9)}).fault("AB", 2000, 0.1, 0.31, opens=True).files(f"FID={FID}")
    header = "\n".join(f'{name},"{value}"' for name, value in SETTINGS.items())
    [record] = read_bundle(
        Bundle("r.cfg", {"cfg": config.encode(), "dat": data, "hdr": header.encode()}), NO_SITE
    ).records
    [incident] = judge(observe(record, NO_SITE), where=NO_SITE)
    assert (incident.verdict, incident.relays[0].expected_s) == ("correct", pytest.approx(0.15, abs=0.01))


def test_a_bad_checksum_and_a_cut_report_are_read_with_a_warning():
    assert "checksum fails on line 6" in seen(cev().replace(b"1.25", b"1.26")).result.warnings[0]
    cut = seen(cev()[:2000]).result
    assert cut.samples < 120
    assert "declares 120" in " ".join(cut.warnings)


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "cp1252"])
def test_a_ser_log(encoding):
    events = read(SER.encode(encoding), "txt").events
    assert {event.device for event in events} == {NAME}
    assert events[0].time_ns == INCEPTION_NS + 10_000_000
    assert [(event.kind, event.element) for event in events] == [
        ("pickup", "51P1P"),
        ("operate", "51P1T"),
        ("trip", "51P1T"),
        ("breaker_open", None),
        ("dropout", "51P1P"),
        ("IN104 asserted", None),
        ("TRIP deasserted", None),
        ("Relay Settings Changed", None),
    ]


def test_a_capture_with_colour_codes_and_no_break_spaces():
    assert read(SER.replace(" ", "\xa0").replace("#", "\x1b[1m#\x1b[0m"), "txt").events == read(SER, "txt").events


def test_the_site_file_names_a_ser_logs_relay_and_signals():
    where = site(F1=relay("F1", 0.5, aliases=["FEEDER 7"], channels={"breaker_open": "IN104"}))
    event = read(SER, "txt", where).events[5]
    assert (event.device, event.kind) == ("F1", "breaker_open")


def test_a_ser_log_that_may_have_lost_its_trip_has_a_gap():
    damaged = read(SER.replace("00.610  TRIP", "0#.610  TRIP"), "txt")
    unlisted = read("\n".join(line for line in SER.split("\n") if "00.610" not in line), "txt")
    assert damaged.refused[0].startswith("line 9: ")
    assert all("log_gap" in {event.kind for event in contents.events} for contents in (damaged, unlisted))


@given(
    st.sampled_from([("cev", cev()), ("txt", SER.encode())]), st.floats(0, 1), st.integers(0, 40), st.binary(max_size=8)
)
def test_a_spoilt_file_is_read_or_refused(file, where, lost, put):
    suffix, data = file
    at = int(where * len(data))
    with suppress(InputError):
        contents = read(data[:at] + put + data[at + lost :], suffix)
        assert contents.events or [observe(record, NO_SITE) for record in contents.records]
