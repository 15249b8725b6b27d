"""An incident in one sentence, and the limits of what was checked."""

import math
from collections.abc import Iterator

from relaywatch_analysis.incident.checks.coordination import logged_too_little, margin_s, meets
from relaywatch_analysis.incident.expectation import Unknown
from relaywatch_analysis.incident.findings import listed, seconds
from relaywatch_analysis.incident.operation import Operation, Scene
from relaywatch_analysis.results.incident import Finding

_HEADLINES = {
    "backup_tripped": "{device} tripped for a fault that {primary} should have cleared alone.",
    "failed_to_trip": "{device} did not trip for a fault that it should have cleared.",
    "breaker_failed": "{device} tripped, but {breaker} did not stop the current.",
    "sympathetic_trip": "{device} tripped for a fault on another branch, which {primary} should have cleared alone.",
    "trip_without_fault": "{device} tripped with no fault.",
    "margin_too_small": "{device} is set too close behind {primary}, and could trip for its faults.",
    "slow_trip": "{device} tripped later than its settings allow.",
    "fast_trip": "{device} tripped sooner than its settings allow.",
    "breaker_slow": "{breaker} was slow to stop the current.",
    "missing_settings": "Cannot tell: there are no settings for {device}.",
    "element_not_modelled": "Cannot tell: {device} tripped on an element that was not replayed.",
    "trip_on_inrush": "{device} tripped on what looks like switching current, not a fault.",
    "direction_unknown": "Cannot tell: it depends on which way the current passed {device}.",
}


def summary_of(scene: Scene, findings: list[Finding]) -> str:
    primary = scene.primary
    if findings:
        worst = findings[0]
        breaker = next(op.breaker for op in scene.operations if op.device == worst.device)
        headline = _HEADLINES.get(worst.code, "Cannot tell: evidence about {device} is missing.")
        return headline.format(device=worst.device, primary=primary.device, breaker=breaker)
    if primary.trip_s is None:
        return f"The fault stopped before {primary.device} was due, and it rightly held."
    cleared = f"{primary.device} tripped as set, in {seconds(primary.trip_s)}"
    margins = [(margin, op.device) for op in scene.operations if (margin := margin_s(scene, op)) is not None]
    if margins:
        return f"{cleared}, with {min(margins)[1]} {seconds(min(margins)[0])} behind it."
    return f"{cleared}; no margin was checked." if scene.topology.backups.get(primary.device) else f"{cleared}."


def notes_of(scene: Scene) -> Iterator[str]:
    """What was assumed or left unchecked, where that does not change the verdict."""
    primary = scene.primary
    present = {op.device for op in scene.operations}
    if primary.episode.is_fault:
        if absent := [name for name in scene.topology.backups.get(primary.device, ()) if name not in present]:
            yield f"Nothing came from {listed(absent)}, so the margin behind {primary.device} was not checked."
        below = [n for n in scene.topology.backed_up.get(primary.device, ()) if n not in present | scene.healthy]
        if below and not scene.topology.is_incomer(primary.device):
            yield f"Nothing came from {listed(below)}, so the fault is taken to be in {primary.device}'s own zone."
    for op in scene.operations:
        if op.shared:
            judged = "" if op.judged_here else ", and it is judged with that fault"
            yield f"{op.device} carried another fault at the same time, so its margin was not checked{judged}."
        elif isinstance(op.outlook, Unknown) and op.role == "backup" and op.trip_s is None:
            yield f"{op.device}'s margin was not checked: {op.outlook.reason}."
        elif op.role == "backup" and margin_s(scene, op) is None and logged_too_little(scene, op):
            yield (
                f"{op.device}'s margin was not checked: it logged far less current than {primary.device}, perhaps"
                " from before the fault had built up."
            )
        elif op.expectation and op.expectation.basis == "inferred":
            yield f"Nothing came from {op.device}; its times are for {primary.device}'s current, without other load."
        yield from _crowded_backups(scene, op)
        yield from _waveform_notes(op)
        if op.clock_offset_s:
            way = "ahead" if op.clock_offset_s > 0 else "behind"
            yield f"{op.device}'s clock ran {abs(op.clock_offset_s):.3f} s {way}; its times here are corrected."
        if (
            op.trip_s is not None
            and op.relay
            and op.episode.placed
            and op.relay.elements
            and not op.relay.breaker.interrupting_ms
        ):
            yield f"{op.breaker} has no interrupting_ms in the site file, so its speed was not checked."
        if coarse_s := op.episode.coarseness_ns / 1e9:
            yield f"{op.device}'s event times are only good to {coarse_s:g} s; its band allows for that."


def _waveform_notes(op: Operation) -> Iterator[str]:
    if op.episode.own_settings:
        yield f"{op.device} was replayed on the settings inside its record."
    if poles := [pole for sighting in op.episode.sightings for pole in sighting.shot.restrikes]:
        yield f"The current in phase {listed(poles)} stopped and came back: {op.breaker} may have restruck. Inspect it."
    if not op.expectation or (delay_s := op.expectation.filtered_delay_s) is None:
        return
    held = f"by {seconds(delay_s)}" if math.isfinite(delay_s) else "altogether"
    if op.expectation.saw_through:
        yield (
            f"{op.device}'s CT saturated, which would have held back a relay that filters the fundamental {held}. It"
            " tripped as the true current requires, so it senses peaks or has another CT core, and is judged on that."
        )
    else:
        yield f"{op.device}'s CT saturated, which held it back {held}. Check the CT's burden and knee point."


def _crowded_backups(scene: Scene, op: Operation) -> Iterator[str]:
    """Margins are judged against the primary. One between two backups matters only when the primary fails."""
    own_s = margin_s(scene, op)
    for other in scene.above(op):
        others_s = margin_s(scene, other)
        if (
            own_s is None
            or others_s is None
            or not other.relay
            or other.device not in scene.topology.backups[op.device]
        ):
            continue
        if not meets(gap_s := others_s - own_s, scene.site.margin_s(other.relay)):
            yield (
                f"At this current {other.device} is set {seconds(abs(gap_s))} {'after' if gap_s >= 0 else 'before'}"
                f" {op.device}, so both could trip if {scene.primary.device} failed; grade them."
            )
