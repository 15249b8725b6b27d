"""The figures of a fault besides its size, and the waveforms that are not faults."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from support.feeder import judge, seen
from support.waves import BALANCED, Wave


@given(st.floats(3, 40), st.floats(0, 6.3))
def test_x_over_r(ratio, angle):
    wave = Wave(length_s=0.5, angle=angle).fault("ABC", 3000, 0.1, 0.4, decay_s=ratio / (100 * np.pi))
    assert seen(wave).result.fault.x_over_r == pytest.approx(ratio, rel=0.05)


def test_without_an_offset_there_is_no_x_over_r():
    assert seen(Wave(angle=1.3 + np.pi / 2).fault("AG", 3000)).result.fault.x_over_r is None


def test_sequence_harmonics_and_i2t():
    wave = Wave(load_a=0.1, angle=1.3 + np.pi / 2).fault("AG", 3000, 0.1, 0.495)
    wave.amps[0] += (np.abs(wave.time_s - 0.3) < 0.2) * 300 * np.sqrt(2) * np.sin(2 * np.pi * 250 * wave.time_s)
    fault = seen(wave).result.fault
    assert fault.sequence_a == pytest.approx(dict.fromkeys(("zero", "positive", "negative"), 1000), rel=0.01)
    assert fault.harmonics_percent == pytest.approx({"2": 0, "3": 0, "5": 10, "7": 0, "thd": 10}, abs=0.2)
    assert fault.i2t_a2s["A"] == pytest.approx((3000**2 + 300**2) * 0.4, rel=0.01)


def last_current_ms(wave):
    return [1000 * wave.time_s[np.flatnonzero(row)[-1]] for row in wave.amps]


@given(st.sampled_from(["AG", "BC", "ABC"]), st.floats(0, 6.3))
def test_each_pole_is_timed_from_the_trip(kind, angle):
    wave = Wave(length_s=0.5, angle=angle, status={"TRIP": (0.2, 9)}).fault(kind, 3000, 0.1, 0.24, opens=True)
    zeros_ms = last_current_ms(wave)
    poles = seen(wave.noisy(0.5)).result.fault.poles
    assert [pole.cleared_ms for pole in poles] == pytest.approx(zeros_ms, abs=1.5)
    assert [pole.breaker_ms + 200 for pole in poles] == pytest.approx(zeros_ms, abs=1.5)
    assert not any(pole.restrikes_ms for pole in poles)


def test_a_single_pole_trip_opens_one_pole_and_a_through_fault_none():
    single = Wave().fault("AG", 3000, 0.1, 0.2, opens=True)
    single.amps[1:] = Wave().amps[1:]
    record = seen(single).result
    assert ([pole.phase for pole in record.fault.poles], record.later_shots) == (["A"], [])
    assert seen(Wave().fault("AG", 3000, 0.1, 0.2)).result.fault.poles == []


def test_a_restrike_belongs_to_its_fault():
    wave = Wave(angle=1.3 + np.pi / 2, load_a=5, status={"TRIP": (0.16, 9)}).fault("AG", 3000, 0.1, 0.195, opens=True)
    again = (wave.time_s > 0.23) & (wave.time_s < 0.25)
    wave.amps[0] += again * 4000 * np.sin(100 * np.pi * wave.time_s)
    observation = seen(wave)
    fault = observation.result.fault
    assert (fault.poles[0].restrikes_ms, fault.cleared_ms) == (
        pytest.approx([230], abs=1.5),
        pytest.approx(250, abs=1.5),
    )
    assert observation.result.later_shots == []
    assert "restruck" in " ".join(judge(observation)[0].notes)


def test_a_drifting_frequency_is_followed():
    wave = Wave(length_s=6)
    turned = 2 * np.pi * (50 * wave.time_s - 0.6 * wave.time_s**2)
    size = np.where((wave.time_s > 5) & (wave.time_s < 5.3), [[2000], [100], [100]], 100)
    wave.amps = np.sqrt(2) * size * (BALANCED[:, None] * np.exp(1j * turned)).real
    fault = seen(wave).result.fault
    assert (fault.type, fault.frequency_hz) == ("AG", pytest.approx(44, abs=0.15))
    assert (fault.inception_ms, fault.cleared_ms) == pytest.approx((5000, 5300), abs=2)
    assert fault.current_a["A"] == pytest.approx(2000, rel=0.003)


def test_a_power_swing_is_no_fault():
    wave = Wave(length_s=2)
    wave.amps *= 3 - 2 * np.cos(2 * np.pi * np.maximum(wave.time_s - 0.3, 0))
    assert seen(wave).result.fault is None


def test_a_phase_with_no_ct_is_worked_out_from_the_others():
    wave = Wave().fault("AB", 2000, 0.1, 0.3)
    wave.amps[1] = 0
    record = seen(wave).result
    assert (record.fault.type, record.fault.current_a["B"]) == ("AB", pytest.approx(wave.truth_a[1], rel=0.01))
    assert "IB reads nothing" in record.warnings[0]
