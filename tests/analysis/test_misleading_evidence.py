"""Evidence that invites a wrong verdict: lost events, odd currents, bystanders and clocks."""

from dataclasses import replace

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from relaywatch_analysis.model.event import Event
from relaywatch_protocols.mqtt.payloads import log_gaps
from support.feeder import INCEPTION_NS, cleared, judge, log, outcome, relay, seen, site
from support.waves import Wave

CORRECT = ("correct", set())
HIGH_SET = {"id": "50P", "kind": "definite_time", "measures": "phase", "pickup_a": 1500, "delay_s": 0}
EARTH = {"id": "51N", "kind": "definite_time", "measures": "earth", "pickup_a": 20, "delay_s": 0.8}


def with_element(name, element):
    return site(**{name: relay(name, 0, ["LV"], elements=[*relay(name, 0.5)["elements"], element])})


@pytest.mark.parametrize(
    "feeder",
    [log("F2", amps=300, dropout=0.08), log("F2", amps=300, dropout=1.07), log("F2", dropout=0.1), log("F2", amps=600)],
    ids=["motor infeed", "small current throughout", "an earlier transient", "no dropout"],
)
def test_an_incomer_is_not_blamed_for_a_fault_that_did_not_pass_the_feeder(feeder):
    assert outcome(feeder, cleared("LV", 1.01))[0] == "undetermined"


def test_a_neighbours_capacitive_pickup_is_no_second_fault_and_hides_no_margin():
    where = site(LV=relay("LV", 0.6), F2=relay("F2", 0, ["LV"], elements=[EARTH]))
    neighbour = log("F2", amps=30, element="51N", dropout=0.57)
    found = outcome(cleared("F1", 0.51), log("LV", dropout=0.57), neighbour, where=where)
    assert found == ("at_risk", {"margin_too_small LV"})


@pytest.mark.parametrize(
    "evidence",
    [
        [log("F1", trip=0.51, dropout=1.07, opened=2.5), cleared("LV", 1.01)],
        [log("F1", trip=0.51, opened=2.5), log("LV", trip=1.01, opened=1.05)],
        [log("F1", trip=0.51, dropout=0.76), log("LV", opened=0.745, dropout=0.76)],
    ],
    ids=["opens after the backup cleared", "the same without dropouts", "cleared by breaker-failure protection"],
)
def test_a_breaker_that_another_had_to_clear_for_has_failed(evidence):
    assert outcome(*evidence) == ("misoperation", {"breaker_failed F1"})


@pytest.mark.parametrize("backup", [log("LV", opened=0.56, dropout=0.57), log("LV", pickup=None, opened=0.56)])
def test_a_backups_breaker_that_opens_with_no_trip_is_not_correct(backup):
    assert outcome(cleared("F1", 0.51), backup) == ("undetermined", {"missing_evidence LV"})


@pytest.mark.parametrize(
    "stand_in",
    [
        [Event(INCEPTION_NS + 510_000_000, "F1", "trpi")],
        log_gaps("F1", b'{"time": "2026-08-19T07:41:00.610Z", "ki', INCEPTION_NS + 10**12, site()),
        log_gaps("F1", b'{"ti', INCEPTION_NS + 5 * 10**9, site()),
    ],
    ids=["misspelt", "cut short after its time", "cut short before it"],
)
def test_a_trip_that_could_not_be_read_is_not_a_failure_to_trip(stand_in):
    evidence = log("F1", dropout=1.07), cleared("LV", 1.01)
    assert outcome(*evidence, stand_in) == ("undetermined", {"missing_evidence F1"})
    long_after = [replace(event, time_ns=event.time_ns + 10**11) for event in stand_in]
    assert outcome(*evidence, long_after) == ("misoperation", {"failed_to_trip F1"})


def test_a_lost_dropout_does_not_join_two_faults():
    first = log("F1", dropout=0.1) + log("F1", element="51N")
    _, second = judge(first, cleared("F1", 8.51, pickup=8), where=with_element("F1", EARTH))
    assert second.verdict == "correct"


def test_currents_taken_before_or_after_the_fault_blame_nobody():
    pickup, trip, opening, dropout = cleared("F1", 0.51)
    assert outcome([pickup, replace(trip, current_a=0), opening, dropout]) == CORRECT
    assert outcome([*cleared("F1", 0.51, amps=None)[:3], replace(dropout, current_a=90)])[0] == "undetermined"
    high_set = cleared("F1", 0.03, pickup=0.01, element="50P", amps=None)
    assert outcome(log("F1", amps=400, dropout=0.09), high_set, where=with_element("F1", HIGH_SET)) == CORRECT


@pytest.mark.parametrize("pickup", [0.0, -20.0])
def test_a_backups_current_from_before_the_fault_built_up_gives_no_margin(pickup):
    [incident] = judge(cleared("F1", 0.51), log("LV", pickup=pickup, amps=215, dropout=0.57))
    assert incident.relays[1].margin_s is None
    assert any("LV's margin was not checked" in note for note in incident.notes)


def test_backups_too_close_to_each_other_are_noted():
    evidence = cleared("F1", 0.51), log("LV", dropout=0.57), log("HV", dropout=0.57)
    assert "HV is set 0.10 s after LV" in " ".join(judge(*evidence, where=site(HV=relay("HV", 1.1001)))[0].notes)
    assert "HV is set" not in " ".join(judge(*evidence)[0].notes)


def test_another_relays_clock_does_not_make_a_breaker_slow():
    assert outcome(log("F1", trip=0.51), log("LV", pickup=0.055, dropout=0.64)) == CORRECT


@pytest.mark.parametrize("bit", ["81D1T", "87T", "27P1T"])
def test_a_trip_by_another_function_is_not_a_trip_without_fault(bit):
    wave = Wave(status={"TRIP": (0.3, 9), bit: (0.3, 9)})
    assert outcome(seen(wave)) == ("undetermined", {"element_not_modelled F1"})


@settings(max_examples=200)
@given(
    st.sampled_from([0.1, 0.5, 1, 5]),
    st.floats(0, 1),
    st.sets(st.sampled_from(["F1", "LV"]), min_size=1),
    st.sets(st.sampled_from(["pickup", "breaker_open", "dropout"])),
)
def test_polling_never_makes_a_correct_clearance_look_wrong(period_s, phase, polled, unmapped):
    period_ns = round(period_s * 1e9)
    events = [
        replace(e, time_ns=e.time_ns + (round(phase * period_ns) - e.time_ns) % period_ns, uncertainty_s=period_s)
        if e.device in polled
        else e
        for e in cleared("F1", 0.51) + log("LV", dropout=0.57)
        if e.device != "F1" or e.kind not in unmapped
    ]
    assert {incident.verdict for incident in judge(events)} <= {"correct", "undetermined"}


def test_a_trip_found_latched_long_after_is_not_blamed_on_this_fault():
    assert (
        outcome(cleared("F1", 0.51), log("LV", pickup=None, trip=17, amps=None, uncertainty_s=23))[0] == "undetermined"
    )


def test_a_trip_that_could_have_been_at_any_time_is_not_called_on_time():
    assert outcome(cleared("F1", 0.51, uncertainty_s=30)) == ("undetermined", {"missing_evidence F1"})
