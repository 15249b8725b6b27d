import pytest
from hypothesis import given
from hypothesis import strategies as st

from relaywatch_analysis.incident.judge import find_incidents
from relaywatch_analysis.model.event import Event
from relaywatch_analysis.model.site import Site
from relaywatch_analysis.model.topology import Topology
from relaywatch_protocols.files.site_file import load_site
from support.feeder import INCEPTION_NS, cleared, judge, log, outcome, relay, seen, site
from support.servers import ROOT
from support.waves import BALANCED, Wave


def members(incidents):
    return sorted([f"{each.device} {each.role}" for each in incident.relays] for incident in incidents)


def network(*generators):
    places = {"LV": ("T", "BUS", 1.0), "F1": ("L1", "BUS", 0.5), "F2": ("L2", "BUS", 0.5)}
    return Site.model_validate(
        {
            "site": "network",
            "buses": [{"id": name, "kv": 11} for name in ("HV", "BUS", "END1", "END2")],
            "sources": [
                {"id": bus, "bus": bus, "fault_mva": 500 if bus == "HV" else 20} for bus in ("HV", *generators)
            ],
            "branches": [
                {"id": "T", "kind": "transformer", "from": "HV", "to": "BUS"},
                {"id": "L1", "kind": "line", "from": "END1", "to": "BUS"},
                {"id": "L2", "kind": "line", "from": "BUS", "to": "END2"},
            ],
            "relays": [relay(name, due_s, branch=branch, bus=bus) for name, (branch, bus, due_s) in places.items()],
        }
    )


def test_unrelated_faults_at_one_moment_stay_apart():
    incidents = judge(cleared("F1", 0.51), log("LV", dropout=0.57), cleared("X", 0.51))
    assert members(incidents) == [["F1 primary", "LV backup"], ["X primary"]]


def test_two_feeders_at_one_moment_share_their_backup_and_blame_nobody():
    incidents = judge(cleared("F1", 0.51), cleared("F2", 0.71, pickup=0.2), log("LV", dropout=0.77))
    assert members(incidents) == [["F1 primary", "LV backup"], ["F2 primary", "LV backup"]]
    assert [incident.verdict for incident in incidents] == ["correct", "correct"]


def test_a_shared_backup_is_judged_with_the_fault_that_lasted():
    first, second = judge(cleared("F1", 0.51), log("F2", pickup=0.01, dropout=1.07), cleared("LV", 1.01))
    assert (first.verdict, [finding.code for finding in second.findings]) == ("correct", ["failed_to_trip"])


def test_faults_a_second_apart_are_two():
    assert len(judge(cleared("F1", 0.51), cleared("F1", 2.01, pickup=1.5))) == 2


def test_a_trip_long_after_its_pickup_is_one_incident():
    assert outcome(cleared("F1", 45.1, amps=220), log("LV", dropout=45.16, amps=220)) == ("correct", set())


def test_switching_and_quiet_records_make_no_incident():
    assert judge(log("F1", pickup=None, opened=0), seen(Wave())) == []


def test_a_breaker_event_may_name_the_breaker_in_any_case():
    opening = [Event(INCEPTION_NS + 700_000_000, "cb-f1", "breaker_open")]
    assert outcome(log("f1", trip=0.51), opening) == ("at_risk", {"breaker_slow F1"})


def test_unknown_signals_stay_on_the_timeline():
    [incident] = judge(cleared("F1", 0.51), [Event(INCEPTION_NS + 600_000_000, "F1", "Spring charged")])
    assert [entry.kind for entry in incident.timeline] == [
        "pickup",
        "trip",
        "breaker_open",
        "dropout",
        "Spring charged",
    ]


def test_a_clock_a_little_ahead_does_not_hide_a_small_margin():
    [incident] = judge(cleared("F1", 0.51), log("LV", pickup=0.25, dropout=0.82), where=site(LV=relay("LV", 0.7)))
    assert [finding.code for finding in incident.findings] == ["margin_too_small"]
    assert incident.relays[1].clock_offset_s == pytest.approx(0.25)


@given(st.randoms(use_true_random=False))
def test_order_and_repeats_change_nothing(random):
    events = [*log("R1", trip=0.16, dropout=0.57), *cleared("F1", 0.51), *log("LV", dropout=0.57), *cleared("X", 0.3)]
    mixed = events + random.sample(events, 5)
    random.shuffle(mixed)
    assert find_incidents(site(), mixed, []) == find_incidents(site(), events, [])


@given(
    st.lists(
        st.tuples(
            st.sampled_from([0, 5, 40, 300, 520, 560, 1000, 4000]),
            st.sampled_from(["R1", "F1", "F2", "LV", "CB-F1", "stranger"]),
            st.sampled_from(["pickup", "trip", "dropout", "breaker_open", "breaker_closed"]),
            st.sampled_from([None, "51P", "51N", "87"]),
            st.sampled_from([None, 0.0, 90.0, 201.0, 2000.0]),
        ),
        min_size=6,
        max_size=25,
    )
)
def test_any_jumble_of_events_is_judged_and_every_blame_is_explained(rows):
    incidents = judge([Event(INCEPTION_NS + ms * 1_000_000, *rest) for ms, *rest in rows])
    assert len({incident.id for incident in incidents}) == len(incidents)
    assert all((incident.verdict == "correct") == (not incident.findings) for incident in incidents)
    tripped = {entry.device for incident in incidents for entry in incident.timeline if entry.kind == "trip"}
    assert tripped == {device.removeprefix("CB-") for _, device, kind, *_ in rows if kind == "trip"}


def test_backups_follow_from_the_network():
    backups = Topology(load_site(ROOT / "examples/nangkhor/site.yaml")).backups
    assert (backups["F3"], backups["T4-LV"], backups["T4-HV"]) == (["T4-LV"], ["T4-HV"], ["TSEBAR"])
    assert (backups["F33"], backups["T2-LV"], backups["T1-HV"]) == (["T1-LV", "T2-LV"], ["T2-HV"], [])


def test_a_silent_backup_in_series_is_replayed_on_the_primarys_current():
    [incident] = judge(cleared("F1", 0.51), where=network())
    assert (incident.relays[1].basis, incident.relays[1].margin_s) == ("inferred", pytest.approx(0.5, abs=1e-3))
    [with_infeed] = judge(cleared("F1", 0.51), where=network("END2"))
    assert [each.device for each in with_infeed.relays] == ["F1"]


def test_a_feeder_with_a_generator_joins_the_fault_it_feeds():
    evidence = cleared("F1", 0.51), log("LV", dropout=0.57), cleared("F2", 0.5)
    assert outcome(*evidence, where=network("END2")) == ("undetermined", {"direction_unknown F2"})
    assert len(judge(*evidence, where=network())) == 2


def fed(device, way, amps, *, trip=None, stop=0.55, where):
    """A record of a three-phase fault ahead of the relay's CT (`way` 1) or behind it (-1)."""
    wave = Wave(length_s=1.4, load_a=5, status={"TRIP": (0.1 + (trip or 9), 9)})
    dip = 1 - 0.5 * ((wave.time_s > 0.1) & (wave.time_s < 0.1 + stop))
    wave.volts = dip * wave.sine(6350 * BALANCED)
    wave.fault("ABC", way * amps, 0.1, 0.1 + stop, opens=bool(trip))
    return seen(wave, device, where)


@pytest.mark.parametrize(
    ("records", "expected"),
    [
        ([("F1", 1, 2000, 0.51, 0.55), ("F2", -1, 3200, 0.31, 0.35)], ("misoperation", {"sympathetic_trip F2"})),
        ([("F1", 1, 2000, 0.51, 0.55), ("F2", -1, 900, None, 0.55)], ("correct", set())),
        ([("F1", 1, 2000, None, 1.05), ("F2", -1, 1100, 1.01, 1.05)], ("misoperation", {"failed_to_trip F1"})),
        ([("F2", 1, 2000, 0.51, 0.55), ("LV", -1, 2000, None, 0.55)], ("correct", set())),
        ([("F2", -1, 2000, 0.51, 0.55)], ("undetermined", {"direction_unknown F2"})),
        ([("LV", -1, 2000, 1.01, 1.05), ("F2", -1, 2000, 0.51, 0.55)], ("undetermined", {"missing_evidence LV"})),
    ],
    ids=["sympathetic", "it held", "it backed up", "its own fault", "fed to nobody knows where", "a bus fault"],
)
def test_direction_settles_the_role_of_a_feeder_with_a_generator(records, expected):
    where = network("END2")
    evidence = [fed(name, way, amps, trip=trip, stop=stop, where=where) for name, way, amps, trip, stop in records]
    assert outcome(*evidence, where=where) == expected
