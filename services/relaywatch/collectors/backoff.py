"""Waiting between attempts to reconnect."""

import asyncio
import random

_FIRST_S, _LONGEST_S = 0.25, 10.0


def stop_if_cancelled() -> None:
    """Before Python 3.12, `wait_for` inside a library swallows a cancellation that comes together with its result."""
    if (task := asyncio.current_task()) and task.cancelling():
        raise asyncio.CancelledError


class Backoff:
    """Doubling, with jitter so that many clients do not return together."""

    def __init__(self, longest_s: float = _LONGEST_S) -> None:
        self._longest_s = longest_s
        self._delay_s = _FIRST_S

    def reset(self) -> None:
        self._delay_s = _FIRST_S

    async def wait(self) -> None:
        stop_if_cancelled()
        await asyncio.sleep(self._delay_s * random.uniform(0.5, 1))
        self._delay_s = min(2 * self._delay_s, self._longest_s)
