"""A line fed from both ends, solved phase by phase, for faults with a known place and resistance."""

import numpy as np

from relaywatch_analysis.model.site import Site
from support.feeder import relay
from support.waves import BALANCED, Wave

LENGTH_KM, Z1, Z0 = 20, 0.1 + 0.4j, 0.3 + 1.2j


def _matrix(z1, z0):
    return np.eye(3) * z1 + (z0 - z1) / 3


def line_site():
    per_km = {"z1_ohm_per_km": [Z1.real, Z1.imag], "z0_ohm_per_km": [Z0.real, Z0.imag]}
    return Site.model_validate(
        {
            "site": "line",
            "buses": [{"id": bus, "kv": 66} for bus in "AB"],
            "sources": [{"id": "a", "bus": "A", "fault_mva": 900}, {"id": "b", "bus": "B", "fault_mva": 500}],
            "branches": [{"id": "L", "kind": "line", "from": "A", "to": "B", "length_km": LENGTH_KM} | per_km],
            "relays": [relay(bus, 0.5, branch="L", bus=bus) for bus in "AB"],
        }
    )


def both_ends(kind, share, resistance_ohm, *, far_source=0.8 + 8j, **options):
    """The waves at A and at B. `resistance_ohm` is in each faulted phase."""
    sources = [_matrix(z, 1.5 * z) for z in (0.5 + 5j, far_source)]
    lines = [_matrix(Z1, Z0) * LENGTH_KM * part for part in (share, 1 - share)]
    emfs = [38_000 * BALANCED, 38_000 * BALANCED * np.exp(-0.05j)]
    admittances = [np.linalg.inv(source + line) for source, line in zip(sources, lines, strict=True)]
    joined = np.array([phase in kind for phase in "ABC"], dtype=float)
    fault = np.diag(joined) - (0 if "G" in kind else np.outer(joined, joined) / joined.sum())
    injected = sum(y @ emf for y, emf in zip(admittances, emfs, strict=True))
    before, during = (np.linalg.solve(sum(admittances) + y, injected) for y in (0, fault / max(resistance_ohm, 1e-3)))
    waves = []
    for source, y, emf in zip(sources, admittances, emfs, strict=True):
        load, amps = y @ (emf - before), y @ (emf - during)
        wave = Wave(**options)
        wave.load, wave.amps = load, wave.sine(load)
        wave.fault(amps - load, 0, 0.1, 0.3, opens=True)
        on = (wave.time_s > 0.1) & (wave.time_s < 0.31)
        wave.volts = np.where(on, wave.sine(emf - source @ amps), wave.sine(emf - source @ load))
        waves.append(wave)
    return waves
