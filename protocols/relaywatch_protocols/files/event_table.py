"""Event logs as tables: CSV with any separator, title rows and column names."""

import csv
import io
import re
from collections.abc import Iterable
from dataclasses import dataclass, replace

from relaywatch_analysis.model.event import LOG_GAP, Event
from relaywatch_analysis.model.site import DateOrder, Site
from relaywatch_protocols import event_fields
from relaywatch_protocols.errors import InputError
from relaywatch_protocols.files.contents import Bundle, Contents
from relaywatch_protocols.files.text import decode
from relaywatch_protocols.files.timestamps import Stamp, evident_order, needs_order, parse_stamp

# Headings, in lower case with only their letters and digits, best first.
COLUMNS = {
    "time": ("time", "timeutc", "timestamp", "timestamputc", "datetime", "dateandtime", "eventtime", "localtime"),
    "date": ("date", "eventdate"),
    "ms": ("ms", "msec", "millisecond", "milliseconds"),
    "device": ("device", "relay", "ied", "devicename", "deviceid", "relayid", "relayname", "source", "bay"),
    "kind": ("kind", "event", "eventtype", "type", "action"),
    "element": ("element", "function", "stage", "protection"),
    "current_a": ("currenta", "current", "amps", "ia", "faultcurrent", "faultcurrenta"),
    "current_ka": ("currentka", "ika", "faultcurrentka"),
}
_REQUIRED = ("time", "device", "kind")
_SEPARATORS = ",;\t|"
_TITLE_ROWS = 30
_MOST_REFUSALS = 20


@dataclass(frozen=True)
class Row:
    line: int
    cells: list[str]


def detect(bundle: Bundle) -> bool:
    return bundle.suffix in ("csv", "tsv") or _separator(decode(bundle.data[:20_000])) is not None


def read(bundle: Bundle, site: Site) -> Contents:
    text = decode(bundle.data)
    separator = _separator(text)
    if separator is None:
        raise InputError(f"none of its first {_TITLE_ROWS} lines is a header with the columns time, device and kind")
    reader = csv.reader(io.StringIO(text), delimiter=separator, skipinitialspace=True)
    try:
        rows = [Row(reader.line_num, cells) for cells in reader]
    except csv.Error as error:
        raise InputError(f"line {reader.line_num}: {error}") from None
    return read_rows(rows, site, separator)


def read_rows(rows: list[Row], site: Site, separator: str = "") -> Contents:
    """Read a table's rows, header included. A row that cannot be read is refused alone, and leaves a gap in the log."""
    start = next((i for i, row in enumerate(rows[:_TITLE_ROWS]) if _columns(row.cells)), None)
    if start is None:
        raise InputError(f"none of its first {_TITLE_ROWS} rows is a header with the columns time, device and kind")
    columns, width = _columns(rows[start].cells), len(rows[start].cells)
    body = [row for row in rows[start + 1 :] if _is_data(row.cells)]
    fields = [{name: row.cells[i].strip() for name, i in columns.items() if i < len(row.cells)} for row in body]
    times = [_time_text(row) for row in fields]
    order = evident_order(times)
    comma = _has_decimal_commas(times, (row.get("current_a", row.get("current_ka", "")) for row in fields), separator)

    contents, stamps, gaps = Contents(), [], []
    for row, cells, time_text in zip(body, fields, times, strict=True):
        device = cells.get("device", "")
        try:
            if any(cell.strip() for cell in row.cells[width:]) or any("\n" in cell for cell in cells.values()):
                raise InputError(f"its cells do not fit the header's {width} columns; check its quotes and separators")
            chosen = order or site.date_order_of(device) or _guess_order(time_text, contents.warnings)
            stamp = parse_stamp(time_text, site.zone_of(device), chosen)
            event = Event(
                time_ns=stamp.time_ns,
                device=event_fields.parse_name(device, "device"),
                kind=event_fields.parse_kind(cells.get("kind", "")),
                element=event_fields.parse_element(cells.get("element", "")),
            )
        except InputError as error:
            contents.refused.append(f"line {row.line}: {error}")
            gaps.append((len(contents.events), device if site.relay(device) else ""))
            continue
        try:
            unit_a = 1.0 if "current_a" in columns else 1000.0
            text = cells.get("current_a", cells.get("current_ka", ""))
            event = replace(event, current_a=event_fields.parse_current_a(text, decimal_comma=comma, unit_a=unit_a))
        except InputError as error:
            contents.refused.append(f"line {row.line}: {error}; the event was kept without it")
        contents.events.append(event)
        stamps.append(stamp)
    return _finished(contents, stamps, gaps)


def _finished(contents: Contents, stamps: list[Stamp], gaps: list[tuple[int, str]]) -> Contents:
    if len(contents.refused) > _MOST_REFUSALS:
        contents.refused[_MOST_REFUSALS:] = [f"and {len(contents.refused) - _MOST_REFUSALS:,} more rows"]
    if not stamps:
        if contents.refused:
            raise InputError(f"no row can be read; {contents.refused[0]}")
        contents.warnings.append("It has a header and no events.")
        return contents
    if coarse_s := event_fields.uncertainty_s(stamps):
        contents.events = [replace(event, uncertainty_s=coarse_s) for event in contents.events]
        contents.warnings.append(f"Its time stamps are only good to {coarse_s:g} s; export it with milliseconds.")
    if any(stamp.repeated_hour for stamp in stamps):
        contents.warnings.append(
            "Some times fall where the site's time zone changes its clocks, and may be an hour out."
        )
    beside = {(min(max(i, 0), len(stamps) - 1), device) for index, device in gaps for i in (index - 1, index)}
    contents.events += [Event(stamps[index].time_ns, device, LOG_GAP) for index, device in sorted(beside)]
    return contents


def _columns(cells: list[str]) -> dict[str, int]:
    """Where each field is, if this row is a header."""
    headings = [re.sub(r"[\W_]", "", cell.lower()) for cell in cells]
    found = {
        field: headings.index(name)
        for field, names in COLUMNS.items()
        if (name := next((name for name in names if name in headings), None))
    }
    return found if all(field in found for field in _REQUIRED) else {}


def _separator(text: str) -> str | None:
    for line in text[:20_000].split("\n")[:_TITLE_ROWS]:
        for separator in _SEPARATORS:
            if _columns(line.split(separator)):
                return separator
    return None


def _is_data(cells: list[str]) -> bool:
    """Not a blank row, a comment, or the header again where exports were joined."""
    if not any(cell.strip() for cell in cells) or cells[0].lstrip().startswith("#"):
        return False
    return any(cell[:1].isdigit() for cell in cells) or not _columns(cells)


def _time_text(cells: dict[str, str]) -> str:
    text = cells.get("time", "")
    if re.fullmatch(r"\d{1,2}:[\d:.,]+.{0,10}", text):
        text = f"{cells.get('date', '').split(' 00:00')[0]} {text}".strip()
    if cells.get("ms", "").isdigit() and re.search(r":\d\d:\d\d$", text):
        text += f".{cells['ms']:0>3}"
    return text


def _guess_order(text: str, warnings: list[str]) -> DateOrder:
    order: DateOrder = "mdy" if re.search(r"[ap]m\b", text, re.I) else "dmy"
    if needs_order(text) and not warnings:
        first, other = ("month", "dmy") if order == "mdy" else ("day", "mdy")
        warnings.append(f"The date in {text!r} was read {first} first; if that is wrong, set `date_order: {other}`.")
    return order


def _has_decimal_commas(times: list[str], currents: Iterable[str], separator: str) -> bool:
    for text in currents:
        if match := re.search(r"([.,])(\d{1,2}|\d{4,})\D*$", text):
            return match[1] == ","
    return separator == ";" or any(re.search(r":\d\d,\d", text) for text in times)
