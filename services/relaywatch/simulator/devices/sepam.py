"""A Sepam series 20, with both of its event tables. Its breaker's closed contact is on the second logic input."""

from dataclasses import dataclass, field
from datetime import UTC, datetime, timedelta

from relaywatch.simulator.devices.base import Device, is_rising
from relaywatch.simulator.relay import Change

_TRIPS = {"51P": 0x1010, "51N": 0x1014}
_BREAKER_CLOSED, _DATA_LOSS, _DEPTH = 0x1051, 0x100E, 64


@dataclass
class _Table:
    queue: list[list[int]] = field(default_factory=list)
    shown: list[list[int]] = field(default_factory=list)
    exchange: int = 0


def _stamp(time: datetime) -> list[int]:
    ms = 1000 * time.second + time.microsecond // 1000
    return [time.year - 2000, time.month << 8 | time.day, time.hour << 8 | time.minute, ms]


class Sepam20(Device):
    def __init__(self) -> None:
        super().__init__()
        self.tables = {0x40: _Table(), 0x70: _Table()}
        self.clock_ahead = timedelta()
        self.put(6, 0x0100)
        self.put(0x100, 1 << 7, *[0] * 16)

    def measure(self, current_a: float) -> None:
        self.put(0x106, *[round(10 * current_a)] * 3)

    def log(self, time: datetime, change: Change) -> None:
        if change.kind in ("pickup", "dropout"):
            return
        point = _TRIPS[change.element] if change.element else _BREAKER_CLOSED
        for table in self.tables.values():
            if len(table.queue) < _DEPTH - 1:
                table.queue.append([0x0800, point, 0, is_rising(change), *_stamp(time)])
            elif len(table.queue) < _DEPTH:
                table.queue.append([0x0800, _DATA_LOSS, 0, 1, *_stamp(time)])

    def read(self, function: int, address: int, count: int) -> list[int]:
        self.put(2, *_stamp(datetime.now(UTC) + self.clock_ahead))
        if table := self.tables.get(address):
            if not table.shown and table.queue:
                table.shown, table.queue, table.exchange = table.queue[:4], table.queue[4:], (table.exchange + 1) % 256
            words = [word for event in table.shown for word in event]
            self.put(address, table.exchange << 8 | len(table.shown), *words, *[0] * (32 - len(words)))
        return super().read(function, address, count)

    def write(self, address: int, words: list[int]) -> None:
        table = self.tables.get(address)
        if not table or len(words) > 1 or words[0] & 0xFF:
            super().write(address, words)
        elif words[0] >> 8 == table.exchange:
            table.shown = []
