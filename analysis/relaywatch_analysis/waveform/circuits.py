"""Find the three-phase circuits among a record's analog channels."""

import re
from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import lru_cache

import numpy as np

from relaywatch_analysis.model.record import AnalogChannel, Record
from relaywatch_analysis.model.site import Channels
from relaywatch_analysis.waveform.names import NEUTRAL, NOT_A_WAVEFORM, PHASE_SCHEMES, Quantity, plain, unit_of

Trio = tuple[int, int, int]


class ChannelError(ValueError):
    """The site file names a channel that the record does not hold."""


@dataclass(frozen=True)
class Circuit:
    currents: tuple[AnalogChannel, ...]
    neutral: AnalogChannel | None
    voltages: tuple[AnalogChannel, ...]
    """Empty, or the three phase-to-earth voltages."""
    residuals: tuple[AnalogChannel, ...] = ()
    """Every neutral current in the record, whichever circuit's it is."""

    @property
    def label(self) -> str:
        """What the three current channels' names begin with."""
        first, *others = (channel.name for channel in self.currents)
        shared = next((i for i, letter in enumerate(first) if any(o[i : i + 1] != letter for o in others)), 0)
        return re.sub(r"[\s_-]*(IL?)?$", "", first[:shared])


def find_circuits(record: Record, named: Channels) -> list[Circuit]:
    """Every circuit in the record, or only the one that the site file names."""
    analog = record.analog
    headings = tuple((channel.name, channel.phase, channel.unit) for channel in analog)
    currents = _named(analog, named.ia, named.ib, named.ic) or [
        trio for trio in _trios(headings, "current") if not all(_is_magnitude(analog[i]) for i in trio)
    ]
    voltages = _named(analog, named.va, named.vb, named.vc) or _trios(headings, "voltage")
    residuals = tuple(channel for channel in analog if _is_neutral(channel))
    circuits = []
    for trio in currents:
        neutral = _index(analog, named.neutral) if named.neutral else _neutral_after(analog, trio)
        voltage = max(voltages, key=lambda other: _kinship(analog[trio[0]], analog[other[0]]), default=())
        circuits.append(
            Circuit(
                tuple(analog[i] for i in trio),
                None if neutral is None else analog[neutral],
                tuple(analog[i] for i in voltage),
                residuals,
            )
        )
    return circuits


def _index(analog: Sequence[AnalogChannel], name: str) -> int:
    for index, channel in enumerate(analog):
        if plain(channel.name) == plain(name):
            return index
    held = ", ".join(channel.name for channel in analog[:20])
    raise ChannelError(f"the site file names channel {name!r}, but the analog channels are {held}")


def _named(analog: Sequence[AnalogChannel], a: str | None, b: str | None, c: str | None) -> tuple[Trio, ...]:
    return ((_index(analog, a), _index(analog, b), _index(analog, c)),) if a and b and c else ()


def _is_magnitude(channel: AnalogChannel) -> bool:
    """An RMS trend under a waveform's name: it never goes below zero."""
    ends = np.array([channel.raw.min(), channel.raw.max()], dtype=np.float64) * channel.gain + channel.offset
    return bool(ends.min() >= 0 and ends.max() > 0)


def _kinship(current: AnalogChannel, voltage: AnalogChannel) -> int:
    return len(set(plain(current.name).split()) & set(plain(voltage.name).split()))


def _neutral_after(analog: Sequence[AnalogChannel], trio: Trio) -> int | None:
    index = max(trio) + 1
    return index if index < len(analog) and _is_neutral(analog[index]) else None


def _is_neutral(channel: AnalogChannel) -> bool:
    unit = unit_of(channel.name, channel.unit)
    named = NEUTRAL.search(plain(channel.name)) or plain(channel.phase) in ("N", "G", "E")
    return bool(unit and unit.quantity == "current" and named)


@lru_cache(maxsize=256)
def _trios(headings: tuple[tuple[str, str, str], ...], quantity: Quantity) -> tuple[Trio, ...]:
    """By name first; then, among what is left, by phase field and by names whose terminal numbers differ."""
    free = {
        index: plain(name)
        for index, (name, _, unit_text) in enumerate(headings)
        if (unit := unit_of(name, unit_text))
        and unit.quantity == quantity
        and not NOT_A_WAVEFORM.search(plain(name))
        and not (quantity == "current" and re.match(r"[UV][ABC123]$", plain(name)))
    }
    found: list[Trio] = []
    by_field = {i: f"L{text}" if (text := plain(headings[i][1])).isdigit() else text for i in free}
    unnumbered = {i: re.sub(r"(?<!L)\d", "", name) for i, name in free.items()}
    for spelling in (dict(free), by_field, unnumbered):
        for trio in _matching({index: spelling[index] for index in free}):
            if all(index in free for index in trio):
                found.append(trio)
                for index in trio:
                    del free[index]
    return tuple(sorted(found))


def _matching(names: dict[int, str]) -> Iterator[Trio]:
    for scheme in PHASE_SCHEMES:
        stems: dict[tuple[str, str], tuple[list[int], ...]] = defaultdict(lambda: ([], [], []))
        for index, name in names.items():
            for phase, token in enumerate(scheme):
                for match in re.finditer(token, name):
                    stems[name[: match.start()], name[match.end() :]][phase].append(index)
        for a, b, c in stems.values():
            yield from zip(a, b, c, strict=False)
