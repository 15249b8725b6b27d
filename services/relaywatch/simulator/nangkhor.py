"""The Nangkhor substation with its coupler open (Tshering, 2022), as its simulated relays are set, and four faults."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from relaywatch.simulator.relay import Stage

Phasors = NDArray[np.complex128]
BALANCED = np.exp(-2j * np.pi * np.arange(3) / 3).astype(np.complex128)
_CDG_S = 1.286


@dataclass(frozen=True)
class Bay:
    ct: tuple[int, int]
    load_a: float
    stages: tuple[Stage, ...]


def _eleven_kv(rating_a: int, load_a: float, phase_dial: float, earth_dial: float) -> Bay:
    phase = Stage("51P", rating_a, phase_dial, _CDG_S, 20)
    return Bay((rating_a, 5), load_a, (phase, Stage("51N", 0.3 * rating_a, earth_dial, _CDG_S, 20)))


BAYS = {
    "T1-HV": Bay((25, 1), 9, (Stage("51P", 25, 0.62),)),
    "T2-HV": Bay((25, 1), 9, (Stage("51P", 25, 0.62),)),
    "T1-LV": Bay((100, 1), 36, (Stage("51P", 100, 0.53),)),
    "T2-LV": Bay((100, 1), 36, (Stage("51P", 100, 0.53),)),
    "F33": Bay((30, 1), 18, (Stage("51P", 33, 0.06),)),
    "TSEBAR": Bay((150, 1), 54, (Stage("51P", 96, 0.57),)),
    "T3-HV": Bay((50, 1), 30, (Stage("51P", 50, 0.34),)),
    "T4-HV": Bay((50, 1), 24, (Stage("51P", 50, 0.203),)),
    "T3-LV": _eleven_kv(150, 90, 0.55, 0.91),
    "T4-LV": _eleven_kv(150, 72, 0.55, 0.91),
    "F1": _eleven_kv(100, 50, 0.10, 0.15),
    "F2": _eleven_kv(100, 40, 0.48, 0.15),
    "F3": _eleven_kv(100, 72, 0.10, 0.15),
}
ON_MODBUS = ("T1-HV", "T2-HV", "T1-LV", "T2-LV", "F33")


@dataclass(frozen=True)
class Scenario:
    title: str
    fault_a: dict[str, Phasors]
    """What the fault adds to each relay's load."""
    cuts: tuple[tuple[str, ...], ...]
    """From the fault back to the source: opening all the breakers of any one entry clears it."""
    stuck: str | None = None


def _across_delta(low_side_a: Phasors, ratio: float) -> Phasors:
    return np.asarray((low_side_a - np.roll(low_side_a, -1)) / np.sqrt(3) / ratio)


def _at_33_kv(title: str, fault_a: Phasors, beyond: dict[str, Phasors], stuck: str | None = None) -> Scenario:
    shared = dict.fromkeys(("T1-LV", "T2-LV"), fault_a / 2)
    shared |= dict.fromkeys(("T1-HV", "T2-HV"), _across_delta(fault_a / 2, 4))
    cuts = (*((name,) for name in beyond), ("T1-LV", "T2-LV"), ("T1-HV", "T2-HV"))
    return Scenario(title, beyond | shared, cuts, stuck)


def _at_11_kv(title: str, fault_a: Phasors, *path: str) -> Scenario:
    high_a = _across_delta(fault_a, 3)
    return _at_33_kv(title, high_a, dict.fromkeys(path[:-1], fault_a) | dict.fromkeys((path[-1], "TSEBAR"), high_a))


SCENARIOS = (
    _at_11_kv("earth fault on 11 kV feeder F1", 2026.6 * BALANCED * [1, 0, 0], "F1", "T3-LV", "T3-HV"),
    _at_11_kv("three-phase fault on 11 kV feeder F2", 1569.9 * BALANCED, "F2", "T3-LV", "T3-HV"),
    _at_11_kv("three-phase fault on 11 kV bus B", 1569.9 * BALANCED, "T4-LV", "T4-HV"),
    _at_33_kv("three-phase fault on the 33 kV feeder", 1894.3 * BALANCED, {"F33": 1894.3 * BALANCED}, stuck="F33"),
)
