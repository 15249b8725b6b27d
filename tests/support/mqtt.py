"""Publishers. The Sparkplug encoder is written from the field numbers, and shares nothing with the decoder."""

import json
import struct

from paho.mqtt import publish

from relaywatch_analysis.model.instant import to_datetime


def send(port, *messages, site="riverside", **options):
    """Each is (device/kind, payload); with no `site`, (topic, payload)."""
    batch = [(f"relaywatch/{site}/{topic}" if site else topic, payload, 1, False) for topic, payload in messages]
    publish.multiple(batch, hostname="127.0.0.1", port=port, **options)


def as_messages(events):
    def fields(e):
        return {
            "time": to_datetime(e.time_ns).isoformat(),
            "kind": e.kind,
            "element": e.element,
            "current_a": e.current_a,
        }

    return [(f"{event.device}/event", json.dumps(fields(event))) for event in events]


def _varint(number):
    return bytes([number]) if number < 128 else bytes([number & 127 | 128]) + _varint(number >> 7)


def _fields(*pairs):
    encoded = b""
    for number, value in pairs:
        if isinstance(value, float):
            encoded += _varint(number << 3 | 5) + struct.pack("<f", value)
        elif isinstance(value, int):
            encoded += _varint(number << 3) + _varint(value)
        elif value is not None:
            data = value.encode() if isinstance(value, str) else value
            encoded += _varint(number << 3 | 2) + _varint(len(data)) + data
    return encoded


def metric(name, value, *, alias=None, ms=None, datatype=None, quality=None, file=None):
    """`file` is (name, part or None, whole size, MD5)."""
    about = file and _fields((1, file[1] is not None), (3, file[2]), (4, file[1]), (5, file[0]), (7, file[3]))
    properties = None if quality is None else _fields((1, "Quality"), (2, _fields((1, 3), (3, quality))))
    place = {bool: 14, int: 10, float: 12, str: 15, bytes: 16}[type(value)]
    return _fields((1, name), (2, alias), (3, ms), (4, datatype), (8, about), (9, properties), (place, value))


def sparkplug(ms, seq, *metrics):
    return _fields((1, ms), *((2, each) for each in metrics), (3, seq))
