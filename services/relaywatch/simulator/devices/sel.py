"""A SEL-751A on 400/5 CTs. Its trip bits latch, and it has no event queue."""

from datetime import datetime

from relaywatch.simulator.devices.base import Device, is_rising
from relaywatch.simulator.relay import Change

_TARGETS = {"51P": 1 << 10, "51N": 1 << 11}


class Sel751a(Device):
    def __init__(self) -> None:
        super().__init__()
        self.put(0, *[0] * 1900)
        self.put(273, 80)
        self.put(284, 1, 5000, 5)
        self.put(357, 1, 400, 5, 10, 0, 0, 0)
        self.put(689, 5000)
        self.put(1805, 1 << 7, 1)

    def measure(self, current_a: float) -> None:
        self.put(650, *[round(current_a), 0] * 3)

    def log(self, time: datetime, change: Change) -> None:
        if change.element is None:
            self.words[1806] = is_rising(change)
        elif change.kind == "trip":
            self.words[1780] |= _TARGETS[change.element]
