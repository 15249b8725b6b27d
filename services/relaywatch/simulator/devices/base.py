"""What every simulated relay has."""

import struct
from datetime import datetime

from relaywatch.simulator.relay import Change

BAD_FUNCTION, BAD_ADDRESS, BAD_VALUE = 1, 2, 3


class Refusal(Exception):
    def __init__(self, code: int) -> None:
        self.code = code


class Device:
    """Times are as the relay's clock shows them."""

    def __init__(self) -> None:
        self.words: dict[int, int] = {}
        self.harmed: list[tuple[int, list[int]]] = []
        """Writes that did anything but move a reader through a queue."""

    def measure(self, current_a: float) -> None:
        """Not every relay's map has measurements."""

    def log(self, time: datetime, change: Change) -> None:
        """Nor events."""

    def add_record(self, config: bytes, data: bytes) -> None:
        """Nor disturbance records."""

    def read(self, function: int, address: int, count: int) -> list[int]:
        try:
            return [self.words[address + i] for i in range(count)]
        except KeyError:
            raise Refusal(BAD_ADDRESS) from None

    def write(self, address: int, words: list[int]) -> None:
        self.harmed.append((address, words))

    def put(self, address: int, *words: int) -> None:
        self.words.update(enumerate(words, address))


def as_words(data: bytes) -> list[int]:
    return list(struct.unpack(f">{(len(data) + 1) // 2}H", data + bytes(len(data) % 2)))


def is_rising(change: Change) -> bool:
    return change.kind in ("pickup", "trip", "breaker_closed")
