"""Whole analysis of a batch of records, against a default `comtrade.load` that only reads them.

Run it with the package installed: python benchmarks/batch.py [--records N]. Each figure is the best of three.
"""

import argparse
import tempfile
import time
import tracemalloc
from collections.abc import Callable
from pathlib import Path

import comtrade
import numpy as np

import relaywatch

RATE_HZ = 3200


def write_record(path: Path, number: int, samples: int, bays: int, data_type: str) -> None:
    """`bays` feeders of four currents and four voltages each. The first two carry an earth fault, and one trips."""
    time_s = np.arange(samples) / RATE_HZ
    turn = np.exp(2j * np.pi * 50.02 * time_s)
    phases = np.exp(-2j * np.pi * np.arange(3) / 3)[:, None]
    on = (time_s > 0.2) & (time_s < 0.7)
    fault = on * (4000 * (turn * np.exp(-1.2j)).real - 1400 * np.exp(-np.abs(time_s - 0.2) / 0.03))
    random = np.random.default_rng(number)
    rows, lines = [], []
    for bay in range(bays):
        amps = (200 + 30 * bay) * (phases * turn).real + random.normal(0, 1, (3, samples))
        amps[0] += fault * (bay < 2)
        volts = 9000 * (phases * turn).real
        volts[0] *= 1 - 0.4 * on
        for letter, unit, values, ratio in (("I", "A", amps, "400,1"), ("V", "V", volts, "11000,110")):
            for phase, row in zip("ABCN", [*values, values.sum(axis=0)], strict=True):
                rows.append(np.round(row * 2).astype(np.int16))
                lines.append(f"{len(rows)},BAY{bay} {letter}{phase},{phase},,{unit},0.5,0,0,-32767,32767,{ratio},P")
    names = ["TRIP", "51P", "52A", *(f"IN{n}" for n in range(13))]
    status = np.zeros((samples, len(names)), dtype=np.uint16)
    status[:, :3] = np.column_stack([(time_s > 0.65) & (time_s < 0.9), on, time_s < 0.7])
    start = f"19/08/2026,{number // 30:02}:{number % 30 * 2:02}:00.000000"
    header = ["Bench,F1,1999", f"{len(rows) + len(names)},{len(rows)}A,{len(names)}D", *lines]
    header += [f"{n},{name},,,0" for n, name in enumerate(names, 1)]
    path.write_text("\n".join([*header, "50", "1", f"{RATE_HZ},{samples}", start, start, data_type, "1", ""]))
    numbers, stamps = np.arange(1, samples + 1), np.round(time_s * 1e6).astype(int)
    if data_type == "ASCII":
        np.savetxt(path.with_suffix(".dat"), np.column_stack([numbers, stamps, *rows, status]), "%d", ",")
        return
    table = np.zeros(samples, [("n", "<u4"), ("t", "<u4"), ("a", "<i2", len(rows)), ("d", "<u2")])
    table["n"], table["t"], table["a"] = numbers, stamps, np.transpose(rows)
    table["d"] = (status << np.arange(len(names))).sum(axis=1)
    path.with_suffix(".dat").write_bytes(table.tobytes())


def batch(root: Path, records: int, samples: int, bays: int, data_type: str = "BINARY") -> Path:
    folder = Path(tempfile.mkdtemp(dir=root))
    for number in range(records):
        write_record(folder / f"{number}.cfg", number, samples, bays, data_type)
    return folder


def analyze(folder: Path) -> None:
    report = relaywatch.analyze(folder)
    found = [record.fault.type for record in report.records if record.fault]
    if report.rejected or found != ["AG"] * len(list(folder.glob("*.cfg"))):
        raise SystemExit(f"the analysis is wrong, so its time means nothing: {report.rejected or found}")


def load(folder: Path) -> None:
    for path in folder.glob("*.cfg"):
        comtrade.load(str(path))


def best_s(job: Callable[[Path], None], folder: Path) -> float:
    times = []
    for _ in range(3):
        start = time.perf_counter()
        job(folder)
        times.append(time.perf_counter() - start)
    return min(times)


def peak_bytes(folder: Path) -> int:
    tracemalloc.start()
    analyze(folder)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    return peak


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--records", type=int, default=20)
    records = parser.parse_args().records
    with tempfile.TemporaryDirectory() as scratch:
        root = Path(scratch)
        for data_type, count in (("BINARY", records), ("ASCII", max(records // 4, 2))):
            for bays in (1, 6):
                folder = batch(root, count, 50_000, bays, data_type)
                ours, theirs = best_s(analyze, folder) / count, best_s(load, folder) / count
                print(
                    f"{data_type}, {8 * bays} analog channels: {theirs / ours:.1f} times as fast"
                    f" ({1000 * ours:.0f} ms against {1000 * theirs:.0f} ms a record)"
                )
        for what, small, large in (
            ("samples", batch(root, 1, 50_000, 6), batch(root, 1, 500_000, 6)),
            ("records", batch(root, 8, 50_000, 6), batch(root, 80, 50_000, 6)),
        ):
            print(
                f"Ten times the {what}: {best_s(analyze, large) / best_s(analyze, small):.1f} times the time,"
                f" {peak_bytes(large) / peak_bytes(small):.1f} times the memory"
            )


if __name__ == "__main__":
    main()
