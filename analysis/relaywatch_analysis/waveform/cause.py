"""Tell a fault from the other things that raise a current."""

from typing import Literal

import numpy as np

from relaywatch_analysis.waveform.bursts import RISE, Burst, Context
from relaywatch_analysis.waveform.phasor import offset_free_dft, offset_free_window, sequence, sliding_dft
from relaywatch_analysis.waveform.sampling import Grid
from relaywatch_analysis.waveform.stages import Stage, Track

Cause = Literal["fault", "inrush", "motor_start", "load", "noise"]

# The customary second-harmonic restraint of a transformer relay.
_INRUSH_SECOND_HARMONIC = 0.15
# Too little to be a fault even in secondary amperes.
_LEAST_A, _LEAST_BRIEF_A = 0.02, 2.0


def cause_of(grid: Grid, burst: Burst, path: Track, stages: list[Stage], context: Context) -> Cause:
    stage = stages[0]
    samples = grid.currents_a[:3, burst.start : burst.stop]
    size = np.abs(path.phasors_a[:3])
    level = float(stage.current_a[:3].max())
    load = 0.0 if burst.before_a is None else float(np.abs(burst.before_a[:3]).max())
    strongest = int(size.mean(axis=1).argmax())
    if np.mean(size[strongest] ** 2) < 0.3 * np.var(samples[strongest]):
        return "noise"
    if level < _LEAST_A or (level < _LEAST_BRIEF_A and burst.stop - burst.start < 2 * grid.per_cycle):
        return "noise"
    if burst.begins and level < 1.1 * load and stage.current_a[3] < context.earth_pickup_a:
        return "noise"
    if is_inrush(grid, burst, strongest):
        return "inrush"
    from_dead = load < 0.03 * level
    if from_dead and burst.begins and stages[-1].type == "ABC" and _still_starting(grid, burst, stages[-1], context):
        retained = _voltage_retained(grid, burst, path.index[stages[-1].typical])
        if retained is None or 0.7 < retained < 0.95:
            return "motor_start"
    if stage.type != "ABC" or not burst.begins:
        return "fault"

    # A fault comes at once. A power swing or a growing load is much as it was two cycles before.
    if burst.before_a is not None and np.abs(size[:, 0] - np.abs(burst.before_a[:3])).max() < 0.3 * level:
        return "load"
    retained = _voltage_retained(grid, burst, path.index[stage.typical])
    if (retained is None or retained > 0.7) and _runs_up(path, burst):
        return "motor_start"
    if retained is not None and retained < 0.8:
        return "fault"
    if level < RISE * load:
        return "load"
    if burst.ends or context.responded or context.exceeded_by(stage.current_a):
        return "fault"
    if context.rating_a is None:
        return "load" if from_dead else "fault"
    if level < context.rating_a:
        return "load" if retained is None or retained > 0.95 else "fault"
    return "motor_start" if from_dead and retained is not None else "fault"


def is_inrush(grid: Grid, burst: Burst, phase: int) -> bool:
    """Second harmonic that lasts. A saturating CT makes some too, but for a few cycles."""
    n = grid.per_cycle
    samples = grid.currents_a[phase, burst.start : burst.stop]
    if n < 8 or len(samples) < 2 * offset_free_window(n):
        return False
    first, second = (np.abs(offset_free_dft(samples, n, harmonic=h)) for h in (1, 2))
    return bool(np.mean(second > _INRUSH_SECOND_HARMONIC * first) > 0.8)


def _voltage_retained(grid: Grid, burst: Burst, middle: float) -> float | None:
    """Voltage during the burst over that before it."""
    n = grid.per_cycle
    if grid.voltages_v is None:
        return None
    before, during = (
        np.abs(sequence(sliding_dft(grid.voltages_v[:, at : at + n], n)[:, 0])[1:]).max()
        for at in (max(burst.start - n, 0), min(max(int(middle) - n // 2, 0), grid.length - n))
    )
    return float(during / before) if before > 30 else None


def _still_starting(grid: Grid, burst: Burst, stage: Stage, context: Context) -> bool:
    """Switched on, and picked up on for a second with no trip. With settings, the replay judges such a current."""
    lasted_s = (burst.stop - burst.start) * grid.step_s
    ridden_through = context.responded and not context.tripped and not burst.ends and lasted_s > 0.9
    return ridden_through and not context.exceeded_by(stage.current_a)


def _runs_up(path: Track, burst: Burst) -> bool:
    """A motor's current holds, then sinks over many cycles to its running value; a breaker cuts it in one."""
    level = np.abs(path.phasors_a[:3]).max(axis=0)
    if len(level) < 60 or burst.after_a == 0:
        return False
    top = float(np.median(level[: len(level) // 3]))
    sinking = int(((level < 0.8 * top) & (level > 0.3 * top)).sum())
    smooth = np.abs(level[4:] - level[:-4])[8:].max() < 0.2 * top
    return bool(level[len(level) // 3] > 0.85 * level[8] and level[-1] < 0.4 * top and sinking >= 12 and smooth)
