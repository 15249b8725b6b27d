"""Waiting between attempts to reconnect."""

import asyncio
import random

_FIRST_S, _LONGEST_S = 0.25, 10.0


class Backoff:
    """Doubling, with jitter so that many clients do not return together."""

    def __init__(self) -> None:
        self._delay_s = _FIRST_S

    def reset(self) -> None:
        self._delay_s = _FIRST_S

    async def wait(self) -> None:
        await asyncio.sleep(self._delay_s * random.uniform(0.5, 1))
        self._delay_s = min(2 * self._delay_s, _LONGEST_S)
