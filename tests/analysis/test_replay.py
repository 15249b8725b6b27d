import math

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from relaywatch_analysis.elements.band import trip_band
from relaywatch_analysis.elements.overcurrent import Current, replay, tms_for
from relaywatch_analysis.model.settings import DefiniteTime, InverseTime
from relaywatch_analysis.model.site import Relay
from relaywatch_analysis.model.technology import ACCURACY


def very_inverse(**more):
    """1.35 s at 200 A, 0.15 s at 1,000 A."""
    return InverseTime(**{"id": "51", "measures": "phase", "pickup_a": 100, "curve": "iec_vi", "tms": 0.1} | more)


def steps(*pairs):
    return Current(*np.array(pairs, dtype=float).T)


def test_a_rising_current_is_integrated():
    result = replay(very_inverse(), steps((0, 200), (0.675, 1000)))
    assert result.operate_s == pytest.approx(0.75)
    assert [result.travel_at(t) for t in (0, 0.675, 0.7125, 2)] == pytest.approx([0, 0.5, 0.75, 1])


@pytest.mark.parametrize(
    ("reset", "operate_s"),
    [
        ({}, 1.15),
        ({"reset": "definite", "reset_s": 2}, 1.075),
        ({"reset": "definite", "reset_s": 0.5}, 1.15),
        ({"reset": "inverse"}, 1 + 0.15 * (0.5 + 0.925 / 4.73)),
    ],
)
def test_reset_between_two_bursts(reset, operate_s):
    bursts = steps((0, 1000), (0.075, 0), (1, 1000))
    assert replay(very_inverse(**reset), bursts).operate_s == pytest.approx(operate_s)


def test_a_disc_runs_back_unless_told_otherwise():
    relay = Relay(id="R", technology="electromechanical", elements=[very_inverse(), very_inverse(reset="instant")])
    assert [element.reset for element in relay.elements] == ["inverse", "instant"]


@pytest.mark.parametrize("delay_s", [0, 0.6, 1.0, 1.4, 1.8])
def test_definite_time_of_example_d(delay_s):
    element = DefiniteTime(id="50", measures="phase", pickup_a=100, delay_s=delay_s)
    assert replay(element, Current.steady(670)).operate_s == pytest.approx(delay_s, abs=1e-6)
    assert replay(element, Current.steady(100)).operate_s == math.inf


@pytest.mark.parametrize(("dip_a", "operate_s"), [(97, 0.5), (90, 0.8)])
def test_definite_time_keeps_timing_above_drop_off(dip_a, operate_s):
    element = DefiniteTime(id="50", measures="phase", pickup_a=100, delay_s=0.5)
    assert replay(element, steps((0, 150), (0.2, dip_a), (0.3, 150))).operate_s == pytest.approx(operate_s)


@given(st.lists(st.sampled_from([0, 50, 150, 400, 900]), min_size=1, max_size=12))
def test_replay_matches_a_millisecond_disc(levels):
    levels = [*levels, 600]
    travel, tick = 0.0, 0
    while travel < 1:
        m = levels[min(tick // 100, len(levels) - 1)] / 100
        travel = max(travel + 0.001 * ((m - 1) / 1.35 if m > 1 else -(1 - m * m) / 4.73), 0)
        tick += 1
    found = replay(very_inverse(reset="inverse"), steps(*((i / 10, level) for i, level in enumerate(levels))))
    assert found.operate_s == pytest.approx(tick / 1000, abs=0.0011)


@given(st.floats(120, 5000), st.floats(0.02, 5))
def test_the_band_holds_the_expected_time_and_tms_for_inverts_it(current_a, tms):
    current = Current.steady(current_a)
    expected_s = replay(very_inverse(tms=tms), current).operate_s
    band = trip_band(very_inverse(tms=tms), ACCURACY["static"], least=current, most=current)
    assert band.earliest_s < expected_s < band.latest_s
    assert tms_for(very_inverse(), current, expected_s) == pytest.approx(tms, rel=1e-4)


def test_near_pickup_no_trip_is_owed():
    current = Current.steady(102)
    assert trip_band(very_inverse(), ACCURACY["numerical"], least=current, most=current).latest_s == math.inf
