"""From events and observed records to judged incidents."""

import hashlib
from bisect import bisect_left, bisect_right
from collections.abc import Iterable

from relaywatch_analysis.incident.checks import CHECKS
from relaywatch_analysis.incident.clocks import FURTHEST_NS, align_clocks
from relaywatch_analysis.incident.episodes import Episode, episodes_of
from relaywatch_analysis.incident.evidence import Evidence, by_device
from relaywatch_analysis.incident.findings import verdict_of, worst_first
from relaywatch_analysis.incident.grouping import Group, group_episodes
from relaywatch_analysis.incident.operation import Scene, operations_of
from relaywatch_analysis.incident.relay_result import relay_result
from relaywatch_analysis.incident.summary import notes_of, summary_of
from relaywatch_analysis.incident.timeline import timeline_of
from relaywatch_analysis.model.event import (
    BREAKER_CLOSED,
    BREAKER_OPEN,
    DROPOUT,
    FAULT_CURRENT,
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
from relaywatch_analysis.results.incident import Finding, Incident
from relaywatch_analysis.results.record import Location
from relaywatch_analysis.waveform.location import from_both_ends
from relaywatch_analysis.waveform.observation import Observation

_BEFORE_NS, _AFTER_NS = 100 * MILLISECOND, SECOND // 2


def find_incidents(site: Site, events: Iterable[Event], observations: Iterable[Observation]) -> list[Incident]:
    """In order of time. The result does not depend on the order of the evidence, or on repeats in it."""
    topology = Topology(site)
    evidence = by_device(site, events, observations)
    align_clocks(evidence, topology)
    episodes = [episode for each in evidence for episode in episodes_of(each)]
    other_kinds = [e for each in evidence for e in each.events if e.kind not in (PICKUP, DROPOUT, TRIP, BREAKER_OPEN)]
    other_kinds.sort(key=lambda event: event.time_ns)
    groups = sorted(group_episodes(episodes, topology), key=_start_ns)
    incidents = [
        _judge(site, topology, group, evidence, other_kinds, _astray(group, groups, topology)) for group in groups
    ]
    return sorted(incidents, key=lambda incident: (incident.start, incident.id))


def _start_ns(group: Group) -> int:
    return group.primaries[0].start_ns


def _astray(group: Group, groups: list[Group], topology: Topology) -> list[Episode]:
    """Two waveforms have been compared already. Events cannot be, so a like current is all there is to go on."""
    primary = group.primaries[0]
    first, last = (
        bisect_left(groups, primary.start_ns + by_ns, key=_start_ns) for by_ns in (-FURTHEST_NS, FURTHEST_NS)
    )
    below = topology.downstream(primary.device)
    return [
        other
        for each in groups[first:last]
        if (other := each.primaries[0]).device in below
        and all(episode.device != primary.device for episode in each.episodes)
        and not (other.inception_ns and primary.inception_ns)
        and other.peak_a
        and primary.peak_a
        and 0.75 < other.peak_a * topology.turns(other.device, primary.device) / primary.peak_a < 1.25
    ]


def _judge(
    site: Site,
    topology: Topology,
    group: Group,
    evidence: list[Evidence],
    other_kinds: list[Event],
    astray: list[Episode],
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
        unread=[
            event
            for event in nearby
            if event.record is None and event.kind not in (BREAKER_CLOSED, OPERATE, FAULT_CURRENT)
        ],
        astray=astray,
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
        relays=[relay_result(scene, op, findings) for op in operations],
        findings=findings,
        notes=list(notes_of(scene)),
        timeline=timeline_of(scene, nearby),
        records=sorted({o.result.file for op in operations for o in op.episode.observations}),
        location=_location(scene),
    )


def _late_gaps(events: list[Event], first: int, end_ns: int) -> set[str]:
    """Devices with a hole that was noticed after the incident, but may lie in it."""
    last = bisect_right(events, end_ns + to_ns(LONGEST_GAP_S), key=lambda event: event.time_ns)
    return {e.device for e in events[first:last] if e.kind == LOG_GAP and e.time_ns - to_ns(e.uncertainty_s) <= end_ns}


def _location(scene: Scene) -> Location | None:
    """From the primary's end of its line."""
    near, far = scene.primary.episode.fault, scene.far_end.episode.fault if scene.far_end else None
    both = from_both_ends(near.terminal, far.terminal) if near and near.terminal and far and far.terminal else None
    return both or (near.location if near else None)


def _shows_no_fault(evidence: Evidence, time_ns: int) -> bool:
    return any(
        o.start_ns < time_ns < o.end_ns - 2 * SECOND / o.frequency_hz and len(o.cycles_s) and not o.shots
        for o in evidence.observations
    )
