"""Figures of a fault's current besides its size."""

import numpy as np

from relaywatch_analysis.arrays import ComplexArray, FloatArray
from relaywatch_analysis.results.record import rounded_a
from relaywatch_analysis.waveform.phasor import sequence, sliding_dft

_HIGHEST_HARMONIC = 13
_LISTED_HARMONICS = (2, 3, 5, 7)


def sequence_a(phasors_a: ComplexArray) -> dict[str, float]:
    return {
        name: rounded_a(abs(value))
        for name, value in zip(("zero", "positive", "negative"), sequence(phasors_a), strict=True)
    }


def harmonics_percent(cycle: FloatArray) -> dict[str, float] | None:
    """Of the fundamental, from one cycle and the first sample of the next, whose difference is the offset's slope."""
    n = len(cycle) - 1
    size = np.abs(np.fft.rfft(cycle[:-1] - np.linspace(cycle[0], cycle[-1], n, endpoint=False)))
    highest = min((n - 1) // 2, _HIGHEST_HARMONIC)
    if highest < 3 or not size[1]:
        return None
    percent = 100 * size / size[1]
    listed = {str(h): round(float(percent[h]), 1) for h in _LISTED_HARMONICS if h <= highest}
    return listed | {"thd": round(float(np.linalg.norm(percent[2 : highest + 1])), 1)}


def x_over_r(samples: FloatArray, per_cycle: int, current_a: float) -> float | None:
    """X/R = w tau, with tau from the decay of each cycle's mean, on the row with most offset. None without one."""
    if samples.shape[1] < 1.5 * per_cycle:
        return None
    means = sliding_dft(samples[:, : 8 * per_cycle], per_cycle, harmonic=0).real / np.sqrt(2)
    offset = means[np.abs(means[:, 0]).argmax()]
    offset = offset * np.sign(offset[0])
    usable = np.logical_and.accumulate(offset > max(0.15 * offset[0], 0.01 * current_a))
    if offset[0] < 0.05 * current_a or usable.sum() < max(per_cycle // 4, 3):
        return None
    cycles, logs = np.flatnonzero(usable) / per_cycle, np.log(offset[usable])
    slope, level = np.polyfit(cycles, logs, 1)
    exponential = slope < -2 * np.pi / 200 and np.std(logs - slope * cycles - level) < 0.1 * np.ptp(logs)
    return round(float(-2 * np.pi / slope), 1) if exponential else None


def i2t_a2s(samples: FloatArray, step_s: float) -> dict[str, float]:
    """The integral of the squared current in rows A, B and C, offset included."""
    totals = np.einsum("ij,ij->i", samples[:3], samples[:3]) * step_s
    return {phase: float(f"{total:.4g}") for phase, total in zip("ABC", totals, strict=True)}
