"""Whether a fault's samples can give its size at all."""

import numpy as np

from relaywatch_analysis.arrays import runs
from relaywatch_analysis.waveform.bursts import Burst
from relaywatch_analysis.waveform.sampling import Grid
from relaywatch_analysis.waveform.saturation import distortion

_MOST_DISTORTION = 0.3
_FEWEST_PER_CYCLE = 6


def why_unmeasurable(recorded: Grid, rebuilt: Grid, burst: Burst) -> str | None:
    n, span = recorded.per_cycle, slice(burst.start, burst.stop)
    if recorded.filtered or n < _FEWEST_PER_CYCLE or burst.stop - burst.start < 2 * n:
        return None
    phase = int(np.abs(recorded.currents_a[:3, span]).max(axis=1).argmax())
    size = np.abs(recorded.currents_a[phase, span])
    top = np.quantile(size, 0.82)
    # Not the largest sample, since resampling overshoots at the corners. No sinusoid stays level for this long.
    if (
        top > 0.9 * size.max()
        and sum(stop - start >= max(n / 8, 3) for start, stop in runs(np.abs(size - top) < 0.01 * top)) >= 2
    ):
        return f"phase {'ABC'[phase]} is cut off flat at the recorder's limit, so the true current was larger"
    if np.median(distortion(rebuilt.currents_a[phase, span], n)) > _MOST_DISTORTION:
        return (
            f"phase {'ABC'[phase]} is too distorted to rebuild, as by a saturated CT, so the true current may be larger"
        )
    return None
