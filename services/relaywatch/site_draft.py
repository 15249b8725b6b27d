"""Draft a commented site file from what records say about their relays. Settings are never invented."""

import json
import re
from collections.abc import Iterable
from dataclasses import dataclass, field

from relaywatch_analysis.model.record import AnalogChannel, Record
from relaywatch_analysis.model.site import NO_SITE, Channels
from relaywatch_analysis.waveform.circuits import find_circuits
from relaywatch_analysis.waveform.observe import observe

_HEAD = """\
# A Relaywatch site. Fill in each relay's elements, then run `relaywatch check` on this file.
# Currents are primary amperes.
site: {site}
frequency_hz: {frequency_hz:g}
timezone: UTC                # of time stamps that state no offset, such as Europe/London
# date_order: dmy            # or mdy: settles dates such as 01/02/2026
# grading_margin_s: 0.3      # the default follows the backup relay's technology

# Say who backs up whom with backed_up_by, or describe the network and give each relay its branch and bus:
# buses: [{{id: B11, kv: 11}}, {{id: END, kv: 11}}]
# sources: [{{id: grid, bus: B11, fault_mva: 250}}]
# branches: [{{id: L1, kind: line, from: B11, to: END}}]

relays:
"""
_ELEMENTS = """\
    # Until it has elements, this relay's operations are undetermined. Copy the settings from the relay:
    elements:
      # - {id: 51P, kind: inverse_time, measures: phase, pickup_a: 320, curve: iec_si, tms: 0.1, max_multiple: 20}
      # - {id: 50N, kind: definite_time, measures: earth, pickup_a: 900, delay_s: 0.05}
"""
_OWN = "    # With no `elements` here, it is judged on the settings inside each of its records.\n"


@dataclass
class _Draft:
    ct: str | None = None
    vt: str | None = None
    channels: dict[str, list[str]] = field(default_factory=dict)
    has_own_settings: bool = False


def draft_site(records: Iterable[Record], devices: Iterable[str]) -> str:
    """`devices` are those met in event logs, read after `records`."""
    relays: dict[str, tuple[str, _Draft]] = {}
    station, frequency_hz = "", None
    for record in records:
        result = observe(record, NO_SITE).result
        station, frequency_hz = station or record.station, frequency_hz or result.frequency_hz
        _, draft = relays.setdefault(result.device.casefold(), (result.device, _Draft()))
        draft.channels = draft.channels or result.channels
        draft.has_own_settings |= bool(record.account.elements)
        for circuit in find_circuits(record, Channels()):
            if [channel.name for channel in circuit.currents] == result.channels.get("currents"):
                draft.ct = draft.ct or _ratio(circuit.currents[0])
                draft.vt = draft.vt or (_ratio(circuit.voltages[0]) if circuit.voltages else None)
    for device in devices:
        relays.setdefault(device.casefold(), (device, _Draft()))
    site = re.sub(r"\W+", "-", station.lower()).strip("-")[:60] or "my-substation"
    head = _HEAD.format(site=_quoted(site), frequency_hz=frequency_hz or 50)
    return head + "\n".join(_relay(name, draft) for name, draft in list(relays.values()) or [("F1", _Draft())])


def _ratio(channel: AnalogChannel) -> str | None:
    if channel.primary and channel.secondary and channel.primary > channel.secondary > 0:
        return f"{channel.primary:.10g}/{channel.secondary:.10g}"
    return None


def _quoted(text: str) -> str:
    plain = re.fullmatch(r"[A-Za-z][\w-]*", text) and text.lower() not in ("true", "false", "null")
    return text if plain else json.dumps(text, ensure_ascii=not text.isprintable())


def _relay(name: str, draft: _Draft) -> str:
    chosen = dict(
        zip(("ia", "ib", "ic"), map(_quoted, draft.channels.get("currents", ["IA", "IB", "IC"])), strict=True)
    )
    chosen["trip"] = _quoted(draft.channels.get("trip", ["TRIP"])[0])
    lines = [
        f"  - id: {_quoted(name[:200])}",
        "    # aliases: []            # other names that its records and events use",
        "    technology: numerical    # or digital, static, electromechanical",
        f"    ct: {draft.ct}" if draft.ct else "    # ct: 400/5",
        f"    vt: {draft.vt}" if draft.vt else "    # vt: 11000/110",
        "    # backed_up_by: [INCOMER]",
        "    # breaker: {id: CB1, interrupting_ms: 60}",
        f"    # channels: {{{', '.join(f'{role}: {channel}' for role, channel in chosen.items())}}}",
    ]
    return "\n".join(lines) + "\n" + (_OWN if draft.has_own_settings else _ELEMENTS)
