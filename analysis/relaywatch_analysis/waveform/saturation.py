"""Find where a CT saturated, and put back the current that it lost.

A CT follows its primary from each current zero until its core is full, and then falls towards nothing. So the first
part of each lobe is true. A sinusoid with a decaying offset is fitted to those parts, two cycles at a time, and the CT
was saturated if the rest of a lobe falls well short of the fit.
"""

from dataclasses import replace
from itertools import pairwise

import numpy as np
from numpy.typing import NDArray

from relaywatch_analysis.arrays import BoolArray, FloatArray, runs
from relaywatch_analysis.waveform.bursts import Burst
from relaywatch_analysis.waveform.sampling import Grid

_FEWEST_PER_CYCLE = 12
_DECAY_CYCLES = np.array([0.3, 0.5, 0.75, 1.1, 1.6, 2.4, 4.0, 8.0, 30.0])
_TRUE_SHARE_OF_AREA = 0.65
# Shares of the window's peak.
_LOBE_ABOVE = 0.1
_FITS_WITHIN = 0.025
_SHORT_BY = 0.2
# A cycle with less distortion than this has lost too little to matter.
_CLEAN = 0.04


def can_be_told(grid: Grid, burst: Burst) -> bool:
    long_enough = burst.stop - burst.start >= 1.25 * grid.per_cycle
    return not grid.filtered and grid.per_cycle >= _FEWEST_PER_CYCLE and long_enough


def repaired(grid: Grid, burst: Burst) -> Grid | None:
    """The grid with the true currents in this burst; None if no CT is seen to saturate."""
    if not can_be_told(grid, burst):
        return None
    measured = grid.currents_a[:3, burst.start : burst.stop]
    peaks = np.abs(measured).max(axis=1)
    lost = np.zeros_like(measured)
    for phase in np.flatnonzero(peaks > 0.25 * peaks.max()):
        lost[phase] = _lost(measured[phase], grid.per_cycle, burst.ends)
    if not lost.any():
        return None
    currents = grid.currents_a.copy()
    currents[:3, burst.start : burst.stop] += lost
    currents[3, burst.start : burst.stop] += lost.sum(axis=0)
    return replace(grid, currents_a=currents)


def _lost(x: FloatArray, n: int, ends: bool) -> FloatArray:
    lost = np.zeros_like(x)
    distorted = _distorted_cycles(x[: max(len(x) - ends * (n // 2), n)], n)
    # In the last half cycle the poles open one by one, which bends the other phases' currents.
    usable = max(len(x) - n // 2, round(1.25 * n)) if ends else len(x)
    width = min(2 * n, usable)
    # Each window repairs its middle cycle, and the first and last their outer parts too.
    for cycle in np.flatnonzero(distorted).tolist():
        first = min(max(cycle * n - n // 2, 0), usable - width)
        model = _true_current(x[first : first + width], n, opens_burst=first == 0)
        if model is not None:
            span = slice(cycle * n, first + width if (cycle + 2) * n > usable else (cycle + 1) * n)
            lost[span] = model[span.start - first : span.stop - first] - x[span]
    return lost


def _distorted_cycles(x: FloatArray, n: int) -> BoolArray:
    cycles = x[: len(x) // n * n].reshape(-1, n)
    t = np.arange(n) / n
    basis = np.linalg.qr(np.column_stack([np.cos(2 * np.pi * t), np.sin(2 * np.pi * t), np.ones(n), t]))[0]
    energy = np.einsum("ij,ij->i", cycles, cycles)
    return np.asarray(energy - (np.einsum("ij,jk", cycles, basis) ** 2).sum(axis=1) > _CLEAN**2 * energy)


def _true_current(x: FloatArray, n: int, opens_burst: bool) -> FloatArray | None:
    """The fit to one window, if it shows saturation."""
    peak = float(np.abs(x).max())
    lobes = sorted(runs(x > _LOBE_ABOVE * peak) + runs(x < -_LOBE_ABOVE * peak))
    lobes = [(a, b) for a, b in lobes if np.abs(x[a:b]).max() > 2 * _LOBE_ABOVE * peak]
    trusted = np.zeros(len(x), dtype=np.bool_)
    for a, b in lobes:
        if a > 0 or opens_burst:
            area = np.cumsum(np.abs(x[a:b]))
            trusted[a:b] = area <= _TRUE_SHARE_OF_AREA * area[-1]
    index = np.flatnonzero(trusted)
    if len(index) < 6 or index[-1] - index[0] < 0.8 * n:
        return None
    model, misfit = _fit(x, index, n)
    if misfit > _FITS_WITHIN * peak or np.abs(model).max() > 4 * peak:
        return None
    # Inrush and arcing leave gaps too, but where the fit has the other sign than the lobe before them.
    short = np.zeros(len(x))
    for (a, b), (following, _) in pairwise(lobes):
        sign = np.sign(x[a])
        same = (
            np.logical_and.accumulate(sign * model[a:following] > 0) if sign * model[a] > 0 else np.zeros(b - a, bool)
        )
        short[a : a + len(same)] = same * sign * (model - x)[a : a + len(same)]
    excess = np.abs(x) - np.abs(model)
    saturated = short.max() > _SHORT_BY * peak and excess[index[0] : index[-1]].max() < 0.6 * short.max()
    return model if saturated else None


def _fit(x: FloatArray, index: NDArray[np.intp], n: int) -> tuple[FloatArray, float]:
    """Least squares for each of a few decay times. Gives the best, and its RMS misfit."""
    t = np.arange(len(x)) / n
    bases = np.empty((len(_DECAY_CYCLES), len(x), 3))
    bases[..., 0], bases[..., 1] = np.cos(2 * np.pi * t), np.sin(2 * np.pi * t)
    bases[..., 2] = np.exp(-t / _DECAY_CYCLES[:, None])
    used = bases[:, index]
    normal = used.transpose(0, 2, 1)
    weights = np.linalg.solve(normal @ used + 1e-9 * np.eye(3), normal @ x[index, None])
    models = (bases @ weights)[..., 0]
    misfits = np.sqrt(((models[:, index] - x[index]) ** 2).mean(axis=1))
    return models[misfits.argmin()], float(misfits.min())
