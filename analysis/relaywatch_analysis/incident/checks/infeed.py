"""A relay that is not on the fault's path tripped: was that its job?"""

from collections.abc import Iterator

from relaywatch_analysis.incident.checks.coordination import was_working
from relaywatch_analysis.incident.findings import at_amperes, finding, seconds
from relaywatch_analysis.incident.grouping import flow_of
from relaywatch_analysis.incident.operation import Operation, Scene
from relaywatch_analysis.results.incident import Finding


def check(scene: Scene, earlier: list[Finding]) -> Iterator[Finding]:
    primary = scene.primary
    if not primary.episode.is_fault or not primary.episode.placed or not scene.roles_are_sure:
        return
    for op in scene.operations:
        if (
            op.role == "other"
            and op.episode.placed
            and op.trip_s is not None
            and (found := _judge(scene, op, op.trip_s, earlier))
        ):
            yield found


def _judge(scene: Scene, op: Operation, trip_s: float, earlier: list[Finding]) -> Finding | None:
    primary, topology = scene.primary, scene.topology
    if flow_of(op.episode, topology) != "back":
        facts = f"{op.device} also tripped, though the fault was beyond {primary.device}; it may have been feeding it."
        return finding(
            "direction_unknown", op.device, facts, "Supply its record with voltages, or compare the directions."
        )
    if primary.device in topology.backups[op.device] and not scene.far_end:
        # It borders the faulted zone, and nothing else could stop its infeed.
        return None
    own, primarys = ({each.code for each in earlier if each.device == name} for name in (op.device, primary.device))
    if "element_not_modelled" in own or (primary.expectation and not was_working(scene, primary, primarys, trip_s)):
        return None
    if primary.device in topology.upstream(op.device) or not primary.expectation or not op.expectation:
        facts = f"{op.device} tripped on the current that it fed back to a fault beyond {primary.device}."
        return finding("missing_evidence", op.device, facts, "Check whether a relay nearer the fault was due first.")
    run = op.expectation.runs[0]
    facts = (
        f"{op.device} tripped at {seconds(trip_s)}{at_amperes(run.current_a)}, on current that flowed back through"
        f" it to a fault beyond {primary.device}, which was due at {seconds(primary.expectation.expected_s)}."
    )
    needed_s = primary.expectation.expected_s + (scene.site.margin_s(op.relay) if op.relay else 0)
    step = f"Make {op.device} {run.element.id} directional, or slow it to {seconds(needed_s)} at this current."
    return finding("sympathetic_trip", op.device, facts, step)
