import pytest
from hypothesis import given
from hypothesis import strategies as st

from relaywatch_analysis.model.site import NO_SITE
from support.feeder import cleared, judge, log, outcome, seen
from support.line import both_ends, line_site
from support.waves import SHAPES, Wave


def record(device, ahead_s=0.0, *, kind="AG", amps=2000, stop_s=0.65, at_s=0.1, where=None, **wave):
    start = f"19/08/2026,07:41:{30 + ahead_s:09.6f}"
    return seen(Wave(**wave).fault(kind, amps, at_s, stop_s).noisy(1), device, where, start=start)


def offsets(*evidence, **options):
    return [{each.device: each.clock_offset_s for each in incident.relays} for incident in judge(*evidence, **options)]


@given(st.sampled_from(sorted(SHAPES)), st.floats(0.2, 29), st.booleans(), st.floats(0, 6.3))
def test_one_fault_joins_across_seconds_and_sample_rates(kind, apart_s, behind, angle):
    ahead_s = -apart_s if behind else apart_s
    backup = record("LV", ahead_s, kind=kind, angle=angle, rate_hz=2400, load_a=150)
    assert offsets(record("F1", kind=kind, angle=angle), backup) == [{"F1": 0, "LV": pytest.approx(ahead_s, abs=0.001)}]


def test_the_clock_that_most_share_is_the_reference_and_events_move_with_their_device():
    trip = log("F1", pickup=None, trip=34.51)
    [incident] = judge(record("F1", 4), trip, record("LV"), record("HV"))
    assert [each.clock_offset_s for each in incident.relays] == pytest.approx([4, 0, 0], abs=0.001)
    assert (incident.start.second, incident.relays[0].actual_s) == (30, pytest.approx(0.51, abs=0.002))


@pytest.mark.parametrize(
    "unlike", [{"amps": 2300}, {"stop_s": 0.67}, {"angle": 1.0}, {"kind": "BG"}, {"ahead_s": -29.5}], ids=str
)
def test_faults_that_only_look_alike_stay_apart(unlike):
    assert len(judge(record("F1", 1), record("LV", **{"ahead_s": 5} | unlike))) == 2


def test_the_same_waveform_stays_apart_where_the_site_or_a_third_record_says_so():
    assert offsets(record("F1"), record("F2", 5)) == [{"F1": 0}, {"F2": 0}]
    assert offsets(record("F1"), record("LV"), record("F2", 5)) == [{"F1": 0, "LV": 0}, {"F2": 0}]
    assert len(judge(record("F1"), record("F1", 10), record("LV", 5))) == 3
    assert len(judge(record("F1"), record("F2", 10), record("LV", 5))) == 3


def test_a_logged_pickup_shows_that_the_clocks_agree():
    assert len(judge(record("F1"), log("LV", pickup=30.01, dropout=30.57), record("LV", 5))) == 2


def test_without_a_site_sizes_must_match_unless_the_shots_do():
    def shots(device, ahead_s, amps, again_s):
        wave = Wave(length_s=2).fault("AG", amps, 0.1, 0.2).fault("AG", amps, again_s, again_s + 0.1)
        return seen(wave, device, NO_SITE, start=f"19/08/2026,07:41:{ahead_s:09.6f}")

    assert len(judge(record("P", where=NO_SITE), record("Q", 7, where=NO_SITE), where=NO_SITE)) == 1
    assert len(judge(record("P", where=NO_SITE), record("Q", 7, amps=900, where=NO_SITE), where=NO_SITE)) == 2
    assert len(judge(shots("P", 0, 2000, 1.2), shots("Q", 7, 900, 1.2), where=NO_SITE)) == 2
    assert len(judge(shots("P", 0, 2000, 1.2), shots("Q", 7, 900, 1.22), where=NO_SITE)) == 4


def test_the_two_ends_of_a_line_join_whatever_each_fed():
    where, (near, far) = line_site(), both_ends("AG", 0.3, 1)
    found = offsets(seen(near, "A", where), seen(far, "B", where, start="19/08/2026,07:41:02.500000"), where=where)
    assert found[0]["B"] - found[0]["A"] == pytest.approx(2.5, abs=0.001)


def test_logs_that_may_be_one_fault_on_two_clocks_are_not_called_correct():
    assert outcome(cleared("F1", 0.51)) == ("correct", set())
    first, _ = judge(cleared("F1", 0.51), log("R1", pickup=3, dropout=3.57))
    assert (first.verdict, "clocks that differ" in first.findings[0].message) == ("undetermined", True)
