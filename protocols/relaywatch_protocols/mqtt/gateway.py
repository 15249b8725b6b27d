"""JSON from a gateway such as Telegraf, by the paths that the site file gives."""

import json
from dataclasses import replace
from typing import Any

from relaywatch_analysis.model.links import GatewayLink
from relaywatch_analysis.model.site import Site
from relaywatch_protocols import event_fields
from relaywatch_protocols.errors import InputError
from relaywatch_protocols.harvest import Cursor, Harvest
from relaywatch_protocols.mqtt.payloads import device_stamp, log_gaps, parse_json
from relaywatch_protocols.mqtt.points import PointReader, Sample

# A message with no time of its own may have waited at the broker for any length of time.
_UNSTAMPED_S = 3600.0


class Gateway:
    """A gateway's time is that of its poll, so a change is only known to lie between two of them."""

    def __init__(self, site: Site, link: GatewayLink, cursors: dict[str, Cursor]) -> None:
        self._site, self._link = site, link
        self._points = PointReader(site, link.points, cursors)

    def decode(self, topic: str, payload: bytes, received_ns: int, *, repeat: bool) -> Harvest:
        harvest = Harvest()
        try:
            document = parse_json(payload)
        except InputError as error:
            gaps = log_gaps(self._link.device or "", b"", received_ns, self._site) if self._link.points else []
            return Harvest(events=gaps, refused=[str(error)])
        batch = _at(document, self._link.items_path) or document
        for number, item in enumerate(batch if isinstance(batch, list) else [batch], 1):
            try:
                self._read(topic, item, received_ns, repeat, harvest)
            except InputError as error:
                harvest.refused += [f"item {number}: {error}"] if len(harvest.refused) < 20 else []
        return harvest

    def _read(self, topic: str, item: Any, received_ns: int, repeat: bool, harvest: Harvest) -> None:
        link = self._link
        values = _at(item, link.values_path)
        if not isinstance(values, dict):
            raise InputError(f"it has no object at {link.values_path or 'its top'}; see the gateway's values_path")
        level = "".join(topic.split("/")[link.device_level - 1 : link.device_level]) if link.device_level else None
        named = link.device or level or _at(item, link.device_path)
        device = event_fields.parse_name("" if named is None else str(named), f"the device, at {link.device_path},")
        time_ns, resolution_s = received_ns, 0.0
        if (written := _at(item, link.time_path)) is not None:
            stamp = device_stamp(written if isinstance(written, str) else json.dumps(written), device, self._site)
            time_ns, resolution_s = stamp.time_ns, event_fields.uncertainty_s([stamp])
        like = Sample("", None, time_ns, None, resolution_s, _UNSTAMPED_S if written is None else 0.0, repeat)
        samples = [
            replace(like, name=event_fields.parse_name(name, "a value's name"), value=value)
            for name, value in values.items()
            if link.values_path or name not in (link.time_path, link.device_path)
        ]
        self._points.read(device, samples, harvest)


def _at(node: Any, path: str) -> Any:
    for key in filter(None, path.split(".")):
        node = node.get(key) if isinstance(node, dict) else None
    return node
