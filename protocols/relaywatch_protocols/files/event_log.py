"""Collect a log's events row by row. A row that cannot be read is refused alone, and leaves a gap in the log."""

from dataclasses import replace

from relaywatch_analysis.model.event import LOG_GAP, Event
from relaywatch_protocols import event_fields
from relaywatch_protocols.errors import InputError
from relaywatch_protocols.files.contents import Contents
from relaywatch_protocols.files.timestamps import Stamp

_MOST_REFUSALS = 20


class LogBuilder:
    def __init__(self) -> None:
        self._contents = Contents()
        self._stamps: list[Stamp] = []
        self._gaps: list[tuple[int, str]] = []
        self._topics: set[str] = set()

    def add(self, event: Event, stamp: Stamp) -> None:
        self._contents.events.append(event)
        self._stamps.append(stamp)

    def refuse(self, reason: str, gap_of: str | None = None) -> None:
        """`gap_of` is the device whose event is lost, or empty for any; None where the event itself was kept."""
        self._contents.refused.append(reason)
        if gap_of is not None:
            self._gaps.append((len(self._stamps), gap_of))

    def warn(self, warning: str) -> None:
        """Of warnings that begin alike, only the first is kept."""
        if warning[:8] not in self._topics:
            self._topics.add(warning[:8])
            self._contents.warnings.append(warning)

    def finished(self) -> Contents:
        contents, stamps = self._contents, self._stamps
        if len(contents.refused) > _MOST_REFUSALS:
            contents.refused[_MOST_REFUSALS:] = [f"and {len(contents.refused) - _MOST_REFUSALS:,} more rows"]
        if not stamps:
            if contents.refused:
                raise InputError(f"no row can be read; {contents.refused[0]}")
            self.warn("It has a header and no events.")
            return contents
        if coarse_s := event_fields.uncertainty_s(stamps):
            contents.events = [replace(event, uncertainty_s=coarse_s) for event in contents.events]
            self.warn(f"Its time stamps are only good to {coarse_s:g} s; export it with milliseconds.")
        if any(stamp.repeated_hour for stamp in stamps):
            self.warn("Some times fall where the site's time zone changes its clocks, and may be an hour out.")
        beside = {(min(max(i, 0), len(stamps) - 1), device) for index, device in self._gaps for i in (index - 1, index)}
        contents.events += [Event(stamps[index].time_ns, device, LOG_GAP) for index, device in sorted(beside)]
        return contents
