"""Follow the edge nodes of a Sparkplug B group: their births, deaths, aliases and sequence numbers."""

from dataclasses import dataclass, field
from typing import Any

from relaywatch_analysis.model.event import LOG_GAP, Event
from relaywatch_analysis.model.instant import MILLISECOND, SECOND
from relaywatch_analysis.model.links import SparkplugLink
from relaywatch_analysis.model.site import Site
from relaywatch_protocols import event_fields
from relaywatch_protocols.errors import InputError
from relaywatch_protocols.harvest import Cursor, FilePart, Harvest, Status
from relaywatch_protocols.mqtt.payloads import record_name
from relaywatch_protocols.mqtt.points import PointReader, Sample
from relaywatch_protocols.mqtt.sparkplug_payload import parse_payload, quality_of, rebirth_request, value_of

_KINDS = ("NBIRTH", "NDATA", "NDEATH", "DBIRTH", "DDATA", "DDEATH")
_REORDER_NS, _BETWEEN_REBIRTHS_NS = 2 * SECOND, 5 * SECOND
# How long before its message a change may lie whose metric has no time of its own.
_UNSTAMPED_S = 5.0
_LATEST_MS = 9 * 10**12


@dataclass
class _Wait:
    """What is awaited from a node."""

    missing: set[int] = field(default_factory=set)
    span_ns: tuple[int, int] = (0, 0)
    until_ns: int = 0
    wants_birth: bool = False
    asked_ns: int = 0


class Sparkplug:
    """A node's cursor holds its bdSeq, last seq and time, and devices. Its aliases have a cursor of their own."""

    def __init__(self, site: Site, link: SparkplugLink, cursors: dict[str, Cursor]) -> None:
        self._site, self._group, self._cursors = site, link.group, cursors
        self._points = PointReader(site, link.points, cursors)
        self._scan_s = link.scan_s
        prefix = f"sparkplug node {link.group}/"
        self._waits = {
            key.removeprefix(prefix): _Wait(set(cursor["missing"]), tuple(cursor["span_ns"]))
            for key, cursor in cursors.items()
            if key.startswith(prefix) and cursor.get("missing")
        }

    @property
    def topics(self) -> list[str]:
        return [f"spBv1.0/{self._group}/{kind}/#" for kind in _KINDS]

    def decode(self, topic: str, data: bytes, received_ns: int, *, again: bool = False) -> Harvest:
        """A message that is tried `again` says nothing of the node's present session."""
        _, _, kind, node, *rest = [*topic.split("/"), ""]
        harvest = Harvest()
        try:
            device = event_fields.parse_name(rest[0] if rest and rest[0] else node, "the topic's node")
            payload = parse_payload(data)
        except InputError as error:
            harvest.refused.append(str(error))
            return harvest
        if not again:
            self._follow(kind, node, device, payload, received_ns, harvest)
            if self._waits[node].missing or self._cursor("node", node).get("missing"):
                self._save_wait(node, self._waits[node], harvest)
        if kind == "DDEATH":
            harvest.statuses += [] if again else [Status(device, online=False)]
        elif kind != "NDEATH":
            self._read(kind, node, device, payload, received_ns, again, harvest)
        return harvest

    def overdue(self, now_ns: int) -> tuple[dict[str, Harvest], list[tuple[str, bytes]]]:
        """Messages that never came, by node; and the requests for a new birth that are due."""
        lost, requests = {}, []
        for node, wait in self._waits.items():
            wait.until_ns = wait.until_ns or now_ns + _REORDER_NS
            if wait.missing and now_ns > wait.until_ns:
                harvest = lost[f"spBv1.0/{self._group}/+/{node}"] = Harvest()
                self._report_loss(node, wait, harvest)
                wait.wants_birth = True
            if wait.wants_birth and now_ns - wait.asked_ns > _BETWEEN_REBIRTHS_NS:
                wait.wants_birth, wait.asked_ns = False, now_ns
                requests.append((f"spBv1.0/{self._group}/NCMD/{node}", rebirth_request(now_ns // MILLISECOND)))
        return lost, requests

    def _report_loss(self, node: str, wait: _Wait, harvest: Harvest) -> None:
        for device in self._cursor("node", node).get("devices", [node]):
            harvest.add_gap(device, *wait.span_ns, "")
        numbers = ", ".join(map(str, sorted(wait.missing)[:10]))
        harvest.refused = [*filter(None, harvest.refused), f"{len(wait.missing)} messages never came (seq {numbers})"]
        wait.missing.clear()
        self._save_wait(node, wait, harvest)

    def _save_wait(self, node: str, wait: _Wait, harvest: Harvest) -> None:
        awaited = {"missing": sorted(wait.missing), "span_ns": list(wait.span_ns)}
        self._save("node", node, self._cursor("node", node) | awaited, harvest)

    def _cursor(self, kind: str, node: str) -> Cursor:
        return self._cursors.get(f"sparkplug {kind} {self._group}/{node}", {})

    def _save(self, kind: str, node: str, cursor: Cursor, harvest: Harvest) -> None:
        key = f"sparkplug {kind} {self._group}/{node}"
        self._cursors[key] = harvest.cursors[key] = cursor

    def _follow(self, kind: str, node: str, device: str, payload: Any, received_ns: int, harvest: Harvest) -> None:
        session, wait = self._cursor("node", node), self._waits.setdefault(node, _Wait())
        birth_number = next((value_of(m, 0) for m in payload.metrics if m.name == b"bdSeq"), None)
        birth_number = birth_number if isinstance(birth_number, int) else None
        time_ns = _time_ns(payload.timestamp, received_ns)
        if kind == "NDEATH":
            if session.get("bd_seq") == birth_number:
                harvest.statuses += [Status(each, online=False) for each in session.get("devices", [node])]
                self._save("node", node, session | {"seq": None, "died": True}, harvest)
                self._save("aliases", node, {}, harvest)
            return
        if kind == "NBIRTH":
            if wait.missing:
                self._report_loss(node, wait, harvest)
            if session and (session.get("died") or session.get("bd_seq") != birth_number):
                away_s = max(time_ns - session["time_ns"], 0) / SECOND
                harvest.events += [Event(time_ns, each, LOG_GAP, uncertainty_s=away_s) for each in session["devices"]]
            session, wait.wants_birth = {"bd_seq": birth_number, "devices": session.get("devices", [])}, False
            self._save("aliases", node, {}, harvest)
        elif session.get("seq") is None:
            wait.wants_birth = True
        elif (step := (payload.seq - session["seq"]) % 256) != 1:
            if payload.seq in wait.missing or step == 0 or (step > 128 and time_ns <= session["time_ns"]):
                wait.missing.discard(payload.seq)
                return
            wait.span_ns = (wait.span_ns[0] if wait.missing else session["time_ns"], time_ns)
            wait.until_ns = wait.until_ns if wait.missing else received_ns + _REORDER_NS
            wait.missing |= {(session["seq"] + n) % 256 for n in range(1, step)}
        devices = sorted({*session.get("devices", ()), device})
        self._save("node", node, session | {"seq": payload.seq % 256, "time_ns": time_ns, "devices": devices}, harvest)

    def _read(
        self, kind: str, node: str, device: str, payload: Any, received_ns: int, again: bool, harvest: Harvest
    ) -> None:
        """Aliases, and names too, lead to a metric's name and data type."""
        known, is_birth = self._cursor("aliases", node), kind.endswith("BIRTH")
        if is_birth:
            known = dict(known)
            for metric in (metric for metric in payload.metrics if metric.name.strip()):
                entry = known[f"{device}/{_name(metric.name)}"] = [_name(metric.name), metric.datatype]
                known |= {str(metric.alias): entry} if metric.HasField("alias") else {}
            self._save("aliases", node, known, harvest)
        samples, unknown = [], []
        for metric in payload.metrics:
            name = _name(metric.name)
            name, datatype = known.get(f"{device}/{name}" if name else str(metric.alias), (name, 0))
            time_ns = _time_ns(metric.timestamp or payload.timestamp, received_ns)
            value = value_of(metric, metric.datatype or datatype)
            if not name:
                unknown.append(str(metric.alias))
                harvest.events.append(Event(time_ns, device, LOG_GAP))
            elif isinstance(value, bytes):
                harvest.files += [_file(device, name, value, metric.metadata)] if value else []
            elif name != "bdSeq" and not name.startswith(("Node Control/", "Device Control/", "Properties/")):
                late_s = None if is_birth else self._scan_s or (0.0 if metric.timestamp else _UNSTAMPED_S)
                old = not is_birth and (metric.is_historical or again)
                samples.append(Sample(name, value, time_ns, late_s, may_be_old=old, quality=quality_of(metric)))
        if unknown:
            harvest.refused.append(f"no birth has named alias {', '.join(unknown[:10])}; retry this once one has")
            self._waits.setdefault(node, _Wait()).wants_birth = True
        if samples or kind[0] == "D":
            self._points.read(device, samples, harvest, by_exception=True)


def _name(text: bytes) -> str:
    return " ".join(text.decode(errors="replace").replace("\0", "").split())[:200]


def _time_ns(time_ms: int, received_ns: int) -> int:
    return min(time_ms, _LATEST_MS) * MILLISECOND if time_ms else received_ns


def _file(device: str, name: str, data: bytes, about: Any) -> FilePart:
    default = record_name(name, data)
    size = min(about.size, 2**62) if about.is_multi_part else None
    index = min(about.seq, 2**31) if about.is_multi_part else 0
    return FilePart(device, _name(about.file_name) or (name if size else default), data, index, size, _name(about.md5))
