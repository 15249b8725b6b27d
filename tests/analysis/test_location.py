import pytest
from hypothesis import given
from hypothesis import strategies as st

from support.feeder import judge, seen
from support.line import LENGTH_KM, both_ends, line_site
from support.waves import SHAPES

SITE = line_site()
KINDS, SHARES = st.sampled_from(sorted(SHAPES)), st.floats(0.03, 0.97)


@given(KINDS, SHARES, st.floats(0, 5))
def test_from_the_one_end_of_a_radial_line(kind, share, resistance_ohm):
    near, _ = both_ends(kind, share, resistance_ohm, far_source=1e6j)
    fault = seen(near, "A", SITE).result.fault
    assert (fault.type, fault.direction) == (kind, "forward")
    assert fault.distance_km == pytest.approx(share * LENGTH_KM, abs=0.005 * LENGTH_KM)
    assert fault.location.resistance_ohm == pytest.approx(resistance_ohm, abs=0.1)
    assert ("modified_takagi" in fault.location.methods) == (kind in ("AG", "BG", "CG"))


@given(KINDS, SHARES, st.floats(0, 5))
def test_from_both_ends_whatever_the_infeed(kind, share, resistance_ohm):
    near, far = both_ends(kind, share, resistance_ohm)
    [incident] = judge(seen(near, "A", SITE), seen(far, "B", SITE, start="19/08/2026,07:41:00.003100"), where=SITE)
    assert [(each.device, each.role) for each in incident.relays] == [("A", "primary"), ("B", "primary")]
    assert incident.location.methods["two_ended"] == pytest.approx(share, abs=0.01)
    assert incident.location.resistance_ohm == pytest.approx(resistance_ohm, abs=0.15)


def test_infeed_through_a_resistance_spreads_the_methods():
    solid, resistive = (seen(both_ends("AG", 0.5, ohms)[0], "A", SITE).result.fault.location for ohms in (0, 20))
    assert solid.spread_km < 0.02 < 0.5 < resistive.spread_km
    assert abs(resistive.methods["takagi"] - 0.5) < abs(resistive.methods["reactance"] - 0.5)


def test_a_fault_behind_the_relay_or_beyond_the_line_has_no_distance():
    behind, _ = both_ends("AG", 0.5, 0)
    behind.amps = -behind.amps
    beyond, _ = both_ends("AG", 1.5, 0, far_source=1e6j)
    faults = [seen(wave, "A", SITE).result.fault for wave in (behind, beyond)]
    assert [(fault.direction, fault.distance_km) for fault in faults] == [("reverse", None), ("forward", None)]
