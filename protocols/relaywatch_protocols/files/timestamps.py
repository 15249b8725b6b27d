"""Dates and times as relays, people and spreadsheets spell them."""

import re
from collections.abc import Iterable
from dataclasses import dataclass
from datetime import UTC, datetime, timedelta, timezone, tzinfo

from relaywatch_analysis.model.instant import SECOND, from_datetime, to_datetime
from relaywatch_analysis.model.site import DateOrder
from relaywatch_protocols.errors import InputError

_MONTHS = ("jan", "feb", "mar", "apr", "may", "jun", "jul", "aug", "sep", "oct", "nov", "dec")
_CLOCK = re.compile(
    r"(?<![\d:])(?P<h>\d{1,2}):(?P<m>\d{1,2})(?::(?P<s>\d{1,2})(?:[.,:](?P<fraction>\d*))?)?\s*(?P<half>[ap]\.?m\.?)?"
    r"\s*(?P<zone>z|(?:utc|gmt)?\s*[+-]\d{1,2}(?::?\d\d)?|utc|gmt)?$"
)
# What nearly every message holds.
_PLAIN = re.compile(r"20\d\d-\d\d-\d\dT\d\d:\d\d:\d\d\.\d{3,6}(Z|\+00:00)")
_COMPACT = re.compile(r"^(\d{4})(\d\d)(\d\d)[t _]?(\d\d)(\d\d)(\d\d)(?=\D|$)")
_EITHER_ORDER = re.compile(r"^\s*(\d{1,2})\s*([/.-])\s*(\d{1,2})\s*[/.-]\s*\d{2,4}")
_SPREADSHEET_EPOCH = datetime(1899, 12, 30, tzinfo=UTC)


@dataclass(frozen=True)
class Stamp:
    time_ns: int
    resolution_s: float
    repeated_hour: bool = False
    """It fell in the hour that occurs twice when summer time ends, and was taken as the first."""


def evident_order(texts: Iterable[str]) -> DateOrder | None:
    """The order that some date among these proves. Dates with dots are day first everywhere."""
    dotted = False
    for text in texts:
        if match := _EITHER_ORDER.match(text):
            if (int(match[1]) > 12) != (int(match[3]) > 12):
                return "dmy" if int(match[1]) > 12 else "mdy"
            dotted |= match[2] == "."
    return "dmy" if dotted else None


def needs_order(text: str) -> bool:
    match = _EITHER_ORDER.match(text)
    return match is not None and int(match[1]) != int(match[3])


def plain_stamp(text: str) -> Stamp | None:
    """The quick way, for ISO 8601 in UTC."""
    try:
        return Stamp(from_datetime(datetime.fromisoformat(text)), 0.001) if _PLAIN.fullmatch(text) else None
    except ValueError:
        return None


def parse_stamp(text: str, zone: tzinfo, order: DateOrder = "dmy") -> Stamp:
    """`zone` is that of a stamp that states no offset."""
    if plain := plain_stamp(text):
        return plain
    lowered = _COMPACT.sub(r"\1-\2-\3 \4:\5:\6", " ".join(text.lower().split()))
    try:
        if re.fullmatch(r"\d{5,19}([.,]\d+)?", lowered):
            stamp = _from_number(lowered, zone)
        elif clock := _CLOCK.search(lowered):
            stamp = _from_parts(_date(lowered[: clock.start()], order), clock, zone)
        else:
            raise ValueError("write it as 2026-08-09T07:41:06.279Z")
        if not -2e18 < stamp.time_ns < 9e18:
            raise ValueError("the year is out of range")
    except (ValueError, OverflowError) as error:
        raise InputError(f"{text.strip()[:60]!r} is not a date and time: {error}") from None
    return stamp


def clock_warnings(stamp: Stamp, zone: tzinfo) -> list[str]:
    """What is doubtful about a record's time."""
    warnings = []
    if stamp.repeated_hour:
        warnings.append(f"Its time falls where {zone} changes its clocks, and may be an hour out.")
    if (year := to_datetime(stamp.time_ns).year) < 1985:
        warnings.append(f"It is dated {year}: the device's clock was probably never set.")
    return warnings


def _date(text: str, order: DateOrder) -> tuple[int, int, int]:
    numbers = re.findall(r"\d+", text)
    named = [_MONTHS.index(word[:3]) + 1 for word in re.findall("[a-z]{3,}", text) if word[:3] in _MONTHS]
    if len(numbers) == 1 and len(numbers[0]) == 8:
        numbers = [numbers[0][:4], numbers[0][4:6], numbers[0][6:]]
    if named and len(numbers) == 2:
        day, year = numbers[::-1] if len(numbers[0]) == 4 else numbers
        month = str(named[0])
    elif len(numbers) != 3:
        raise ValueError("the date is missing or incomplete")
    elif len(numbers[0]) == 4:
        year, month, day = numbers
    else:
        day, month, year = numbers if order == "dmy" else (numbers[1], numbers[0], numbers[2])
    century = 0 if len(year) > 2 else 1900 if int(year) >= 70 else 2000
    return century + int(year), int(month), int(day)


def _from_parts(date: tuple[int, int, int], clock: re.Match[str], zone: tzinfo) -> Stamp:
    hour, second, fraction = int(clock["h"]), int(clock["s"] or 0), clock["fraction"] or ""
    if clock["half"] and hour <= 12:
        hour = hour % 12 + (12 if clock["half"][0] == "p" else 0)
    if clock["zone"]:
        digits = re.sub(r"\D", "", clock["zone"]) or "0"
        hours, minutes = (digits, "0") if len(digits) <= 2 else (digits[:-2], digits[-2:])
        zone = timezone((-1 if "-" in clock["zone"] else 1) * timedelta(hours=int(hours), minutes=int(minutes)))
    leap = second == 60
    moment = datetime(*date, hour, int(clock["m"]), second - leap, tzinfo=zone)
    time_ns = from_datetime(moment) + leap * SECOND + int(fraction[:9].ljust(9, "0"))
    resolution_s = 60.0 if clock["s"] is None else 10.0 ** -len(fraction)
    return Stamp(time_ns, resolution_s, moment.utcoffset() != moment.replace(fold=1).utcoffset())


def _from_number(text: str, zone: tzinfo) -> Stamp:
    """A spreadsheet's count of days, or Unix time in seconds, milliseconds, microseconds or nanoseconds."""
    whole, _, fraction = text.replace(",", ".").partition(".")
    if len(whole) == 5:
        moment = _SPREADSHEET_EPOCH + timedelta(milliseconds=round(float(f"{whole}.{fraction}") * 86_400_000))
        return Stamp(from_datetime(moment.replace(tzinfo=zone)), max(86_400 * 10.0 ** -len(fraction), 0.001))
    if len(whole) not in (10, 13, 16, 19):
        raise ValueError("a Unix time has 10, 13, 16 or 19 digits")
    return Stamp(int((whole + fraction).ljust(19, "0")[:19]), 10.0 ** (10 - len(whole) - len(fraction)))
