"""The shape of a fault's first cycles, by which two records of it are recognised."""

import numpy as np

from relaywatch_analysis.arrays import ComplexArray
from relaywatch_analysis.waveform.bursts import Burst
from relaywatch_analysis.waveform.sampling import Grid, cubic

STEP_S = 0.0005
_FROM_S, _UNTIL_S = -0.01, 0.045
_SLIDE, _FINER = 6, 10
# Smoothing over 8 ms hides how recorders differ in rate and filter.
_SMOOTH = 17
_SPACE_VECTOR: ComplexArray = np.exp(2j * np.pi * np.arange(3) / 3).astype(np.complex128) * 2 / 3


def signature_of(grid: Grid, burst: Burst) -> ComplexArray | None:
    """The space vector of the current less the load, around inception.

    It holds no zero sequence, so a transformer only scales and turns it.
    """
    n = grid.per_cycle
    first, last = (
        burst.start + round(_FROM_S / grid.step_s) - 2,
        min(burst.start + round(_UNTIL_S / grid.step_s) + 3, grid.length),
    )
    if not burst.begins or grid.filtered or n < 8 or first < 0 or burst.start < n + 2:
        return None
    index = np.arange(first, last)
    load = burst.start - n - 2 + (index - burst.start + 2) % n
    change = grid.currents_a[:3, index] - grid.currents_a[:3, load]
    at_s = np.arange(_FROM_S, _UNTIL_S, STEP_S, dtype=np.float64)
    time_s = (index - burst.start).astype(np.float64) * grid.step_s
    if time_s[-1] < at_s[-1]:
        return None
    vector = np.dot(_SPACE_VECTOR, cubic(time_s, change, at_s))
    return np.asarray(np.convolve(vector, np.hanning(_SMOOTH), "valid"), dtype=np.complex128)


def compare(one: ComplexArray, other: ComplexArray) -> tuple[float, complex, float]:
    """The share of `other` that `one` cannot explain, the gain from one to the other, and how much later it comes."""
    core = one[_SLIDE:-_SLIDE]
    fine = np.interp(np.arange((len(other) - 1) * _FINER + 1) / _FINER, np.arange(len(other)), other)
    windows = np.lib.stride_tricks.sliding_window_view(fine, (len(core) - 1) * _FINER + 1)[:, ::_FINER]
    products = windows @ core.conj()
    energy = float(np.vdot(core, core).real) + 1e-30
    explained = np.abs(products) ** 2 / (energy * (np.abs(windows) ** 2).sum(axis=1) + 1e-30)
    best = int(explained.argmax())
    return (
        float(np.sqrt(max(1 - explained[best], 0))),
        complex(products[best] / energy),
        (best / _FINER - _SLIDE) * STEP_S,
    )
