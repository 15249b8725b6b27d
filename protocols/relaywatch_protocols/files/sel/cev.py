"""The compressed event report, CEV: rows of labels and values, the samples, and then the settings as text."""

import csv
import re
from dataclasses import dataclass
from itertools import pairwise

import numpy as np
from numpy.typing import NDArray

from relaywatch_analysis.arrays import FloatArray
from relaywatch_analysis.model.account import full_name
from relaywatch_analysis.model.instant import to_ns
from relaywatch_analysis.model.record import AnalogChannel, DigitalChannel, Record
from relaywatch_analysis.model.site import Site
from relaywatch_protocols.errors import InputError
from relaywatch_protocols.files.contents import Bundle, Contents
from relaywatch_protocols.files.limits import MAX_CHANNELS, MAX_SAMPLES
from relaywatch_protocols.files.sel.account import with_account
from relaywatch_protocols.files.sel.settings_text import Values, number, parse_values
from relaywatch_protocols.files.text import decode, encoding_of
from relaywatch_protocols.files.timestamps import clock_warnings, parse_stamp

_TIME = ("YEAR", "MONTH", "DAY", "HOUR", "MIN", "SEC", "MSEC")
_CHECKSUM = re.compile(r'"([0-9A-Fa-f]{4})"$')
_NAME_AND_UNIT = re.compile(r"(.*?)\s*\((\w+)\)")


@dataclass(frozen=True)
class _Row:
    line: int
    cells: list[str]
    damaged: bool


def detect(bundle: Bundle) -> bool:
    return bundle.suffix == "cev" or bool(re.search(r'"MONTH_?","DAY_?","YEAR', decode(bundle.data[:2000])))


def read(bundle: Bundle, site: Site) -> Contents:
    body, settings = [*re.split(r'(?m)^"SETTINGS".*$', decode(bundle.data), maxsplit=1), ""][:2]
    rows = _rows(body, encoding_of(bundle.data))
    at = next((i for i, row in enumerate(rows) if "TRIG" in row.cells), None)
    if at is None:
        raise InputError("no row names the channels (the one with TRIG); it is cut short, or not a CEV")
    summary, warnings = _summary(rows[:at]), _checksum_warnings(rows)
    values = parse_values(settings, summary.get("GROUP")) | summary
    mark = rows[at].cells.index("TRIG")
    labels, bits = rows[at].cells[:mark], " ".join(rows[at].cells[mark + 1 :]).split()
    if len(labels) + len(bits) > MAX_CHANNELS or len(rows) > MAX_SAMPLES:
        raise InputError(f"it holds more than {MAX_CHANNELS:,} channels or {MAX_SAMPLES:,} samples")
    samples = _whole(rows[at + 1 :], mark, warnings)
    nominal_hz, step_s = _timing(values, len(samples), warnings)
    table, status = _analog(samples, mark), _status(samples, mark + 1, (len(bits) + 7) // 8)

    firmware = values.get("FID", "")
    station = values.get("SID") or values.get("TID", "")
    own = values.get("RID", "")
    names = (firmware, full_name(station, own), station, own, values.get("SER_NUM", ""), bundle.sender or "")
    trigger_ns = _trigger_ns(values, site, names, warnings)
    record = Record(
        file=bundle.name,
        identity=bundle.identity(),
        station=station,
        device=firmware,
        start_ns=trigger_ns - to_ns(_trigger_row(samples, mark, warnings) * step_s),
        frequency_hz=nominal_hz,
        time_s=np.arange(len(samples), dtype=np.float64) * step_s,
        analog=tuple(_channel(label, table[:, index], values) for index, label in enumerate(labels)),
        digital=tuple(DigitalChannel(name, status[:, i // 8], 7 - i % 8) for i, name in enumerate(bits) if name != "*"),
        sender=bundle.sender,
        warnings=tuple(warnings),
    )
    return Contents(records=[with_account(record, values, site)])


def _rows(body: str, encoding: str) -> list[_Row]:
    """Each row ends in the 16-bit sum of the bytes before that field. A terminal's prompts and echoes have none."""
    rows = []
    for line, text in enumerate(body.split("\n"), 1):
        text = text.strip("\x02\x03\x00\x1a \t") if text.lstrip()[:1] in '"\x02\x03' else text.rstrip()
        if "," not in text:
            continue
        checksum = _CHECKSUM.search(text)
        content = text[: checksum.start()] if checksum else text + ","
        damaged = not checksum or int(checksum[1], 16) not in (
            sum(content.encode(each, "replace")) % 2**16 for each in (encoding, "cp1252")
        )
        try:
            cells = next(csv.reader([content.replace("\x00", "")]))[:-1]
        except csv.Error as error:
            raise InputError(f"line {line}: {error}") from None
        rows.append(_Row(line, [cell.strip() for cell in cells], damaged))
    return rows


def _checksum_warnings(rows: list[_Row]) -> list[str]:
    lines = [str(row.line) for row in rows if row.damaged]
    if not lines:
        return []
    where = f"line{'s' * (len(lines) > 1)} {', '.join(lines[:5])}" + (
        f" and {len(lines) - 5:,} more" * (len(lines) > 5)
    )
    return [f"The checksum fails on {where}, so it was edited or damaged; it was read as it stands."]


def _summary(rows: list[_Row]) -> Values:
    values: Values = {}
    for labels, row in pairwise(rows):
        if labels.cells[:1] == ["FID"] or {"MONTH", "MONTH_", "SAM/CYC_A"} & set(labels.cells):
            values |= {name.upper().rstrip("_"): value for name, value in zip(labels.cells, row.cells, strict=False)}
    return values


def _whole(rows: list[_Row], mark: int, warnings: list[str]) -> list[_Row]:
    if rows and rows[-1].damaged and len(rows[-1].cells) <= mark + 1 + (len(rows) > 1 and not rows[-2].damaged):
        rows = rows[:-1]
        warnings.append("Its last row is incomplete, and was left out.")
    for row in rows:
        if len(row.cells) <= mark:
            raise InputError(f"line {row.line} has {len(row.cells)} fields, and the channel row implies {mark + 2}")
    if not rows:
        raise InputError("it holds no whole sample")
    return rows


def _timing(values: Values, count: int, warnings: list[str]) -> tuple[float, float]:
    """The relay samples in step with the frequency that it measured. The 551 has no summary row, and does not say."""
    measured_hz = number(values, "FREQ") or 0
    nominal_hz = number(values, "NFREQ", "FNOM") or (50 if 40 < measured_hz < 55 else 60)
    per_cycle = number(values, "SAM/CYC_A")
    if per_cycle is None:
        per_cycle = 4
        warnings.append(f"It states no sample rate, and was read at 4 samples a cycle and {nominal_hz:g} Hz.")
        values["SAM/CYC_A"] = "4"
    if not (1 <= per_cycle <= 10_000 and 10 <= nominal_hz <= 400):
        raise InputError(f"its summary gives {per_cycle:g} samples a cycle at {nominal_hz:g} Hz, which cannot be")
    declared = round(per_cycle * (number(values, "NUM_OF_CYC") or 0))
    if declared and declared != count:
        warnings.append(f"It holds {count:,} samples and declares {declared:,}; all were read.")
    off_nominal = 0.005 < abs(measured_hz / nominal_hz - 1) < 0.2
    return nominal_hz, 1 / (per_cycle * (measured_hz if off_nominal else nominal_hz))


def _analog(rows: list[_Row], count: int) -> FloatArray:
    table = np.empty((len(rows), count))
    for index, row in enumerate(rows):
        try:
            table[index] = [float(cell) if cell.strip("$.*") else np.nan for cell in row.cells[:count]]
        except ValueError as error:
            raise InputError(f"line {row.line}: {str(error)[:100]}") from None
    return table


def _status(rows: list[_Row], column: int, width: int) -> NDArray[np.uint8]:
    """Bits may be sampled less often than currents; a row without them keeps the last."""
    table = np.zeros((len(rows), width), dtype=np.uint8)
    seen = False
    for index, row in enumerate(rows):
        text = "".join(row.cells[column:])
        if not text:
            table[index] = table[index - 1]
            continue
        if not re.fullmatch("[0-9A-Fa-f]*", text) or len(text) + len(text) % 2 < 2 * width:
            raise InputError(f"line {row.line}: its status bits must be {2 * width} hex digits, not {text[:20]!r}…")
        table[index if seen else 0 : index + 1] = list(bytes.fromhex(text[: 2 * width].ljust(2 * width, "0")))
        seen = True
    return table


def _trigger_ns(values: Values, site: Site, names: tuple[str, ...], warnings: list[str]) -> int:
    if not all(values.get(name, "").isdecimal() for name in _TIME):
        raise InputError(f"its time row must give {', '.join(_TIME)} as whole numbers")
    year, month, day, hour, minute, second, ms = (values[name] for name in _TIME)
    zone = site.zone_of(*names)
    stamp = parse_stamp(f"{day}/{month}/{year:0>2} {hour}:{minute}:{second}.{ms:0>3}", zone)
    warnings += clock_warnings(stamp, zone)
    return stamp.time_ns


def _trigger_row(rows: list[_Row], mark: int, warnings: list[str]) -> int:
    """The mark of the highest current replaces the trigger's where they coincide."""
    for sign in ">*":
        for index, row in enumerate(rows):
            if sign in row.cells[mark]:
                return index
    warnings.append("No row is marked as the trigger, so its times may be late by the length of its pre-fault part.")
    return 0


def _channel(label: str, column: FloatArray, values: Values) -> AnalogChannel:
    name, unit = match.groups() if (match := _NAME_AND_UNIT.fullmatch(label)) else (label, "")
    if values.get("PRIM_VAL", "YES").upper() != "NO":
        return AnalogChannel(name, column, unit, side="primary")
    ratio = number(values, f"CTR_{name}", f"PTR_{name}")
    return AnalogChannel(name, column, unit, primary=ratio, secondary=1.0, side="secondary")
