"""A disturbance record as its file states it. Channels decode on demand, since few of them are ever needed."""

from dataclasses import dataclass, field
from typing import Any, Literal

import numpy as np
from numpy.typing import NDArray

from relaywatch_analysis.arrays import BoolArray, FloatArray
from relaywatch_analysis.model.account import Account, full_name

Side = Literal["primary", "secondary"]


@dataclass(frozen=True, eq=False)
class AnalogChannel:
    name: str
    raw: NDArray[Any]
    unit: str = ""
    phase: str = ""
    gain: float = 1.0
    offset: float = 0.0
    missing: float | None = None
    """The raw value that stands for no sample."""
    skew_s: float = 0.0
    primary: float | None = None
    secondary: float | None = None
    side: Side | None = None
    """Which side of the instrument transformer the values are on; None where the file does not say."""

    def values(self) -> FloatArray:
        """Samples in `unit`; NaN where missing."""
        with np.errstate(invalid="ignore", over="ignore"):
            values = self.raw.astype(np.float64)
            absent = values == self.missing
            values *= self.gain
            values += self.offset
            values[absent | ~(np.abs(values) < 1e12)] = np.nan
        return values


@dataclass(frozen=True, eq=False)
class DigitalChannel:
    name: str
    words: NDArray[np.integer[Any]]
    bit: int = 0

    def values(self) -> BoolArray:
        return np.asarray((self.words & (1 << self.bit)) != 0)


@dataclass(frozen=True, eq=False)
class Record:
    file: str
    identity: str
    """A hash of the content: the same for two deliveries of one record."""
    station: str
    device: str
    start_ns: int
    frequency_hz: float | None
    time_s: FloatArray
    """Strictly increasing, from 0 at the first sample."""
    analog: tuple[AnalogChannel, ...]
    digital: tuple[DigitalChannel, ...]
    sender: str | None = None
    """The device it was collected from, for a record whose own names match no relay."""
    warnings: tuple[str, ...] = ()
    account: Account = field(default_factory=Account)
    filtered: bool = False
    """The relay passed its samples through a one-cycle filter, so they lag and hold only the fundamental."""
    doubt: str | None = None
    """Why the scale of its samples is not certain."""

    @property
    def names(self) -> tuple[str, ...]:
        """What may identify its relay, in order of trust."""
        own = (full_name(self.station, self.account.name), self.station, self.account.name, self.account.serial)
        return tuple(filter(None, (self.device, *own, self.sender)))
