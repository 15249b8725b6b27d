"""Which phases a fault involves."""

import numpy as np

from relaywatch_analysis.arrays import ComplexArray
from relaywatch_analysis.waveform.phasor import unbalance

_PAIRS = ("AB", "BC", "CA")


def fault_type(fault_a: ComplexArray, before_a: ComplexArray | None = None) -> str:
    """Phase selection by the change in the phase-to-phase currents, from phasors A, B, C and earth.

    Differences between phases hold no zero sequence, so this also works at a weak end that feeds little else.
    A single-phase fault leaves the healthy pair's difference unchanged; in any other, the faulted pair's is largest.
    """
    change = fault_a if before_a is None else fault_a - before_a
    phases = np.abs(change[:3])
    between = np.abs(change[:3] - np.roll(change[:3], -1))
    earthed = abs(change[3]) > 0.1 * phases.max()
    if earthed and between.min() < 0.25 * between.max():
        return "CAB"[int(between.argmin())] + "G"
    if earthed and between.max() < 0.1 * phases.max():
        return "ABC"[int(np.abs(fault_a[:3]).argmax())] + "G"
    if unbalance(change) < (0.15 if earthed else 0.3):
        return "ABC"
    return _PAIRS[int(between.argmax())] + ("G" if earthed else "")
