"""The topics `relaywatch/<site>/<device>/<kind>`, and what their payloads mean."""

import json
import math
import re
from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass, field, replace
from typing import Any, TypeVar

from relaywatch_analysis.model.event import LOG_GAP, LONGEST_GAP_S, OPERATE, TRIP, Event, Measurement
from relaywatch_analysis.model.site import Site
from relaywatch_protocols import event_fields
from relaywatch_protocols.errors import InputError
from relaywatch_protocols.files.text import decode
from relaywatch_protocols.files.timestamps import Stamp, evident_order, parse_stamp

_Item = TypeVar("_Item")


@dataclass
class Decoded:
    device: str
    events: list[Event] = field(default_factory=list)
    measurements: list[Measurement] = field(default_factory=list)
    record_name: str | None = None
    """Set when the payload is a record: a file name with the suffix that its content calls for."""
    refused: list[str] = field(default_factory=list)


def topics_of(site: Site) -> list[str]:
    return [f"relaywatch/{site.site}/+/{kind}" for kind in ("event", "measurement", "record")]


def log_gaps(device: str, payload: bytes, received_ns: int, site: Site) -> list[Event]:
    """Where the events of an unreadable payload may lie: at any time that it names, or shortly before it came."""
    operators = [relay.id for relay in site.relays_of_breaker(device)]
    device = operators[0] if operators else device if site.relay(device) else ""
    gaps = [Event(received_ns, device, LOG_GAP, uncertainty_s=LONGEST_GAP_S)]
    for text in re.findall(r'"time" *: *"([^"]{10,40})"', decode(payload[:100_000]), re.I)[:100]:
        with suppress(InputError):
            gaps.append(Event(_stamp({"time": text}, device, site).time_ns, device, LOG_GAP))
    return gaps


def decode_message(topic: str, payload: bytes, site: Site) -> Decoded:
    """One bad item of a list is refused alone."""
    *_, device, kind = ["", *topic.split("/")]
    decoded = Decoded(device)
    if kind == "event":
        decoded.events = _each(payload, lambda fields: _event(fields, device, site), decoded.refused)
    elif kind == "measurement":
        decoded.measurements = _each(payload, lambda fields: _measurement(fields, device, site), decoded.refused)
    elif kind == "record":
        decoded.record_name = f"{device}.{'zip' if payload.startswith(b'PK') else 'cff'}"
    else:
        decoded.refused.append("the topic must end in event, measurement or record")
    return decoded


def _each(payload: bytes, parse: Callable[[dict[str, Any]], _Item], refused: list[str]) -> list[_Item]:
    try:
        document = json.loads(decode(payload))
    except (ValueError, RecursionError) as error:
        refused.append(f"the payload is not JSON: {error}")
        return []
    items = []
    for number, item in enumerate(document if isinstance(document, list) else [document], 1):
        try:
            if not isinstance(item, dict):
                raise InputError("a JSON object was expected")
            items.append(parse({key.strip().lower(): value for key, value in item.items()}))
        except InputError as error:
            refused.append(f"item {number}: {error}" if isinstance(document, list) else str(error))
    refused[20:] = [f"and {len(refused) - 20:,} more items"] if len(refused) > 20 else []
    return items


def _text(fields: dict[str, Any], name: str) -> str:
    value = fields.get(name)
    if isinstance(value, dict | list | bool):
        raise InputError(f"{name} must be text or a number")
    return "" if value is None else str(value)


def _stamp(fields: dict[str, Any], device: str, site: Site) -> Stamp:
    text = event_fields.parse_name(_text(fields, "time"), "time")
    return parse_stamp(text, site.zone_of(device), evident_order([text]) or site.date_order_of(device) or "dmy")


def _event(fields: dict[str, Any], topic_device: str, site: Site) -> Event:
    device = event_fields.parse_name(_text(fields, "device") or topic_device, "device")
    texts = {name: _text(fields, name) for name in ("kind", "element")} | {"state": str(fields.get("state", ""))}
    event = event_fields.parse_event(_stamp(fields, device, site).time_ns, device, texts, site)
    kind = TRIP if event.kind == OPERATE else event.kind
    return replace(event, kind=kind, current_a=event_fields.parse_current_a(_text(fields, "current_a")))


def _measurement(fields: dict[str, Any], topic_device: str, site: Site) -> Measurement:
    device = event_fields.parse_name(_text(fields, "device") or topic_device, "device")
    values = {
        event_fields.parse_name(name, "a quantity's name"): float(value)
        for name, value in fields.items()
        if name not in ("time", "device")
        and isinstance(value, int | float)
        and abs(value) < 1e18
        and math.isfinite(value)
    }
    if not values:
        raise InputError("it holds no numeric quantity, such as ia_a")
    return Measurement(_stamp(fields, device, site).time_ns, device, values)
