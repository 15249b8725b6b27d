"""A signal's last few samples, from which its changes are found whatever order they come in."""

from dataclasses import dataclass
from itertools import groupby
from typing import Any

from relaywatch_analysis.model.instant import SECOND

_REMEMBERED = 16
# Further back than this, a stamp is not out of order: the clock was set, or it is old news.
REORDER_NS = 30 * SECOND


@dataclass
class Seen:
    time_ns: int
    state: bool
    late_s: float | None
    """How long before its time it may have changed; None if that is only known from the sample before."""
    reported: bool = False


class History:
    def __init__(self, stored: list[list[Any]]) -> None:
        self.samples = [Seen(*each) for each in stored]

    def stored(self) -> list[list[Any]]:
        kept = self.samples[-_REMEMBERED:]
        # What came before the first is forgotten, so it must not look like a change.
        kept[0].reported |= len(kept) < len(self.samples)
        return [list(vars(each).values()) for each in kept]

    def holds(self, time_ns: int, state: bool) -> bool:
        return any((each.time_ns, each.state) == (time_ns, state) for each in self.samples)

    def is_long_past(self, time_ns: int) -> bool:
        return bool(self.samples) and time_ns < self.samples[-1].time_ns - REORDER_NS

    def restart(self, time_ns: int) -> None:
        """After a step of the clock, only the last state still means anything."""
        self.samples = [Seen(time_ns - REORDER_NS, self.samples[-1].state, None, reported=True)]

    def add(self, new: Seen) -> list[tuple[Seen, float]]:
        """The changes that are now known and were not before, each with its uncertainty."""
        self.samples = sorted([*self.samples, new], key=lambda each: each.time_ns)
        changes, before = [], None
        for _, same in groupby(self.samples, key=lambda each: each.state):
            run = list(same)
            first = run[0]
            if not any(each.reported for each in run) and (before or first.late_s is not None):
                since_s = (first.time_ns - before.time_ns) / SECOND if before else 0.0
                changes.append((first, since_s if first.late_s is None else first.late_s))
                first.reported = True
            before = run[-1]
        return changes
