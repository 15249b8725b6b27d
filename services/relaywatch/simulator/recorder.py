"""A simulated relay's disturbance record: binary COMTRADE 2013, zipped."""

import io
import zipfile
from datetime import datetime, timedelta

import numpy as np

from relaywatch.simulator.fault import INCEPTION, Response
from relaywatch.simulator.nangkhor import BAYS
from relaywatch.simulator.relay import FREQUENCY_HZ, STEP_S

# Each status channel, with the change that raises it and the one that lowers it.
_STATUS = {"PICKUP": ("pickup", "dropout"), "TRIP": ("trip", "dropout"), "CB OPEN": ("breaker_open", None)}


def zipped_record(name: str, response: Response, start: datetime) -> bytes:
    """`start` is in UTC."""
    primary, secondary = BAYS[name].ct
    count = response.phases_a.shape[1]
    gain = float(np.abs(response.phases_a).max()) / 32000
    rows = np.zeros(count, dtype=[("n", "<u4"), ("t", "<u4"), ("analog", "<i2", 3), ("status", "<u2")])
    rows["n"], rows["t"] = np.arange(1, count + 1), np.arange(count) * round(STEP_S * 1e6)
    rows["analog"] = np.round(response.phases_a.T / gain)
    for change in response.changes:
        for bit, (raises, lowers) in enumerate(_STATUS.values()):
            if change.kind == raises:
                rows["status"][change.sample :] |= 1 << bit
            elif change.kind == lowers:
                rows["status"][change.sample :] &= 0xFFFF ^ (1 << bit)
    config = [
        f"Nangkhor (simulated),{name},2013",
        "6,3A,3D",
        *(f"{n},I{p},{p},,A,{gain!r},0,0,-32767,32767,{primary},{secondary},P" for n, p in enumerate("ABC", 1)),
        *(f"{n},{channel},,,0" for n, channel in enumerate(_STATUS, 1)),
        str(FREQUENCY_HZ),
        "1",
        f"{1 / STEP_S:g},{count}",
        *(f"{moment:%d/%m/%Y,%H:%M:%S.%f}" for moment in (start, start + timedelta(seconds=INCEPTION * STEP_S))),
        *("BINARY", "1", "0,0", "0,0", ""),
    ]
    buffer = io.BytesIO()
    with zipfile.ZipFile(buffer, "w", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr(f"{name}.cfg", "\r\n".join(config))
        archive.writestr(f"{name}.dat", rows.tobytes())
    return buffer.getvalue()
