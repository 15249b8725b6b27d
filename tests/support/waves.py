"""Waveforms with known truth, and COMTRADE files of them."""

from dataclasses import dataclass, field

import numpy as np

BALANCED = np.exp(-2j * np.pi * np.arange(3) / 3)
SHAPES = {"ABC": BALANCED}
for turn, (single, pair) in enumerate((("AG", "BC"), ("BG", "CA"), ("CG", "AB"))):
    SHAPES[single] = np.roll([1, 0, 0], turn) * BALANCED[turn]
    SHAPES[pair] = np.roll([0, -1j, 1j], turn) * BALANCED[turn]
    SHAPES[pair + "G"] = np.roll(BALANCED * [0, 1, 1], turn) * BALANCED[turn]


@dataclass
class Wave:
    rate_hz: float = 1600
    length_s: float = 1.0
    frequency_hz: float = 50
    load_a: float = 100
    angle: float = 0.0
    status: dict = field(default_factory=dict)
    """Name: (on from, on until), in seconds."""

    def __post_init__(self):
        self.time_s = np.arange(round(self.length_s * self.rate_hz)) / self.rate_hz
        self.load = self.load_a * BALANCED * np.exp(-0.4j)
        self.amps = self.sine(self.load)
        self.volts = None

    def sine(self, phasors, time_s=None):
        time_s = self.time_s if time_s is None else np.atleast_1d(time_s)
        return np.sqrt(2) * (np.outer(phasors, np.exp(2j * np.pi * self.frequency_hz * time_s + 1j * self.angle))).real

    def fault(self, kind, current_a, start_s=0.1, stop_s=np.inf, *, decay_s=0.03, opens=False):
        """Add a fault current with its DC offset. Each pole stops at its first current zero after `stop_s`."""
        phasors = current_a * SHAPES[kind] * np.exp(-1.3j) if isinstance(kind, str) else kind
        self.truth_a = np.abs(phasors + self.load)
        since_s = np.maximum(self.time_s - start_s, 0)
        added = (self.sine(phasors) - self.sine(phasors, start_s) * np.exp(-since_s / decay_s)) * (since_s > 0)
        flowing = added + self.amps if opens else added
        parted = int(np.searchsorted(self.time_s, stop_s))
        for row in flowing if parted < len(self.time_s) else ():
            row[parted + int(np.argmax(row[parted:] * row[parted] <= 0)) :] = 0
        self.amps = flowing if opens else flowing + self.amps
        return self

    def saturated(self, knee_as, remanence=0.0, exponent=21, burden_s=0.0):
        """Pass each phase through a CT that draws 50 A to magnetise at a flux of `knee_as`. `burden_s` is its L/R."""
        fine_s = np.arange(len(self.time_s) * 8) / (8 * self.rate_hz)
        primary = np.array([np.interp(fine_s, self.time_s, row) for row in self.amps])
        flux, secondary, last = np.full(3, remanence * knee_as), np.empty_like(primary), primary[:, 0]
        for index, amps in enumerate(primary.T):
            magnetising = 50 * np.sign(flux) * np.abs(flux / knee_as) ** exponent
            slope = 50 * exponent / knee_as * np.abs(flux / knee_as) ** (exponent - 1)
            now = (amps - magnetising + slope * burden_s * last) / (1 + slope * (fine_s[1] + burden_s))
            flux += now * fine_s[1] + burden_s * (now - last)
            secondary[:, index] = last = now
        self.amps = secondary[:, ::8]
        return self

    def noisy(self, sigma_a, seed=0):
        self.amps = self.amps + np.random.default_rng(seed).normal(0, sigma_a, self.amps.shape)
        return self

    def files(
        self,
        device="F1",
        *,
        start="19/08/2026,07:41:00.000000",
        names=("IA", "IB", "IC"),
        data_type="BINARY",
        revision=1999,
        side="P",
        unit="A",
        ct=(400, 5),
    ):
        """The CFG's text and the DAT's bytes."""
        values = self.amps / (ct[0] / ct[1] if side == "S" else 1) / (1000 if unit == "kA" else 1)
        channels = [(name, unit, row, f"{ct[0]},{ct[1]},{side}") for name, row in zip(names, values, strict=True)]
        if self.volts is not None:
            channels += [(f"V{p}", "V", row, "11000,110,P") for p, row in zip("ABC", self.volts, strict=True)]
        gains = [float(np.abs(row).max()) / 32000 or 1.0 for _, _, row, _ in channels]
        raw = np.round([row / gain for (_, _, row, _), gain in zip(channels, gains, strict=True)]).T.astype(int)
        bits = np.array([(on <= self.time_s) & (self.time_s < off) for on, off in self.status.values()], dtype=int)
        bits = bits.reshape(len(self.status), len(self.time_s)).T
        old = revision == 1991
        lines = [
            f"Riverside,{device}" + ("" if old else f",{revision}"),
            f"{len(channels) + len(self.status)},{len(channels)}A,{len(self.status)}D",
            *(
                f"{n},{name},,,{unit},{gain!r},0,0,-32767,32767" + ("" if old else f",{ratio}")
                for n, ((name, unit, _, ratio), gain) in enumerate(zip(channels, gains, strict=True), 1)
            ),
            *(f"{n},{name},0" if old else f"{n},{name},,,0" for n, name in enumerate(self.status, 1)),
            "60" if self.frequency_hz > 55 else "50",
            "1",
            f"{self.rate_hz:g},{len(self.time_s)}",
            start,
            start,
            data_type,
            *([] if old else ["1"]),
        ]
        numbers, stamps = np.arange(1, len(raw) + 1), np.round(self.time_s * 1e6).astype(int)
        if data_type == "ASCII":
            table = np.column_stack([numbers, stamps, raw, bits]).tolist()
            data = "".join(",".join(map(str, row)) + "\r\n" for row in table).encode()
        else:
            sample = {"BINARY": "<i2", "BINARY32": "<i4", "FLOAT32": "<f4"}[data_type]
            layout = [
                ("n", "<u4"),
                ("t", "<u4"),
                ("a", sample, (len(channels),)),
                ("d", "<u2", (bool(self.status) * 1,)),
            ]
            rows = np.zeros(len(raw), dtype=layout)
            rows["n"], rows["t"], rows["a"] = numbers, stamps, raw
            rows["d"] = (bits << np.arange(len(self.status))).sum(axis=1, keepdims=True)
            data = rows.tobytes()
        return "\r\n".join(lines) + "\r\n", data

    def write(self, folder, device="F1", *, stem=None, **options):
        config, data = self.files(device, **options)
        path = folder / f"{stem or device}.cfg"
        path.write_text(config, encoding="utf-8", newline="")
        path.with_suffix(".dat").write_bytes(data)
        return path
