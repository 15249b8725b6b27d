"""A numerical overcurrent relay, sample by sample: a one-cycle Fourier filter driving an integrating timer."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

FREQUENCY_HZ = 50
PER_CYCLE = 20
STEP_S = 1 / (FREQUENCY_HZ * PER_CYCLE)

Samples = NDArray[np.float64]


@dataclass(frozen=True)
class Stage:
    """A standard-inverse element, by the time that it takes at ten times pickup with the dial at 1."""

    name: str
    pickup_a: float
    dial: float
    at_ten_times_s: float = 2.9706
    ceiling: float = np.inf


@dataclass(frozen=True)
class Change:
    sample: int
    kind: str
    element: str | None = None
    current_a: float | None = None


def respond(stage: Stage, phases_a: Samples) -> list[Change]:
    """Pickup, trip and dropout for one fault."""
    inputs = phases_a.sum(axis=0, keepdims=True) if stage.name.endswith("N") else phases_a
    taps = np.exp(2j * np.pi * np.arange(PER_CYCLE) / PER_CYCLE) * np.sqrt(2) / PER_CYCLE
    measured = np.abs([np.convolve(row, taps)[: len(row)] for row in inputs]).max(axis=0)
    changes: list[Change] = []
    timer, timing = 0.0, False
    for sample, current_a in enumerate(measured.tolist()):
        multiple = min(current_a / stage.pickup_a, stage.ceiling)
        if not timing and multiple > 1:
            timing = True
            # Like many relays, it reports the current once its filter has settled.
            changes.append(
                Change(sample, "pickup", stage.name, float(measured[min(sample + 3 * PER_CYCLE, len(measured) - 1)]))
            )
        elif timing and multiple < 0.95:
            return [*changes, Change(sample, "dropout", stage.name)]
        if timing and multiple > 1 and timer < 1:
            timer += STEP_S * (multiple**0.02 - 1) / (10**0.02 - 1) / (stage.at_ten_times_s * stage.dial)
            if timer >= 1:
                changes.append(Change(sample, "trip", stage.name, current_a))
    return changes
