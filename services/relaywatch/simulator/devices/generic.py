"""The demo's relay, which has a ring of event slots."""

from datetime import UTC, datetime

from relaywatch.simulator.devices.base import Device
from relaywatch.simulator.relay import Change

_CLOCK, _COUNTER, _LOG, _SLOTS, _SLOT_SIZE = 97, 100, 110, 32, 6
_CODES: list[tuple[str, str | None]] = [(kind, e) for e in ("51P", "51N") for kind in ("pickup", "dropout", "trip")]
_CODES += [("breaker_open", None), ("breaker_closed", None)]


class Generic(Device):
    def __init__(self) -> None:
        super().__init__()
        self.put(0, *[0] * (_LOG + _SLOTS * _SLOT_SIZE))

    def measure(self, current_a: float) -> None:
        self.put(0, *divmod(round(current_a * 10), 2**16) * 3, current_a > 0)

    def read(self, function: int, address: int, count: int) -> list[int]:
        now = datetime.now(UTC)
        self.put(_CLOCK, *divmod(int(now.timestamp()), 2**16), now.microsecond // 1000)
        return super().read(function, address, count)

    def log(self, time: datetime, change: Change) -> None:
        self.put(
            _LOG + self.words[_COUNTER] % _SLOTS * _SLOT_SIZE,
            1 + _CODES.index((change.kind, change.element)),
            *divmod(int(time.timestamp()), 2**16),
            time.microsecond // 1000,
            *divmod(round((change.current_a or 0) * 10), 2**16),
        )
        self.words[_COUNTER] = (self.words[_COUNTER] + 1) % 2**16
