"""How results are worded, the same on a page and in a terminal."""

from datetime import datetime
from zoneinfo import ZoneInfo

from relaywatch_analysis.incident.findings import amperes
from relaywatch_analysis.results.incident import RelayResult
from relaywatch_analysis.results.record import Fault, RecordResult

UNKNOWN = "–"
VERDICTS = {"correct": "Correct", "at_risk": "At risk", "misoperation": "Misoperation", "undetermined": "Undetermined"}
_KINDS = {
    "inception": "fault begins",
    "cleared": "fault cleared",
    "breaker_open": "breaker open",
    "breaker_closed": "breaker closed",
    "log_gap": "gap in the log",
}
_DISTURBANCES = {"inrush": "magnetising inrush", "motor_start": "a motor start", "load": "a change of load"}
RELAY_HEADINGS = ("Relay", "Role", "Element", "Current", "Expected", "Band", "Actual", "Travel", "Margin", "Breaker")


def kind(name: str) -> str:
    return _KINDS.get(name, name)


def moment(time: datetime, zone: str) -> str:
    local = time.astimezone(ZoneInfo(zone))
    return f"{local:%Y-%m-%d} {clock(time, zone)} {local:%Z}"


def clock(time: datetime, zone: str) -> str:
    return f"{time.astimezone(ZoneInfo(zone)):%H:%M:%S.%f}"[:-3]


def seconds(time_s: float | None) -> str:
    return UNKNOWN if time_s is None else f"{time_s:.3f} s"


def current(current_a: float | None) -> str:
    return "" if current_a is None else amperes(current_a)


def relay_cells(relay: RelayResult) -> tuple[str, ...]:
    """One cell for each of RELAY_HEADINGS."""
    if relay.earliest_s is None:
        band = UNKNOWN
    else:
        band = (
            f"{relay.earliest_s:.2f} s or more"
            if relay.latest_s is None
            else f"{relay.earliest_s:.2f}–{relay.latest_s:.2f} s"
        )
    return (
        relay.device,
        relay.role,
        relay.element or UNKNOWN,
        (current(relay.current_a) or UNKNOWN) + (" (inferred)" if relay.basis == "inferred" else ""),
        "not due" if relay.basis and relay.expected_s is None else seconds(relay.expected_s),
        band,
        seconds(relay.actual_s),
        UNKNOWN if relay.travel is None else f"{relay.travel:.0%}",
        seconds(relay.margin_s),
        UNKNOWN if relay.breaker_s is None else f"{relay.breaker_s * 1000:,.0f} ms",
    )


def fault(found: Fault) -> str:
    began = "already on" if found.inception_ms is None else f"from {found.inception_ms:,.1f} ms"
    ended = "past the record's end" if found.cleared_ms is None else f"to {found.cleared_ms:,.1f} ms"
    currents = ", ".join(f"{phase} {amperes(value)}" for phase, value in found.current_a.items())
    return f"{found.type} fault {began} {ended}: {currents}"


def record_lines(record: RecordResult) -> list[str]:
    """What a record showed, and which channels that rests on."""
    if record.fault:
        lines = [fault(record.fault)]
        lines += [f"Becomes {stage.type} at {stage.start_ms:,.0f} ms" for stage in record.fault.later_stages]
    else:
        lines = ["No fault" + (f": {_DISTURBANCES[record.disturbance]}" if record.disturbance in _DISTURBANCES else "")]
    lines += [f"Again: {fault(shot)}" for shot in record.later_shots]
    lines += [f"Also in {other.circuit[0]}: {fault(other)}" for other in record.other_circuits]
    shown = {role: names for role, names in record.channels.items() if role != "operate"}
    if chosen := [
        f"{role.replace('_', ' ')} {', '.join(names[:3])}{', …' * (len(names) > 3)}" for role, names in shown.items()
    ]:
        lines.append("Channels: " + "; ".join(chosen))
    return lines
