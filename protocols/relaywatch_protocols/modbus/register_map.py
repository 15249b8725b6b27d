"""A register map: where a relay keeps its measurements, status bits and event log."""

import struct
from collections.abc import Sequence
from pathlib import Path
from typing import Annotated, Literal, Self

from pydantic import AfterValidator, Field, model_validator

from relaywatch_analysis.model.fields import Keyword, Name, Number, OneOrMany, Section
from relaywatch_protocols.event_fields import parse_kind
from relaywatch_protocols.files.settings_file import SettingsFile

MOST_PER_READ = 125
_SHIPPED = Path(__file__).with_name("profiles")
_FORMATS = {"u16": ">H", "i16": ">h", "u32": ">I", "i32": ">i", "f32": ">f"}

Table = Literal["holding", "input", "coil", "discrete"]
Address = Annotated[int, Field(ge=0, le=65535)]
Kind = Annotated[Name, AfterValidator(parse_kind)]


class Value(Section):
    """A number in one or two registers. In an event's slot, `address` counts from the start of the slot."""

    address: Address
    type: Annotated[Literal["u16", "i16", "u32", "i32", "f32"], Keyword] = "u16"
    scale: Number = 1.0
    low_word_first: bool = False

    @property
    def words(self) -> int:
        return struct.calcsize(_FORMATS[self.type]) // 2

    def decode(self, registers: Sequence[int]) -> float:
        ordered = registers[::-1] if self.low_word_first else registers
        return float(struct.unpack(_FORMATS[self.type], struct.pack(f">{self.words}H", *ordered))[0]) * self.scale

    def within(self, slot: Sequence[int]) -> float:
        return self.decode(slot[self.address : self.address + self.words])


class Register(Value):
    table: Annotated[Literal["holding", "input"], Keyword] = "holding"


class StatusBit(Section):
    address: Address
    table: Annotated[Table, Keyword] = "holding"
    bit: int = Field(default=0, ge=0, le=15)
    rising: Kind | None = None
    falling: Kind | None = None
    element: Name | None = None


class Meaning(Section):
    kind: Kind
    element: Name | None = None


class SlotTime(Section):
    """Either `unix_s`, or a calendar date in the relay's time zone. `ms` may run to 59,999 in place of `second`."""

    unix_s: Value | None = None
    year: Value | None = None
    month: Value | None = None
    day: Value | None = None
    hour: Value | None = None
    minute: Value | None = None
    second: Value | None = None
    ms: Value | None = None

    @model_validator(mode="after")
    def _one_form(self) -> Self:
        calendar = (self.year, self.month, self.day, self.hour, self.minute)
        if any(calendar) if self.unix_s else not all(calendar):
            raise ValueError("give either unix_s, or all of year, month, day, hour and minute")
        return self


class EventLog(Section):
    """Slots that hold the latest events in any order, and a counter that rises by one for each event."""

    counter: Register
    table: Annotated[Literal["holding", "input"], Keyword] = "holding"
    first_address: Address
    slots: int = Field(ge=1, le=2000)
    slot_size: int = Field(ge=1, le=MOST_PER_READ)
    code: Value
    time: SlotTime
    current_a: Value | None = None
    empty_code: int = 0
    codes: dict[int, Meaning]

    @model_validator(mode="after")
    def _fits(self) -> Self:
        values = [self.code, self.current_a, *(value for _, value in self.time)]
        if any(value and value.address + value.words > self.slot_size for value in values):
            raise ValueError(f"a field lies outside the slot; its address counts from 0 to {self.slot_size - 1}")
        if self.first_address + self.slots * self.slot_size > 65536:
            raise ValueError("the slots run past address 65535")
        return self


class RegisterMap(Section):
    measurements: dict[Name, Register] = Field(default_factory=dict)
    status: Annotated[tuple[StatusBit, ...], OneOrMany] = ()
    event_log: EventLog | None = None

    @model_validator(mode="after")
    def _reads_something(self) -> Self:
        if not (self.measurements or self.status or self.event_log):
            raise ValueError("give measurements, status or event_log")
        return self


def shipped_profiles() -> list[str]:
    return sorted(path.stem for path in _SHIPPED.glob("*.yaml"))


def load_register_map(profile: str, folder: Path) -> RegisterMap | None:
    """A shipped profile, or a YAML file relative to `folder`. None for a name that is neither; SiteError if invalid."""
    if profile.lower() in shipped_profiles():
        return SettingsFile.open(_SHIPPED / f"{profile.lower()}.yaml").build(RegisterMap)
    if profile.lower().endswith((".yaml", ".yml")):
        return SettingsFile.open(folder / profile).build(RegisterMap)
    return None
