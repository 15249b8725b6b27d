"""The DAT file, decoded by numpy. The `comtrade` package pads a short file with zeros and takes -1 for missing."""

import io
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from relaywatch_analysis.arrays import FloatArray
from relaywatch_protocols.errors import InputError
from relaywatch_protocols.files.comtrade.config import Config
from relaywatch_protocols.files.limits import MAX_SAMPLES
from relaywatch_protocols.files.text import decode

# Each binary type's sample, and the value that marks a missing one.
_BINARY = {"BINARY": ("<i2", -(2**15)), "BINARY32": ("<i4", -(2**31)), "FLOAT32": ("<f4", None)}
_MISSING_TEXT = 99999


@dataclass(frozen=True, eq=False)
class Samples:
    stamps: FloatArray
    analog: NDArray[Any]
    """A column for each channel."""
    status: NDArray[np.integer[Any]]
    bits_per_column: int
    missing: float | None
    warnings: list[str]


def parse_data(data: bytes, config: Config) -> Samples:
    """Whole rows only: a short file is never padded."""
    samples = _text(data, config) if config.data_type == "ASCII" else _binary(data, config)
    count, declared = len(samples.stamps), config.rates[-1][1]
    if count == 0:
        raise InputError("the DAT holds no whole sample")
    if count > MAX_SAMPLES:
        raise InputError(f"the DAT holds {count:,} samples, and the limit is {MAX_SAMPLES:,}")
    if count != declared:
        samples.warnings.append(f"The DAT holds {count:,} samples and the CFG declares {declared:,}; all were read.")
    return samples


def _binary(data: bytes, config: Config) -> Samples:
    sample, missing = _BINARY[config.data_type]
    words = (len(config.digital) + 15) // 16
    row = np.dtype([("n", "<u4"), ("t", "<u4"), ("a", sample, (len(config.analog),)), ("d", "<u2", (words,))])
    count = len(data) // row.itemsize
    while count and data[(count - 1) * row.itemsize : (count - 1) * row.itemsize + 8] == b"\x1a" * 8:
        count -= 1
    rows = np.frombuffer(data, row, count)
    head = rows[:2000]
    in_step = len(head) < 3 or np.mean(np.diff(head["n"].astype(np.int64)) == 1) > 0.9
    if not in_step and (count != config.rates[-1][1] or len(np.unique(head["n"])) > 1):
        raise InputError(
            f"the DAT's sample numbers do not run in order when it is read in the {row.itemsize}-byte rows that the CFG"
            " implies; it is damaged, compressed, or another record's"
        )
    rest = data[count * row.itemsize :].rstrip(b"\x1a\x00\r\n")
    warnings = [f"The DAT ends in part of a row ({len(rest)} bytes), which was left out."] if rest else []
    stamps = np.where(rows["t"] == 2**32 - 1, np.nan, rows["t"])
    return Samples(stamps, rows["a"], rows["d"], 16, missing, warnings)


def _text(data: bytes, config: Config) -> Samples:
    analog, width = len(config.analog), 2 + len(config.analog) + len(config.digital)
    text = decode(data).strip(" \t\n\x1a\x00")
    warnings = []
    body, _, last = text.rpartition("\n")
    if body and (
        last.count(",") < width - 1 or (last.count(",") == width - 1 and last.endswith(",") and config.digital)
    ):
        text = body
        warnings.append("The DAT ends in part of a row, which was left out.")
    table = _table(text, width) if text else np.zeros((0, width))
    status = np.asarray(np.nan_to_num(table[:, 2 + analog :]) != 0).view(np.uint8)
    # 1991 marks a missing sample with 999999, in a range that includes 99999.
    in_range = any(channel.cmax > _MISSING_TEXT for channel in config.analog)
    missing = 999999 if config.revision == 1991 else None if in_range else _MISSING_TEXT
    if config.revision > 1991 and any(channel.cmax == _MISSING_TEXT and channel.cmin >= 0 for channel in config.analog):
        missing = None
    return Samples(table[:, 1].astype(np.float64), table[:, 2 : 2 + analog], status, 1, missing, warnings)


def _table(text: str, width: int) -> NDArray[Any]:
    """Whole numbers are read fastest, then decimals; only a file with blank fields or faults goes line by line."""
    for dtype in (np.int32, np.float64):
        try:
            table = np.loadtxt(io.StringIO(text), dtype=dtype, delimiter=",", ndmin=2, comments=None)
        except ValueError:
            continue
        if table.shape[1] == width:
            return table
    rows = []
    for number, line in enumerate(text.split("\n"), 1):
        fields = [field.strip() for field in line.split(",")]
        if not any(fields):
            continue
        if len(fields) < width or any(fields[width:]):
            raise InputError(f"DAT line {number} has {len(fields)} fields, and the CFG implies {width}")
        try:
            rows.append(np.array([field or "nan" for field in fields[:width]], dtype=np.float64))
        except ValueError as error:
            raise InputError(f"DAT line {number}: {str(error)[:100]}") from None
    return np.array(rows).reshape(-1, width)
