"""A GE UR that holds its last three disturbance records."""

import struct

from relaywatch.simulator.devices.base import Device, as_words

_HELD = 3


class GeUr(Device):
    def __init__(self) -> None:
        super().__init__()
        self.records: list[tuple[bytes, bytes]] = []
        self._file, self._position = b"", 0
        self.put(0x1800, 0, 0, 0, 0)

    def measure(self, current_a: float) -> None:
        self.put(0x1800, *as_words(struct.pack(">2f", current_a, current_a)))

    def add_record(self, config: bytes, data: bytes) -> None:
        self.records.append((config, data))

    def read(self, function: int, address: int, count: int) -> list[int]:
        self.put(0x3000, len(self.records), min(len(self.records), _HELD), 0, 0)
        if address == 0x3200:
            block = self._file[self._position : self._position + 2 * (count - 3)]
            self.put(address, *divmod(self._position, 2**16), len(block), *as_words(block.ljust(244, b"\xff")))
            self._position += len(block)
        return super().read(function, address, count)

    def write(self, address: int, words: list[int]) -> None:
        if address != 0x3100:
            return super().write(address, words)
        files = {
            f"OSC{number:04}.{suffix}".encode(): content
            for number, record in list(enumerate(self.records, 1))[-_HELD:]
            for suffix, content in zip(("CFG", "DAT"), record, strict=True)
        }
        self._file, self._position = files.get(struct.pack(f">{len(words)}H", *words).rstrip(b"\0").upper(), b""), 0
