"""What every procedure is given, and must provide."""

from collections.abc import Awaitable, Callable, Mapping, Sequence
from dataclasses import dataclass, field
from datetime import tzinfo
from typing import Any, ClassVar, Self

from pydantic import model_validator

from relaywatch_analysis.model.fields import Section
from relaywatch_analysis.model.links import Signal
from relaywatch_protocols.harvest import Cursor, FilePart, Harvest
from relaywatch_protocols.modbus.unit import Unit
from relaywatch_protocols.modbus.values import Image, Span, TimeLayout

# So that a relay with a long backlog still gives its measurements, and its neighbours their turn.
MOST_PER_POLL = 200
MOST_RECORD_BYTES = 64 * 2**20


@dataclass
class Visit:
    """One relay, as a procedure works on it."""

    unit: Unit
    device: str
    zone: tzinfo
    points: Mapping[int, Signal]
    ct_a: float | None
    place: str
    """Its address. At another, it may be another relay."""
    cursors: dict[str, Cursor]
    """As last committed."""
    commit: Callable[[Harvest], Awaitable[None]]
    unsure: bool = True
    """The last poll failed or never was, so the relay may be further on than the cursors."""
    memory: dict[str, Any] = field(default_factory=dict)

    def cursor(self, name: str) -> Cursor:
        return self.cursors.get(self._key(name), {})

    def _key(self, name: str) -> str:
        return f"modbus {self.device} {self.place} {name}"

    async def keep(self, harvest: Harvest, **cursors: Cursor) -> None:
        """Returns once it is on disk. Only then may the relay be told."""
        harvest.cursors = {self._key(name): cursor for name, cursor in cursors.items()}
        await self.commit(harvest)
        self.cursors |= harvest.cursors

    def time_ns(
        self, layout: TimeLayout, words: Sequence[int], harvest: Harvest, zone: tzinfo | None = None
    ) -> int | None:
        try:
            return layout.time_ns(words, zone or self.zone)
        except ValueError as error:
            harvest.refused.append(f"the event in registers {list(words)} has no valid time: {error}")
            return None

    def signal(self, address: int, name: str) -> Signal:
        return self.points.get(address) or Signal(name=name)

    def record(self, stem: str, config: bytes, data: bytes) -> list[FilePart]:
        return [FilePart(self.device, f"{stem}.cfg", config), FilePart(self.device, f"{stem}.dat", data)]


class Procedure(Section):
    @property
    def writes(self) -> str:
        """Its entry in the allow-list."""
        return "nothing"

    @property
    def spans(self) -> list[Span]:
        """What every poll reads for it. No read here may consume anything."""
        raise NotImplementedError

    def waiting(self, image: Image) -> list[str]:
        """In words, for commissioning."""
        raise NotImplementedError

    async def check_identity(self, visit: Visit) -> None:
        """Raise ModbusError, before anything is written, if a read shows that this is another kind of device."""

    async def collect(self, visit: Visit, image: Image) -> None:
        raise NotImplementedError


class QueueProcedure(Procedure):
    """For a maker's queue, whose events all have one length."""

    event_words: ClassVar[int]
    time: TimeLayout

    @model_validator(mode="after")
    def _fits(self) -> Self:
        if self.time.words > self.event_words:
            raise ValueError(
                f"a field of `time` lies outside the event; its addresses count from 0 to {self.event_words - 1}"
            )
        return self
