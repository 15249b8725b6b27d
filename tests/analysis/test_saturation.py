import numpy as np
import pytest

from support.feeder import judge, seen
from support.waves import Wave

# The flux of one half cycle of 2,000 A at 50 Hz.
FULL_AS = 2000 * np.sqrt(2) / (100 * np.pi)


@pytest.mark.parametrize(
    ("kind", "knee", "rate_hz", "angle", "remanence"),
    [("AG", 0.4, 3200, 0, 0), ("BC", 0.6, 1600, 1, 0.5), ("ABC", 0.5, 1000, 2, 0), ("CAG", 0.3, 2400, 4, -0.5)],
)
def test_the_true_current_is_rebuilt(kind, knee, rate_hz, angle, remanence):
    wave = Wave(rate_hz=rate_hz, length_s=0.5, angle=angle).fault(kind, 2000, 0.1, 0.4, opens=True)
    fault = seen(wave.saturated(knee * FULL_AS, remanence).noisy(2)).result.fault
    phase = kind[0]
    true_a = wave.truth_a["ABC".index(phase)]
    assert (fault.type, fault.ct_saturated, fault.later_stages) == (kind, True, [])
    assert fault.current_a[phase] == pytest.approx(true_a, rel=0.05)
    assert fault.measured_a[phase] < 0.9 * true_a


def test_saturation_by_the_offset_alone_is_seen():
    wave = Wave(length_s=0.6, angle=1.3).fault("AG", 2000, 0.1, 0.5, decay_s=0.06).saturated(4 * FULL_AS)
    fault = seen(wave).result.fault
    assert fault.ct_saturated
    assert fault.current_a["A"] == pytest.approx(wave.truth_a[0], rel=0.03)


@pytest.mark.parametrize("spoil", ["nothing", "harmonics", "noise", "arcing", "a step down"])
def test_other_distortion_is_not_saturation(spoil):
    wave = Wave(rate_hz=3200, length_s=0.5).fault("AG", 2000, 0.1, 0.4)
    row = wave.amps[0]
    if spoil == "harmonics":
        row += (np.abs(wave.time_s - 0.25) < 0.15) * 300 * np.sin(2 * np.pi * 250 * wave.time_s)
    elif spoil == "noise":
        wave.noisy(30)
    elif spoil == "arcing":
        row[(np.abs(row) < 900) & (row * np.gradient(row) > 0) & (np.abs(wave.time_s - 0.25) < 0.15)] = 0
    elif spoil == "a step down":
        row[800:1280] *= 0.5
    assert seen(wave).result.fault.ct_saturated is False


def tripping_at(trip_s):
    wave = Wave(length_s=1.6, load_a=1, status={"TRIP": (0.1 + trip_s, 9)})
    [incident] = judge(seen(wave.fault("AB", 2000, 0.1, 0.14 + trip_s, opens=True).saturated(0.4 * FULL_AS)))
    return incident


def test_the_relay_is_replayed_on_what_it_measured_and_the_delay_is_given():
    incident = tripping_at(1.0)
    primary = incident.relays[0]
    assert (incident.verdict, primary.expected_s) == (
        "correct",
        pytest.approx(4.5 / (primary.current_a / 200 - 1), rel=0.1),
    )
    assert primary.current_a < 1300
    assert primary.saturation_delay_s == pytest.approx(primary.expected_s - 0.5, abs=0.02)
    assert "held it back" in " ".join(incident.notes)


def test_a_relay_that_saw_through_the_saturation_is_not_fast():
    incident = tripping_at(0.52)
    assert (incident.verdict, incident.relays[0].saturation_delay_s) == ("correct", 0)
    assert incident.relays[0].expected_s == pytest.approx(0.5, abs=0.02)
    assert [tripping_at(s).findings[0].code for s in (0.28, 1.3)] == ["fast_trip", "slow_trip"]
