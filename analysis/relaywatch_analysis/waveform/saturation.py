"""Find where a CT saturated, and put back the current that it lost.

A CT follows its primary from each current zero until its core is full, and then falls towards nothing. So the first
part of each lobe is nearly true. A sinusoid with a decaying offset is fitted to those parts, two cycles at a time, and
the CT was saturated if a lobe falls faster than it rose, and well short of the fit.
"""

from dataclasses import replace
from itertools import pairwise

import numpy as np
from numpy.typing import NDArray

from relaywatch_analysis.arrays import FloatArray, runs
from relaywatch_analysis.waveform.bursts import Burst
from relaywatch_analysis.waveform.cause import is_inrush
from relaywatch_analysis.waveform.sampling import Grid

_FEWEST_PER_CYCLE = 12
_DECAY_CYCLES = np.array([0.3, 0.5, 0.75, 1.1, 1.6, 2.4, 4.0, 8.0, 30.0])
# Of the largest lobe's flux: how gradually a core leaves saturation.
_KNEES = np.array([0.02, 0.05, 0.1, 0.18])
_TRUE_SHARE_OF_AREA = 0.65
# Shares of the window's peak.
_LOBE_ABOVE = 0.15
_FITS_WITHIN = 0.05
_SHORT_BY = 0.2
# A lobe that was cut off falls this much faster than it rose.
_STEEPER = 1.2
_OFFSET_CYCLES = 25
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
    proof, distorted = 0.0, 0
    for phase in np.flatnonzero(peaks > 0.25 * peaks.max()):
        lost[phase], weights, count = _lost(measured[phase], grid.per_cycle, burst.ends)
        proof, distorted = proof + sum(weights), distorted + count
    # Some cycles of inrush fit too. But it fits less often, and outlasts the offset that makes a CT look like it.
    if proof >= 1 and is_inrush(grid, burst, int(peaks.argmax())):
        brief = burst.stop - burst.start < _OFFSET_CYCLES * grid.per_cycle
        proof *= brief and proof > 0.35 * distorted
    if proof < 1:
        return None
    currents = grid.currents_a.copy()
    currents[:3, burst.start : burst.stop] += lost
    currents[3, burst.start : burst.stop] += lost.sum(axis=0)
    return replace(grid, currents_a=currents)


def _lost(x: FloatArray, n: int, ends: bool) -> tuple[FloatArray, list[float], int]:
    """What one phase lost, each repaired cycle's weight as proof, and how many cycles are badly distorted."""
    # In the last half cycle the poles open one by one, which bends the other phases' currents.
    usable = max(len(x) - n // 2, round(1.25 * n)) if ends else len(x)
    distorted, width = distortion(x[:usable], n), min(2 * n, usable)
    lost, weights = np.zeros_like(x), []
    # Each window repairs its middle cycle, and the first and last their outer parts too.
    for cycle in np.flatnonzero(distorted > _CLEAN).tolist():
        first = min(max(cycle * n - n // 2, 0), usable - width)
        if found := _true_current(x[first : first + width], n, opens_burst=first == 0):
            span = slice(cycle * n, usable if cycle == len(distorted) - 1 else (cycle + 1) * n)
            span = slice(span.start, min(span.stop, first + width))
            lost[span] = found[0][span.start - first : span.stop - first] - x[span]
            weights.append(found[1])
    return lost, weights, int((distorted > 3 * _CLEAN).sum())


def distortion(x: FloatArray, n: int) -> FloatArray:
    """The share of each cycle's RMS that is neither fundamental nor offset."""
    cycles = x[: len(x) // n * n].reshape(-1, n)
    t = np.arange(n) / n
    basis = np.linalg.qr(np.column_stack([np.cos(2 * np.pi * t), np.sin(2 * np.pi * t), np.ones(n), t]))[0]
    explained = (np.einsum("ij,jk", cycles, basis) ** 2).sum(axis=1) / (np.einsum("ij,ij->i", cycles, cycles) + 1e-30)
    return np.asarray(np.sqrt(np.maximum(1 - explained, 0)))


def _true_current(x: FloatArray, n: int, opens_burst: bool) -> tuple[FloatArray, float] | None:
    """The fit to a window that shows saturation, and its weight as proof: it takes three rough fits, or one close."""
    peak = float(np.abs(x).max())
    lobes = sorted(runs(x > _LOBE_ABOVE * peak) + runs(x < -_LOBE_ABOVE * peak))
    lobes = [(a, b) for a, b in lobes if np.abs(x[a:b]).max() > 1.5 * _LOBE_ABOVE * peak]
    if not lobes:
        return None
    trusted = np.zeros(len(x), dtype=np.bool_)
    # How far the core's flux is from its positive and its negative extreme.
    depth = np.full((2, len(x)), np.inf)
    largest = max(float(np.abs(x[a:b]).sum()) for a, b in lobes)
    for a, b in lobes:
        size = np.abs(x[a:b])
        area = np.cumsum(size) - size / 2
        whole = b < len(x)
        if a > 0 or opens_burst:
            trusted[a:b] = area + size / 2 <= _TRUE_SHARE_OF_AREA * size.sum()
            depth[int(x[a] < 0), a:b] = (size.sum() - area) / largest if whole else np.inf
            depth[int(x[a] > 0), a:b] = np.inf if opens_burst and a == lobes[0][0] else area / largest
    index = np.flatnonzero(trusted)
    if len(index) < 8 or index[-1] - index[0] < 0.8 * n:
        return None
    model, misfit = _fit(x, index, depth, n)
    if misfit > _FITS_WITHIN * peak or np.abs(model).max() > 4 * peak:
        return None
    # Inrush and arcing leave gaps too, but where the fit has the other sign than the lobe before them.
    short, steps = np.zeros(len(x)), np.diff(x, prepend=x[0])
    cut_off = False
    for (a, b), (following, _) in pairwise(lobes):
        sign, top = np.sign(x[a]), a + int(np.abs(x[a:b]).argmax())
        rose, fell = (sign * steps[max(a - 1, 0) : top + 1]).max(), (-sign * steps[top : b + 1]).max()
        same = np.logical_and.accumulate(sign * model[top:following] > 0)
        short[top:following] = same * sign * (model - x)[top:following]
        cut_off |= bool(fell > _STEEPER * rose and short[top:following].max() > _SHORT_BY * peak)
    excess = np.abs(x) - np.abs(model)
    saturated = short.max() > _SHORT_BY * peak and excess[index[0] : index[-1]].max() < 1.2 * short.max()
    return (model, cut_off * (1.0 if misfit < 0.03 * short.max() else 0.34)) if saturated else None


def _fit(x: FloatArray, index: NDArray[np.intp], depth: FloatArray, n: int) -> tuple[FloatArray, float]:
    """Least squares for each of a few decay times and knees. Gives the best's primary current, and its RMS misfit.

    The last two terms are the magnetising current, which dies away as the flux leaves either extreme.
    """
    t = np.arange(len(x)) / n
    bases = np.empty((len(_KNEES), len(_DECAY_CYCLES), len(x), 5))
    bases[..., 0], bases[..., 1] = np.cos(2 * np.pi * t), np.sin(2 * np.pi * t)
    bases[..., 2] = np.exp(-t / _DECAY_CYCLES[:, None])
    bases[..., 3:] = np.exp(-depth.T / _KNEES[:, None, None, None])
    candidates = bases.reshape(-1, len(x), 5)
    used = candidates[:, index]
    normal = used.transpose(0, 2, 1)
    weights = np.linalg.solve(normal @ used + np.diag([1e-9, 1e-9, 1e-9, 1e-3, 1e-3]), normal @ x[index, None])
    misfits = np.sqrt((((used @ weights)[..., 0] - x[index]) ** 2).sum(axis=1) / (len(index) - 5))
    best = misfits.argmin()
    return candidates[best, :, :3] @ weights[best, :3, 0], float(misfits[best])
