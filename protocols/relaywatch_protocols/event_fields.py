"""The fields of an event, however they arrive: a table's row or a JSON object."""

import math
import re

from relaywatch_analysis.model import event
from relaywatch_protocols.errors import InputError
from relaywatch_protocols.files.timestamps import Stamp

_KINDS = {
    spelling: kind
    for kind, spellings in {
        event.PICKUP: ("pickup", "pick_up", "picked_up", "pkp", "start", "started"),
        event.DROPOUT: ("dropout", "drop_out", "dropped_out", "dropoff", "drop_off", "dpo"),
        event.TRIP: ("trip", "tripped", "operate", "operated"),
        event.BREAKER_OPEN: ("breaker_open", "breaker_opened", "breakeropen", "cb_open", "cb_opened"),
        event.BREAKER_CLOSED: ("breaker_closed", "breaker_close", "breakerclosed", "cb_closed", "cb_close"),
    }.items()
    for spelling in spellings
}
_BLANKS = {"", "-", "--", "–", "—", "n/a", "#n/a", "na", "nan", "null", "none"}
_LONGEST_NAME = 200


def parse_name(text: str, field: str) -> str:
    name = " ".join(text.replace("\x00", "").split()).encode(errors="replace").decode()
    if not name:
        raise InputError(f"{field} is missing")
    if len(name) > _LONGEST_NAME:
        raise InputError(f"{field} is longer than {_LONGEST_NAME} characters")
    return name


def parse_kind(text: str) -> str:
    """A known kind in any spelling; any other keeps its own name."""
    name = parse_name(text, "kind")
    return _KINDS.get(re.sub(r"[\s-]+", "_", name.lower()), name)


def parse_element(text: str) -> str | None:
    return None if text.strip().lower() in _BLANKS else parse_name(text, "element")


def parse_current_a(text: str, *, decimal_comma: bool = False, unit_a: float = 1.0) -> float | None:
    """`decimal_comma` settles 4,702 and 4.702; any other use of separators speaks for itself."""
    if text.strip().lower() in _BLANKS:
        return None
    match = re.fullmatch(r"\+?([\d.,]+(?:e[+-]?\d+)?)(k?a)?", re.sub(r"[\s'’]", "", text.lower()))
    if match:
        digits = match[1]
        group, point = (".", ",") if decimal_comma else (",", ".")
        for thousands, decimal in ((group, point), (point, group)):
            grouped = rf"([1-9]\d{{0,2}}([{thousands}]\d{{3}})+|\d*)([{decimal}]\d*)?(e[+-]?\d+)?"
            if re.fullmatch(grouped, digits) and re.match(r"\D?\d", digits):
                value = float(digits.replace(thousands, "").replace(decimal, "."))
                value *= {"ka": 1000.0, "a": 1.0}.get(match[2], unit_a)
                if math.isfinite(value) and value < 1e7:
                    return value
    raise InputError(f"current_a must be a number of amperes, not {text.strip()[:40]!r}")


def uncertainty_s(stamps: list[Stamp]) -> float:
    """Writers drop trailing zeros, so a log is as fine as its finest stamp. Milliseconds count as exact."""
    resolution_s = min(stamp.resolution_s for stamp in stamps)
    return resolution_s if resolution_s > 0.005 else 0.0
