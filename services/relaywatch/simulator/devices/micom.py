"""A MiCOM Px40. Its signal numbers are made up, as each model has its own."""

from collections import deque
from datetime import datetime

from relaywatch.simulator.devices.base import BAD_VALUE, Device, Refusal, as_words, is_rising
from relaywatch.simulator.relay import Change

_DDB = {("51P", False): 300, ("51P", True): 301, ("51N", False): 310, ("51N", True): 311}
_BREAKER_CLOSED = 400
_IDLE, _BUSY, _PAGE_READY, _CONFIGURATION_DONE, _RECORD_DONE, _OVERWRITTEN = range(6)


class MicomPx40(Device):
    def __init__(self) -> None:
        super().__init__()
        self.events: deque[list[int]] = deque(maxlen=512)
        self.records: deque[tuple[bytes, bytes]] = deque(maxlen=5)
        self.unread_events = self.unread_records = self.records_made = 0
        self._selected = False
        self._record: tuple[bytes, bytes] | None = None
        self._left: list[int] = []
        self._done = self._state = _IDLE
        self._busy = False
        self.put(102, *[0] * 10)

    def log(self, time: datetime, change: Change) -> None:
        number = _DDB[change.element, change.kind == "trip"] if change.element else _BREAKER_CLOSED
        ms = 1000 * time.second + time.microsecond // 1000
        hour = time.hour | bool(time.dst()) << 7
        stamp = bytes(
            [ms & 0xFF, ms >> 8, time.minute, hour, time.isoweekday() << 5 | time.day, time.month, time.year % 100, 0]
        )
        self.events.append([*as_words(stamp), 6, 0, 0, 30727 + number // 16, is_rising(change) << 15 | number, 0])
        self.unread_events = min(self.unread_events + 1, len(self.events))

    def add_record(self, config: bytes, data: bytes) -> None:
        self.records.append((config, data))
        self.records_made += 1
        self.unread_records = min(self.unread_records + 1, len(self.records))

    def read(self, function: int, address: int, count: int) -> list[int]:
        if self._record and not any(self._record is held for held in self.records):
            self._state = _OVERWRITTEN
        self.put(0, bool(self.unread_events) << 2 | bool(self.unread_records) << 4)
        self.put(99, len(self.events))
        self.put(799, len(self.records), self.records_made - len(self.records) + 1)
        self.put(933, _BUSY if self._busy else self._state)
        self._busy = self._busy and address != 933
        return super().read(function, address if function == 4 else -1000, count)

    def write(self, address: int, words: list[int]) -> None:
        if address == 99 and words[0] < len(self.events):
            self.put(102, *self.events[-1 - words[0]])
        elif address == 399 and len(words) == 1 and words[0] in (1, 2, 4, 8, 16, 32):
            self._obey(words[0])
        else:
            super().write(address, words)

    def _obey(self, command: int) -> None:
        if command == 1 and self.unread_events:
            self.put(102, *self.events[-self.unread_events])
            self._selected = True
        elif command == 2 and self._selected:
            self.unread_events, self._selected = self.unread_events - 1, False
        elif command == 4 and self.unread_records:
            self._record, self._busy = self.records[-self.unread_records], True
            self._left, self._done = as_words(self._record[0]), _CONFIGURATION_DONE
        elif command == 32 and self._record and self._state == _CONFIGURATION_DONE:
            self._left, self._done = as_words(self._record[1]), _RECORD_DONE
        elif command == 8 and self._state == _RECORD_DONE:
            self.unread_records, self._record, self._state = self.unread_records - 1, None, _IDLE
        elif command != 16 or self._state != _PAGE_READY:
            raise Refusal(BAD_VALUE)
        if command in (4, 16, 32):
            page, self._left = self._left[:127], self._left[127:]
            self.put(801, len(page), *page)
            self._state = _PAGE_READY if page else self._done
