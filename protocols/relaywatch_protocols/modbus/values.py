"""Numbers, bits and times in registers, as a profile describes them."""

import struct
from collections.abc import Iterator, Sequence
from datetime import datetime, tzinfo
from typing import Annotated, Literal, Self

from pydantic import Field, model_validator

from relaywatch_analysis.model.fields import Keyword, Number, Section
from relaywatch_analysis.model.instant import MILLISECOND, SECOND, from_datetime
from relaywatch_analysis.model.links import Signal

MOST_PER_READ = 125
_FORMATS = {"u16": ">H", "i16": ">h", "u32": ">I", "i32": ">i", "f32": ">f"}

Table = Literal["holding", "input", "coil", "discrete"]
RegisterTable = Annotated[Literal["holding", "input"], Keyword]
Address = Annotated[int, Field(ge=0, le=65535)]
Span = tuple[Table, int, int]
"""A table, an address and a count."""
Image = dict[tuple[Table, int], int]


class Value(Section):
    """A number in one or two registers, or in `bits` bits from `bit` up. In a slot, `address` counts from its start."""

    address: Address
    type: Annotated[Literal["u16", "i16", "u32", "i32", "f32"], Keyword] = "u16"
    scale: Number = 1.0
    low_word_first: bool = False
    low_byte_first: bool = False
    bit: int = Field(default=0, ge=0, le=15)
    bits: int = Field(default=16, ge=1, le=16)

    @property
    def words(self) -> int:
        return 1 if self.type.endswith("16") else 2

    def decode(self, registers: Sequence[int]) -> float:
        ordered = registers[::-1] if self.low_word_first else registers
        data = struct.pack(f"{'<' if self.low_byte_first else '>'}{self.words}H", *ordered)
        number = struct.unpack(_FORMATS[self.type], data)[0]
        return float(number >> self.bit & 2**self.bits - 1 if self.type == "u16" else number) * self.scale

    def within(self, slot: Sequence[int]) -> float:
        return self.decode(slot[self.address : self.address + self.words])


class Register(Value):
    table: RegisterTable = "holding"
    per: Annotated[Literal["ct", "vt"], Keyword] | None = None
    """It is in multiples of that transformer's primary rating."""
    values: dict[int, int] | None = None
    """What each raw value stands for, where it is a code."""

    @property
    def span(self) -> Span:
        return self.table, self.address, self.words

    def of(self, image: Image) -> float | None:
        value = self.decode([image[self.table, self.address + i] for i in range(self.words)])
        return value if self.values is None else self.values.get(int(value))


class Bit(Signal):
    address: Address
    table: Annotated[Table, Keyword] = "holding"
    bit: int = Field(default=0, ge=0, le=15)
    inverted: bool = False

    @property
    def span(self) -> Span:
        return self.table, self.address, 1

    def of(self, image: Image) -> bool:
        return bool(image[self.table, self.address] >> self.bit & 1) != self.inverted


class QueuedPoint(Signal):
    """A signal, by the number that the relay's event queue knows it by."""

    address: int = Field(ge=0)


class TimeLayout(Section):
    """Either `unix_s`, or a calendar date in the relay's time zone. `ms` may run to 59,999 in place of `second`."""

    unix_s: Value | None = None
    year: Value | None = None
    month: Value | None = None
    day: Value | None = None
    hour: Value | None = None
    minute: Value | None = None
    second: Value | None = None
    ms: Value | None = None
    summer: Value | None = None
    """Settles the hour that occurs twice."""
    year_base: int = 2000

    @model_validator(mode="after")
    def _one_form(self) -> Self:
        calendar = (self.year, self.month, self.day, self.hour, self.minute)
        if any(calendar) if self.unix_s else not all(calendar):
            raise ValueError("give either unix_s, or all of year, month, day, hour and minute")
        return self

    def parts(self) -> Iterator[tuple[str, Value]]:
        return ((name, value) for name, value in self if isinstance(value, Value))

    @property
    def words(self) -> int:
        return max(value.address + value.words for _, value in self.parts())

    def time_ns(self, slot: Sequence[int], zone: tzinfo) -> int:
        """Raises ValueError for a date that cannot be."""
        try:
            parts = {name: round(value.within(slot)) for name, value in self.parts()}
            time_ns = parts.get("second", 0) * SECOND + parts.get("ms", 0) * MILLISECOND
            if self.unix_s:
                time_ns += parts["unix_s"] * SECOND
            else:
                date = (parts["year"] + (self.year_base if parts["year"] < 256 else 0), parts["month"], parts["day"])
                fold = int(parts.get("summer") == 0)
                time_ns += from_datetime(datetime(*date, parts["hour"], parts["minute"], tzinfo=zone, fold=fold))
        except OverflowError:
            time_ns = 2**63
        if abs(time_ns) > 9e18:
            raise ValueError("the year is out of range")
        return time_ns


def as_bytes(words: Sequence[int]) -> bytes:
    return struct.pack(f">{len(words)}H", *words)
