"""Errors against known truth: on the reference cases in ../shared, and on a seeded sweep of saturating CTs.

Run it with the package installed: python benchmarks/accuracy.py
"""

import json
import sys
from collections import defaultdict
from pathlib import Path

import numpy as np

import relaywatch

ROOT = Path(__file__).parents[1]
Errors = dict[str, list[float]]


def reference_cases(errors: Errors) -> None:
    for truth_file in sorted((ROOT.parent / "shared/cases").glob("*/*/truth.json")):
        case, truth = truth_file.parent, json.loads(truth_file.read_text())
        report = relaywatch.analyze(case / "input", site=case / "site.yaml")
        faults = {Path(record.file).stem: record.fault for record in report.records}
        for name, want in truth.get("records", {}).items():
            if not want or not (fault := faults[name]):
                continue
            kind = "Current, CT saturated (%)" if want.get("ct_saturated") else "Current (%)"
            errors[kind] += [100 * (fault.current_a[p] / amps - 1) for p, amps in want.get("current_a", {}).items()]
            for key in ("inception_ms", "cleared_ms"):
                if want.get(key) is not None:
                    errors[key].append(getattr(fault, key) - want[key])
            if "distance_km" in want and fault.distance_km is not None:
                errors["Location (% of line)"].append(100 * (fault.distance_km - want["distance_km"]) / want["line_km"])
        if clock := truth.get("clock"):
            ahead = {relay.device: relay.clock_offset_s or 0 for relay in report.incidents[0].relays}
            errors["Clock (ms)"].append(1000 * (ahead[clock["device"]] - ahead[clock["against"]] - clock["ahead_s"]))


def saturating_cts(errors: Errors) -> None:
    """Knees from a quarter of a half cycle's flux to six times it, in faults of 5 and 17 cycles."""
    sys.path.insert(0, str(ROOT / "tests"))
    from support.feeder import seen
    from support.waves import Wave

    random = np.random.default_rng(1)
    for _ in range(200):
        kind = str(random.choice(["AG", "BC", "ABC", "CAG"]))
        wave = Wave(rate_hz=random.choice([1000, 1600, 2400, 3200]), length_s=0.55, angle=random.uniform(0, 6.3))
        wave.fault(kind, 2000, 0.1, random.choice([0.2, 0.45]), decay_s=random.uniform(0.01, 0.07), opens=True)
        knee_as = 9 * np.exp(random.uniform(np.log(0.25), np.log(6)))
        wave.saturated(knee_as, random.uniform(-0.5, 0.5), random.choice([12, 21, 40]), random.choice([0, 0, 0.0008]))
        fault = seen(wave.noisy(3)).result.fault
        shares = [fault.current_a[p] / wave.truth_a["ABC".index(p)] - 1 for p in kind.rstrip("G")] if fault else [1]
        errors["Sweep of CTs, worst phase (%)"].append(100 * max(shares, key=abs))


def main() -> None:
    errors: Errors = defaultdict(list)
    reference_cases(errors)
    saturating_cts(errors)
    for name, values in errors.items():
        median, most, worst = np.percentile(np.abs(values), [50, 90, 100])
        print(f"{name}: {len(values)} values, median {median:.2f}, nine in ten within {most:.2f}, worst {worst:.2f}")


if __name__ == "__main__":
    main()
