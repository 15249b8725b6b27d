"""The finding codes, the verdict that each carries, and the words that findings share."""

from collections.abc import Iterable

from relaywatch_analysis.results.incident import Finding, Severity, Verdict

VERDICTS: dict[str, Verdict] = {
    "backup_tripped": "misoperation",
    "failed_to_trip": "misoperation",
    "breaker_failed": "misoperation",
    "sympathetic_trip": "misoperation",
    "trip_without_fault": "misoperation",
    "margin_too_small": "at_risk",
    "slow_trip": "at_risk",
    "fast_trip": "at_risk",
    "breaker_slow": "at_risk",
    "missing_evidence": "undetermined",
    "missing_settings": "undetermined",
    "element_not_modelled": "undetermined",
    "trip_on_inrush": "undetermined",
    "direction_unknown": "undetermined",
}
_SEVERITY: dict[Verdict, Severity] = {"misoperation": "critical", "at_risk": "warning", "undetermined": "info"}
_WORST_FIRST = list(_SEVERITY)


def finding(code: str, device: str, facts: str, next_step: str) -> Finding:
    severity = _SEVERITY[VERDICTS[code]]
    return Finding(code=code, device=device, severity=severity, message=f"{facts} {next_step}", next_step=next_step)


def worst_first(findings: Iterable[Finding]) -> list[Finding]:
    return sorted(findings, key=lambda each: _WORST_FIRST.index(VERDICTS[each.code]))


def verdict_of(findings: Iterable[Finding]) -> Verdict:
    return next((VERDICTS[each.code] for each in worst_first(findings)), "correct")


def seconds(time_s: float) -> str:
    return f"{time_s:.2f} s" if abs(time_s) >= 0.1 else f"{time_s:.3f} s"


def milliseconds(time_s: float) -> str:
    return f"{time_s * 1000:,.0f} ms"


def amperes(current_a: float) -> str:
    return f"{current_a:,.0f} A" if current_a >= 10 else f"{current_a:.2g} A"


def at_amperes(current_a: float | None) -> str:
    return "" if current_a is None else f" at {amperes(current_a)}"


def listed(names: Iterable[str], last: str = "and") -> str:
    *most, final = names
    return f"{', '.join(most)} {last} {final}" if most else final
