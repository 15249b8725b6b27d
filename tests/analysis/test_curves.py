"""Curve times against the manuals' tables and the published worked examples."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from pydantic import ValidationError

from relaywatch_analysis.elements.band import trip_band
from relaywatch_analysis.elements.curves import CURVES, operate_time_s
from relaywatch_analysis.elements.overcurrent import Current, full_reset_s, steady_time_s, tms_for
from relaywatch_analysis.model.settings import InverseTime
from relaywatch_analysis.model.technology import ACCURACY


def inverse(curve, tms=1.0, pickup_a=1.0, **more):
    return InverseTime(id="51", measures="phase", pickup_a=pickup_a, curve=curve, tms=tms, **more)


@pytest.mark.parametrize(
    ("curve", "times"),
    {
        "iec_si": (10.029, 4.280, 2.971),
        "iec_vi": (13.5, 3.375, 1.5),
        "iec_ei": (26.667, 3.333, 0.808),
        "ieee_mi": (3.803, 1.688, 1.207),
        "ieee_vi": (7.028, 1.308, 0.689),
        "ieee_ei": (9.522, 1.297, 0.407),
        "ge_iac_ei": (1.498, 0.246, 0.093),
        "ge_iac_vi": (1.312, 0.266, 0.165),
        "ge_ansi_ei": (1.744, 0.247, 0.098),
        "ge_ansi_vi": (1.325, 0.260, 0.146),
        "ge_ansi_ni": (1.766, 0.407, 0.226),
        "ge_ansi_mi": (0.757, 0.332, 0.247),
    }.items(),
)
def test_manuals_times_at_2_5_and_10_times_pickup(curve, times):
    assert steady_time_s(inverse(curve), [2, 5, 10]) == pytest.approx(times, abs=0.00051)


@pytest.mark.parametrize(
    ("curve", "at_five"),
    {
        "iec_lti": 120 / 4,
        "iec_sti": 0.05 / (5**0.04 - 1),
        "cdg_1_3s": 4.2797 / 2.31,
        "us_co8": 5.95 / 24 + 0.18,
        "us_co2": 0.02394 / (5**0.02 - 1) + 0.01694,
        "sel_u1": 0.0104 / (5**0.02 - 1) + 0.0226,
        "sel_u3": 3.88 / 24 + 0.0963,
        "sel_u4_751": 5.67 / 24 + 0.0352,
        "sel_u4_421": 5.64 / 24 + 0.02434,
        "sel_u5": 0.00342 / (5**0.02 - 1) + 0.00262,
        "abb_ansi_ni": 0.0086 / (5**0.02 - 1) + 0.0185,
        "ansi_lti": 0.086 / (5**0.02 - 1) + 0.185,
        "ansi_ltvi": 28.55 / 24 + 0.712,
        "ansi_ltei": 64.07 / 24 + 0.25,
        "ansi_sti": 0.16758 / (5**0.02 - 1) + 0.11858,
        "abb_ri": 3.4270,
        "abb_rd": 3.6273,
        "ge_iac_i": 0.3922,
        "ge_iac_sti": 0.05691,
    }.items(),
)
def test_curves_with_no_published_table_follow_their_formula(curve, at_five):
    assert steady_time_s(inverse(curve, minimum_time_s=0.01), 5) == pytest.approx(at_five, rel=2e-4)


@given(st.sampled_from(sorted(CURVES)), st.floats(1.01, 50), st.floats(1.001, 2), st.floats(0.05, 10))
def test_more_current_never_trips_later(name, multiple, factor, tms):
    slow, fast, never = operate_time_s(CURVES[name], [multiple, multiple * factor, 1.0], tms)
    assert 0 <= fast <= slow < never == np.inf


def test_dial_adder_minimum_and_clamp():
    assert steady_time_s(inverse("ieee_vi", 7, dial_over_7=True), 5) == pytest.approx(1.308, abs=1e-3)
    assert steady_time_s(inverse("iec_vi", time_adder_s=0.25), 10) == pytest.approx(1.75)
    assert steady_time_s(inverse("iec_ei", 0.1, minimum_time_s=0.1), [5, 20]) == pytest.approx([1 / 3, 0.1])
    assert steady_time_s(inverse("iec_ei", max_multiple=20), 60) == pytest.approx(80 / 399)


def test_user_curves():
    assert steady_time_s(inverse({"k": 10, "alpha": 2, "c": 0.1}, 0.5), 3) == pytest.approx(0.675)
    points = inverse({"points": [[2, 16], [8, 1]]})
    assert steady_time_s(points, [1, 4, 50]) == pytest.approx([np.inf, 4, 1])


@pytest.mark.parametrize(
    ("curve", "at_half_pickup"),
    [("ieee_vi", 21.6 / 0.75), ("sel_c4", 120 / 0.5), ("micom_iec_vi", 50.92 / (1 - 0.5**2.4))],
)
def test_reset_times(curve, at_half_pickup):
    assert full_reset_s(inverse(curve, reset="inverse"), 0.5) == pytest.approx(at_half_pickup)


@pytest.mark.parametrize(
    ("curve", "cause"),
    [
        ("ANSI very inverse", "ge_ansi_vi or ieee_vi"),
        ("sel_u4", "sel_u4_751 or sel_u4_421"),
        ("abb_rd", "minimum_time_s"),
        ({"k": 1}, "k and alpha"),
        ({"points": [[2, 1], [5, 3]]}, "time falling"),
    ],
)
def test_unusable_curves_are_refused(curve, cause):
    with pytest.raises(ValidationError, match=cause):
        inverse(curve)


@pytest.mark.parametrize(
    ("tms", "current_a", "time_s", "within_s"),
    [
        (0.01, 5711, 0.0517, 5e-5),
        (0.07, 7687, 0.2950, 5e-5),
        (0.01, 7687, 0.0421, 5e-5),
        (0.09, 11230, 0.3067, 5e-5),
        (0.07, 11230, 0.24, 5e-3),
        (0.14, 11470, 0.47, 5e-3),
        (0.18, 11470, 0.61, 5e-3),
    ],
)
def test_example_a_radial_feeder(tms, current_a, time_s, within_s):
    """Chan, 2019."""
    assert steady_time_s(inverse("iec_si", tms, 1500), current_a) == pytest.approx(time_s, abs=within_s)


NANGKHOR = [
    ("cdg_1_3s", 100, 1569.9, 0.10, 0.11),
    ("cdg_1_3s", 100, 2461.2, 0.11, 0.101),
    ("cdg_1_3s", 150, 1569.9, 0.32, 0.40),
    ("cdg_1_3s", 150, 1230.6, 0.28, 0.40),
    ("cdg_1_3s", 150, 1569.9, 0.55, 0.70),
    ("cdg_1_3s", 150, 1230.6, 0.50, 0.70),
    ("iec_si", 50, 523.3, 0.34, 1.00),
    ("iec_si", 50, 410.2, 0.31, 1.00),
    ("iec_si", 33, 1894.3, 0.06, 0.10),
    ("iec_si", 96, 1894.3, 0.57, 1.30),
    ("iec_si", 100, 947.1, 0.53, 1.60),
    ("iec_si", 25, 236.8, 0.62, 1.90),
]


@pytest.mark.parametrize(("curve", "pickup_a", "current_a", "tms", "time_s"), NANGKHOR)
def test_example_b_phase_times(curve, pickup_a, current_a, tms, time_s):
    """Tshering, 2022: within 2%, or the same to the table's two decimals."""
    element = inverse(curve, tms, pickup_a)
    found_s = float(steady_time_s(element, current_a))
    assert found_s == pytest.approx(time_s, rel=0.02) or round(found_s, 2) == time_s
    assert tms_for(element, Current.steady(current_a), time_s) == pytest.approx(tms, abs=0.006)


@pytest.mark.parametrize(
    ("current_a", "multipliers", "times_ms"),
    [(1957, (0.15, 0.52, 0.91), (147, 510, 893)), (3099, (0.16, 0.49, 1.00), (157, 481, 982))],
)
def test_example_b_clamped_earth_times(current_a, multipliers, times_ms):
    for pickup_a, tms, time_ms in zip((30, 45, 45), multipliers, times_ms, strict=True):
        element = inverse("cdg_1_3s", tms, pickup_a, max_multiple=20)
        assert 1000 * steady_time_s(element, current_a) == pytest.approx(time_ms, abs=1)


@pytest.mark.parametrize(
    ("current_a", "pickup_a", "tms", "time_s"),
    [(670.95, 150, 0.13, 0.60), (455.74, 100, 0.2, 0.91), (430.93, 60, 0.3, 1.04)],
)
def test_example_d_meshed_network(current_a, pickup_a, tms, time_s):
    """Rosli."""
    assert steady_time_s(inverse("iec_si", tms, pickup_a), current_a) == pytest.approx(time_s, abs=0.005)


@pytest.mark.parametrize(
    ("curve", "ideal_s", "measured_s"), [("iec_si", 0.268, 0.328), ("iec_vi", 0.115, 0.183), ("iec_ei", 0.050, 0.104)]
)
def test_example_e_measuring_delay_is_inside_the_band(curve, ideal_s, measured_s):
    """Hairi and others. The study's current is not given, so the multiplier is set to give its ideal time."""
    current = Current.steady(12)
    element = inverse(curve, tms_for(inverse(curve), current, ideal_s))
    band = trip_band(element, ACCURACY["numerical"], least=current, most=current)
    assert band.earliest_s < ideal_s < measured_s < band.latest_s < measured_s + 0.04
