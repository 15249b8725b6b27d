"""Play a scenario: currents flow, relays respond, and breakers open at current zero."""

from dataclasses import dataclass

import numpy as np

from relaywatch.simulator.nangkhor import BALANCED, BAYS, Phasors, Scenario
from relaywatch.simulator.relay import FREQUENCY_HZ, PER_CYCLE, STEP_S, Change, Samples, respond

INCEPTION = 103
_LONGEST = 4000
_BREAKER = 40
_AFTERMATH = 6 * PER_CYCLE
_DECAY_S = 0.025
_FAULT_ANGLE, _LOAD_ANGLE = np.exp(-1.4j), np.exp(-0.45j)


@dataclass(frozen=True, eq=False)
class Response:
    phases_a: Samples
    changes: list[Change]


def play(scenario: Scenario) -> dict[str, Response]:
    """First with no breaker moving, to learn who trips when; then with the current stopped by the first to open."""
    opening = {}
    for name in scenario.fault_a:
        trips = [
            change.sample
            for change in _changes(name, _currents(scenario, name, _LONGEST, False))
            if change.kind == "trip"
        ]
        opening[name] = min(trips) + _BREAKER if trips and name != scenario.stuck else _LONGEST
    parted, depth = min((max(opening[name] for name in cut), depth) for depth, cut in enumerate(scenario.cuts))
    dead = {name for cut in scenario.cuts[: depth + 1] for name in cut}

    responses = {}
    for name in scenario.fault_a:
        phases_a = _currents(scenario, name, parted, name in dead)
        changes = _changes(name, phases_a)
        trips = [change.sample for change in changes if change.kind == "trip"]
        if trips and name != scenario.stuck:
            changes.append(Change(min(trips) + _BREAKER + PER_CYCLE // 4, "breaker_open"))
        responses[name] = Response(phases_a, sorted(changes, key=lambda change: change.sample))
    return responses


def _changes(name: str, phases_a: Samples) -> list[Change]:
    return [change for stage in BAYS[name].stages for change in respond(stage, phases_a)]


def _wave(phasors: Phasors, count: int) -> Samples:
    return np.asarray(
        np.sqrt(2) * (phasors[:, None] * np.exp(2j * np.pi * FREQUENCY_HZ * STEP_S * np.arange(count))).real
    )


def _currents(scenario: Scenario, name: str, parted: int, load_lost: bool) -> Samples:
    count = parted + _AFTERMATH
    load = _wave(BAYS[name].load_a * BALANCED * _LOAD_ANGLE, count)
    fault = _wave(scenario.fault_a[name] * _FAULT_ANGLE, count)
    fault[:, INCEPTION:] -= fault[:, [INCEPTION]] * np.exp(-STEP_S * np.arange(count - INCEPTION) / _DECAY_S)
    fault[:, :INCEPTION] = 0
    flowing = fault + load if load_lost else fault
    for phase in flowing:
        phase[parted + int(np.argmax(phase[parted:] * phase[parted] <= 0)) :] = 0
    return flowing if load_lost else flowing + load
