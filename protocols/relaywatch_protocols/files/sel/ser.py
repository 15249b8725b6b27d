"""A terminal's capture of the sequential events recorder (SER) or the event history (HIS)."""

import re
from dataclasses import replace

from relaywatch_analysis.model.account import full_name
from relaywatch_analysis.model.event import LOG_GAP, OPERATE, PICKUP, TRIP, Event
from relaywatch_analysis.model.site import Relay, Site
from relaywatch_analysis.waveform.signal_events import logged_change, with_trips
from relaywatch_protocols import event_fields
from relaywatch_protocols.errors import InputError
from relaywatch_protocols.files.contents import Bundle, Contents
from relaywatch_protocols.files.event_log import LogBuilder
from relaywatch_protocols.files.text import decode, without_terminal_codes
from relaywatch_protocols.files.timestamps import evident_order, needs_order, parse_stamp

_HEADING = re.compile(r"(?im)^[ \t\x02\x0c]*#[ \t]+DATE[ \t]+TIME[ \t]+(ELEMENT[ \t]+STATE|EVENT)\b")
_TITLE = re.compile(r"(?i)(.*?)\s*\bDate:\s*(\S+)\s+Time:")
_ROW = re.compile(r"\d+\s+(\S*\d[/.-]\S+)\s+(\d\S*)\s+(\S.*)")


def detect(bundle: Bundle) -> bool:
    return bundle.suffix == "ser" or bool(_HEADING.search(without_terminal_codes(decode(bundle.data[:20_000]))))


def read(bundle: Bundle, site: Site) -> Contents:
    """A capture may hold several listings, each under its own relay's title."""
    text = without_terminal_codes(decode(bundle.data))
    if not _HEADING.search(text):
        raise InputError("no line is the heading `#  DATE  TIME  ELEMENT  STATE`")
    lines = [line.strip(" \t\x02\x03\x0c\x00") for line in text.split("\n")]
    dates = [match[1] for line in lines if (match := _ROW.fullmatch(line))]
    order = evident_order(dates + [match[2] for line in lines if (match := _TITLE.match(line[:200]))])
    log, device, listing = LogBuilder(), bundle.sender or bundle.stem, ""
    for number, line in enumerate(lines, 1):
        if title := _TITLE.match(line[:200]):
            device, listing = _device(title[1], "".join(lines[number : number + 1]), bundle, site), ""
        elif heading := _HEADING.match(line):
            listing = heading[1].upper()
        elif listing and line[:1].isdigit():
            try:
                if not (row := _ROW.fullmatch(line)):
                    raise InputError("it must give a row number, date, time and element")
                chosen = order or site.date_order_of(device)
                if not chosen and needs_order(row[1]):
                    log.warn(f"The date {row[1]} was read month first; if that is wrong, set `date_order: dmy`.")
                stamp = parse_stamp(f"{row[1]} {row[2]}", site.zone_of(device), chosen or "mdy")
                log.add(_event(stamp.time_ns, device, row[3], listing == "EVENT", site.relay(device)), stamp)
            except InputError as error:
                log.refuse(f"line {number}: {error}", device)
    contents = log.finished()
    contents.events = [
        event
        for device in dict.fromkeys(event.device for event in contents.events)
        for event in _with_trips([event for event in contents.events if event.device == device], contents.warnings)
    ]
    return contents


def _device(name: str, next_line: str, bundle: Bundle, site: Site) -> str:
    station, serial = [*re.split(r"(?i)\s*\b(?:Serial Number:|Time Source:)\s*", next_line[:200]), ""][:2]
    name, station = " ".join(name.split()), " ".join(station.split())
    relay = site.relay(full_name(station, name), station, name, serial, bundle.sender or "")
    return relay.id if relay else bundle.sender or full_name(station, name) or bundle.stem


def _event(time_ns: int, device: str, rest: str, is_history: bool, relay: Relay | None) -> Event:
    """A history's row is the trigger of a report, not a change of a signal. Nor are lines such as `Relay Enabled`."""
    words = rest.split()
    if is_history:
        summary = re.split(r" [-$\d]", " ".join(words))[0]
        return Event(time_ns, device, event_fields.parse_name(f"event report {summary}", "the event"))
    asserted = event_fields.STATES.get(words[-1].lower()) if len(words) > 1 else None
    if asserted is None:
        return Event(time_ns, device, event_fields.parse_name(rest, "the element"))
    return logged_change(time_ns, device, event_fields.parse_name(" ".join(words[:-1]), "the element"), asserted, relay)


def _with_trips(events: list[Event], warnings: list[str]) -> list[Event]:
    """The recorder logs only the signals on its list, so where no trip shows, none may have been on it."""
    kinds = {event.kind for event in events}
    if PICKUP in kinds and not kinds & {TRIP, OPERATE}:
        warnings.append(f"It shows no trip signal of {events[0].device}; if it has one, name it under `channels`.")
        events += [replace(event, kind=LOG_GAP, element=None) for event in events if event.kind == PICKUP]
    return with_trips(events, TRIP in kinds)
