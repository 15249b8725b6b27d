"""What tests/fuzz.py found, reduced to its cause."""

from support.feeder import seen
from support.waves import Wave


def test_a_phase_that_reads_exactly_nothing_for_part_of_a_fault():
    wave = Wave().fault("ABC", 2000, 0.1, 0.6)
    wave.amps[1, 480:640] = 0
    assert seen(wave).result.fault.type == "ABC"
