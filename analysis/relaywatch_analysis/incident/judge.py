"""From events and observed records to judged incidents."""

import hashlib
from bisect import bisect_left, bisect_right
from collections.abc import Iterable

from relaywatch_analysis.incident.checks import CHECKS, breaker, coordination, trip
from relaywatch_analysis.incident.episodes import episodes_of
from relaywatch_analysis.incident.evidence import Evidence, by_device
from relaywatch_analysis.incident.findings import verdict_of, worst_first
from relaywatch_analysis.incident.grouping import Group, group_episodes
from relaywatch_analysis.incident.operation import Operation, Scene, operations_of
from relaywatch_analysis.incident.summary import notes_of, summary_of
from relaywatch_analysis.incident.timeline import timeline_of
from relaywatch_analysis.model.event import (
    BREAKER_CLOSED,
    BREAKER_OPEN,
    DROPOUT,
    LOG_GAP,
    LONGEST_GAP_S,
    OPERATE,
    PICKUP,
    TRIP,
    Event,
)
from relaywatch_analysis.model.instant import MILLISECOND, SECOND, to_datetime, to_ns
from relaywatch_analysis.model.site import NO_SITE, Site
from relaywatch_analysis.model.topology import Topology
from relaywatch_analysis.results.base import known
from relaywatch_analysis.results.incident import Finding, Incident, RelayResult
from relaywatch_analysis.waveform.observation import Observation

_BEFORE_NS, _AFTER_NS = 100 * MILLISECOND, SECOND // 2


def find_incidents(site: Site, events: Iterable[Event], observations: Iterable[Observation]) -> list[Incident]:
    """In order of time. The result does not depend on the order of the evidence, or on repeats in it."""
    topology = Topology(site)
    evidence = by_device(site, events, observations)
    episodes = [episode for each in evidence for episode in episodes_of(each)]
    other_kinds = [e for each in evidence for e in each.events if e.kind not in (PICKUP, DROPOUT, TRIP, BREAKER_OPEN)]
    other_kinds.sort(key=lambda event: event.time_ns)
    incidents = [_judge(site, topology, group, evidence, other_kinds) for group in group_episodes(episodes, topology)]
    return sorted(incidents, key=lambda incident: (incident.start, incident.id))


def _judge(
    site: Site, topology: Topology, group: Group, evidence: list[Evidence], other_kinds: list[Event]
) -> Incident:
    reference_ns, operations = operations_of(group, site, topology)
    first = bisect_left(other_kinds, min(e.start_ns for e in group.episodes) - _BEFORE_NS, key=lambda e: e.time_ns)
    end_ns = max(episode.end_ns for episode in group.episodes) + _AFTER_NS
    last = bisect_right(other_kinds, end_ns, key=lambda e: e.time_ns)
    devices = {op.device for op in operations}
    nearby = [e for e in other_kinds[first:last] if e.device in devices or not site.relay(e.device)]
    below = topology.backed_up.get(operations[0].device, ())
    scene = Scene(
        site=site,
        topology=topology,
        reference_ns=reference_ns,
        operations=operations,
        log_gaps=frozenset(event.device for event in nearby if event.kind == LOG_GAP)
        | _late_gaps(other_kinds, last, end_ns),
        unread=[event for event in nearby if event.record is None and event.kind not in (BREAKER_CLOSED, OPERATE)],
        healthy=frozenset(
            each.device for each in evidence if each.device in below and _shows_no_fault(each, reference_ns)
        ),
    )
    findings: list[Finding] = []
    for check in CHECKS:
        findings += list(check(scene, findings))
    findings = worst_first(findings)

    start = to_datetime(reference_ns)
    mark = hashlib.sha256(f"{site.site}\n{scene.primary.device}\n{group.primaries[0].start_ns}".encode()).hexdigest()[
        :6
    ]
    faults = [s.shot for op in operations if not op.shared for s in op.episode.sightings if s.shot.cause == "fault"]
    return Incident(
        id=f"{start:%Y%m%d-%H%M%S}-{mark}",
        site=None if site is NO_SITE else site.site,
        start=start,
        verdict=verdict_of(findings),
        summary=summary_of(scene, findings),
        fault_type=faults[0].type if faults else None,
        simulated=site.simulated,
        relays=[_relay_result(scene, op, findings) for op in operations],
        findings=findings,
        notes=list(notes_of(scene)),
        timeline=timeline_of(scene, nearby),
        records=sorted({o.result.file for op in operations for o in op.episode.observations}),
    )


def _late_gaps(events: list[Event], first: int, end_ns: int) -> set[str]:
    """Devices with a hole that was noticed after the incident, but may lie in it."""
    last = bisect_right(events, end_ns + to_ns(LONGEST_GAP_S), key=lambda event: event.time_ns)
    return {e.device for e in events[first:last] if e.kind == LOG_GAP and e.time_ns - to_ns(e.uncertainty_s) <= end_ns}


def _shows_no_fault(evidence: Evidence, time_ns: int) -> bool:
    return any(
        o.start_ns < time_ns < o.end_ns - 2 * SECOND / o.frequency_hz and len(o.cycles_s) and not o.shots
        for o in evidence.observations
    )


def _relay_result(scene: Scene, op: Operation, findings: list[Finding]) -> RelayResult:
    expectation = op.expectation
    due = expectation.runs[0] if expectation and known(expectation.expected_s) is not None else None
    cleared_s = op.stopped_s if op.shared or op.role == "other" else scene.cleared_s
    if cleared_s is None and op.trip_s is not None and expectation and op.trip_s >= expectation.expected_s:
        cleared_s = op.trip_s
    off_time = any(each.device == op.device and each.code in ("slow_trip", "fast_trip") for each in findings)
    stopped_s = breaker.stop_s(scene, op) if op.trip_s is not None else None
    timed = any(each.episode.onset_ns is not None for each in scene.operations)
    return RelayResult(
        device=op.device,
        role=op.role,
        element=due.element.id if due else op.episode.trip.element if op.episode.trip else None,
        expected_s=known(expectation.expected_s) if expectation else None,
        actual_s=known(op.trip_s) if timed else None,
        travel=known(expectation.travel_at(cleared_s), 3) if expectation and cleared_s is not None else None,
        implied_tms=known(trip.implied_tms(op)) if off_time else None,
        clock_offset_s=known(op.origin.clock_offset_s),
        earliest_s=known(expectation.earliest_s) if expectation else None,
        latest_s=known(expectation.latest_s) if expectation else None,
        margin_s=known(coordination.margin_s(scene, op)),
        breaker_s=known(stopped_s - op.trip_s)
        if stopped_s is not None and op.trip_s is not None and stopped_s > op.trip_s
        else None,
        current_a=known(expectation.runs[0].current_a, 1) if expectation else None,
        basis=expectation.basis if expectation else None,
        origin_ms=round(
            (op.origin.zero_ns - scene.reference_ns) / MILLISECOND - 1000 * (op.origin.clock_offset_s or 0), 1
        )
        + 0.0,
    )
