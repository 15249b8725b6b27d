"""When a record starts, and when each sample was taken."""

import re
from datetime import timedelta, timezone, tzinfo

import numpy as np

from relaywatch_analysis.arrays import FloatArray
from relaywatch_analysis.model.site import DateOrder
from relaywatch_protocols.errors import InputError
from relaywatch_protocols.files.comtrade.config import Config
from relaywatch_protocols.files.timestamps import clock_warnings, evident_order, needs_order, parse_stamp


def start_ns(config: Config, zone: tzinfo, order: DateOrder | None, warnings: list[str]) -> int:
    """Dates are day first from 1999 and month first before, unless the date itself or the site file says otherwise."""
    if code := re.fullmatch(r"([+-]?)(\d|1[0-4]|0\d)(?:h([0-5]?\d))?", config.time_code, re.I):
        zone = timezone(int(code[1] + "1") * timedelta(hours=int(code[2]), minutes=int(code[3] or 0)))
    settled = evident_order([config.start, config.trigger]) or order
    try:
        stamp = parse_stamp(config.start, zone, settled or ("mdy" if config.revision == 1991 else "dmy"))
    except InputError as error:
        raise InputError(f"CFG line {config.start_line}: {error}") from None
    if not settled and needs_order(config.start):
        first, other, setting = ("month", "day", "dmy") if config.revision == 1991 else ("day", "month", "mdy")
        warnings.append(
            f"The date {config.start.split(',')[0]} was read {first} first, as COMTRADE {config.revision} has it;"
            f" if this relay writes the {other} first, set `date_order: {setting}`."
        )
    warnings += clock_warnings(stamp, zone)
    return stamp.time_ns


def time_axis_s(config: Config, stamps: FloatArray) -> FloatArray:
    """By the rate table, unless there is none or the time stamps agree with its rates but show gaps."""
    stamped_s = (stamps - stamps[0]) * config.stamp_unit_s
    stamped_steps_s = np.diff(stamped_s)
    rising = bool((stamped_steps_s > 0).all()) and bool(np.isfinite(stamped_s[-1]))
    if not all(1e-3 < rate < 1e10 for rate, _ in config.rates):
        if not rising:
            sample = int(np.argmin(stamped_steps_s > 0)) + 2 if len(stamps) > 1 else 1
            raise InputError(f"the CFG gives no sample rate, and the DAT's time stamp does not rise at sample {sample}")
        return _within_reason(stamped_s)
    rates, lasts = np.array(config.rates, dtype=np.float64).T
    if (np.diff(lasts) <= 0).any():
        # Some recorders give each rate's count of samples rather than its last sample.
        lasts = np.cumsum(lasts)
    segment = np.minimum(np.searchsorted(lasts, np.arange(2, len(stamps) + 1)), len(rates) - 1)
    steps_s = 1 / rates[segment]
    if rising and len(steps_s):
        agree = np.abs(stamped_steps_s - steps_s) < 0.1 * steps_s
        if agree.mean() > 0.9 and np.abs(stamped_steps_s - steps_s).max() > 0.9 * steps_s.min():
            return _within_reason(stamped_s)
    if len(rates) == 1:
        return _within_reason(np.arange(len(stamps)) / rates[0])
    return _within_reason(np.concatenate([[0.0], np.cumsum(steps_s)]))


def _within_reason(time_s: FloatArray) -> FloatArray:
    if time_s[-1] > 366 * 86_400:
        raise InputError("its sample rate or time stamps make it more than a year long")
    return time_s
