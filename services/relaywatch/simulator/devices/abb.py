"""An ABB 615 on 400 A CTs. Its breaker's position is at a made-up bit address, 3000."""

from collections import deque
from datetime import UTC, datetime

from relaywatch.simulator.devices.base import BAD_VALUE, Device, Refusal, is_rising
from relaywatch.simulator.relay import Change

_CT_A = 400
_BITS = {"51P": (2890, 2898), "51N": (2944, 2946)}
_BREAKER = 3000


class _Queue:
    def __init__(self, depth: int, width: int) -> None:
        self.records: deque[list[int]] = deque(maxlen=depth)
        self.loaded = [0] * width
        self.unread = self.sequence = 0

    def add(self, time: datetime, flags: int, *rest: int) -> None:
        self.sequence = self.sequence % 65535 + 1
        stamp = [(time.year - 2000) << 8 | time.month, time.day << 8 | time.hour, time.minute << 8 | time.second]
        self.records.append(
            [self.sequence, 0, *stamp, time.microsecond // 1000, flags | (time.tzinfo is UTC) << 15, *rest]
        )
        self.unread = min(self.unread + 1, len(self.records))

    def select(self, code: int) -> None:
        back = {1: self.unread, 2: len(self.records)}.get(code, 2**16 - code)
        if not 0 < back <= len(self.records):
            raise Refusal(BAD_VALUE)
        self.unread = back - 1
        record = self.records[-back]
        self.loaded = [record[0], self.unread, *record[2:], *[0] * (len(self.loaded) - len(record))]


class Abb615(Device):
    def __init__(self) -> None:
        super().__init__()
        self.events, self.faults = _Queue(500, 11), _Queue(100, 80)
        self.put(127, 0, 1 << 3, 0)
        self.put(137, *[0] * 8)
        self.put(9201, 2026)

    def measure(self, current_a: float) -> None:
        self.put(137, *[round(1000 * current_a / _CT_A)] * 3)

    def log(self, time: datetime, change: Change) -> None:
        if change.element is None:
            self.events.add(time, 2, 0, _BREAKER, 1 if is_rising(change) else 2, 0)
            return
        tripped = change.kind == "trip"
        self.events.add(time, int(not tripped), 0, _BITS[change.element][tripped], is_rising(change), 0)
        if tripped and change.current_a:
            fields = [0] * 36
            fields[31 if change.element == "51P" else 35] = round(1000 * change.current_a / _CT_A)
            self.faults.add(time, 0, *fields)

    def read(self, function: int, address: int, count: int) -> list[int]:
        if loaded := {9251: self.events.loaded, 9401: self.faults.loaded}.get(address):
            if count != len(loaded):
                raise Refusal(BAD_VALUE)
            return loaded
        self.words[129] = bool(self.events.unread) | bool(self.faults.unread) << 1
        return super().read(function, address, count)

    def write(self, address: int, words: list[int]) -> None:
        queue = {9250: self.events, 9400: self.faults}.get(address)
        if queue and len(words) == 1 and words[0] != 3:
            queue.select(words[0])
        elif (address, words) != (9249, [1]):
            super().write(address, words)
