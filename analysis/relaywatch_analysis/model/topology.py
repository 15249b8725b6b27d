"""Who backs up whom.

Buses and branches are the nodes of one graph, and a relay sits on the edge between its bus and its branch. Fault
current normally flows away from the strongest source, so a relay's backups are the first relays met on the way back
to it. `backed_up_by` replaces that for the relay that states it.
"""

from collections import defaultdict
from collections.abc import Callable, Iterable, Mapping
from typing import Literal, TypeVar

from relaywatch_analysis.model.network import Transformer
from relaywatch_analysis.model.site import Site

_Node = tuple[str, str]
_T = TypeVar("_T")


def _bus(name: str) -> _Node:
    return "bus", name.casefold()


def _branch(name: str) -> _Node:
    return "branch", name.casefold()


def _reach(start: Iterable[_T], step: Callable[[_T], Iterable[_T]]) -> dict[_T, int]:
    """Everything that `step` leads to from `start`, with its distance."""
    depth = dict.fromkeys(start, 0)
    queue = list(depth)
    for node in queue:
        for other in step(node):
            if other not in depth:
                depth[other] = depth[node] + 1
                queue.append(other)
    return depth


class Topology:
    def __init__(self, site: Site) -> None:
        self._links: dict[_Node, list[_Node]] = defaultdict(list)
        for branch in site.branches:
            for end in () if branch.normally_open else (branch.from_bus, branch.to_bus):
                self._links[_bus(end)].append(_branch(branch.id))
                self._links[_branch(branch.id)].append(_bus(end))
        self._sources = {_bus(source.bus) for source in site.sources}
        self._transformers = {_branch(branch.id) for branch in site.branches if isinstance(branch, Transformer)}
        kv = {bus.id.casefold(): bus.kv for bus in site.buses}
        self._kv = {relay.id: kv.get((relay.bus or "").casefold()) for relay in site.relays}
        self._depth: dict[_Node, int] = {}
        for source in sorted(site.sources, key=lambda source: -source.fault_mva):
            if _bus(source.bus) not in self._depth:
                self._depth |= _reach([_bus(source.bus)], self._links.__getitem__)

        self._edge: dict[str, tuple[_Node, _Node]] = {}
        self._on_edge: dict[tuple[_Node, _Node], list[str]] = defaultdict(list)
        for relay in site.relays:
            if relay.bus and relay.branch and _branch(relay.branch) in self._depth:
                near, far = sorted((_bus(relay.bus), _branch(relay.branch)), key=self._depth.__getitem__)
                self._edge[relay.id] = near, far
                self._on_edge[near, far].append(relay.id)

        backups = {
            relay.id: [named.id for name in relay.backed_up_by if (named := site.relay(name))]
            or self._first_met(relay.id)
            for relay in site.relays
        }
        self.backups: Mapping[str, list[str]] = backups
        self.backed_up: dict[str, list[str]] = {relay.id: [] for relay in site.relays}
        for relay_id, found in backups.items():
            for backup in found:
                self.backed_up[backup].append(relay_id)

    def upstream(self, relay_id: str) -> dict[str, int]:
        """Every backup, and every backup of those, with how many steps away it is."""
        found = _reach([relay_id], lambda each: self.backups.get(each, ()))
        return {each: steps for each, steps in found.items() if steps}

    def downstream(self, relay_id: str) -> set[str]:
        return set(_reach([relay_id], lambda each: self.backed_up.get(each, ()))) - {relay_id}

    def turns(self, one: str, other: str) -> float:
        """What turns a current at one relay's voltage into the other's; 1 where the network does not say."""
        own, others = self._kv.get(one), self._kv.get(other)
        return own / others if own and others else 1.0

    def side_by_side(self, one: str, other: str) -> bool:
        """Whether two relays watch the same current: main and standby at one end of a branch."""
        return one != other and one in self._edge and self._edge[one] == self._edge.get(other)

    def opposite_ends(self, one: str, other: str) -> bool:
        """Whether two relays stand at the two ends of one line."""
        if one not in self._edge or other not in self._edge:
            return False
        shared = set(self._edge[one]) & set(self._edge[other])
        return len(shared) == 1 and next(iter(shared))[0] == "branch" and self._transformers.isdisjoint(shared)

    def in_line(self, one: str, other: str) -> bool:
        """Whether one fault's current can pass both."""
        behind = one in self.upstream(other) or other in self.upstream(one)
        return behind or self.side_by_side(one, other) or self.opposite_ends(one, other)

    def connected(self, one: str, other: str) -> bool:
        if one not in self._edge or other not in self._edge:
            return False
        return self._edge[other][0] in _reach([self._edge[one][0]], self._links.__getitem__)

    def two_way(self, relay_id: str) -> bool:
        """Whether fault current can also pass this relay backwards: from a generator, a ring or a parallel path."""
        return relay_id in self._edge and not self._sources.isdisjoint(self._beyond(relay_id))

    def flow(self, relay_id: str, forward: bool) -> Literal["out", "back"] | None:
        """Whether a current passes a relay away from the strongest source or towards it. In a ring neither holds."""
        if relay_id not in self._edge or self._edge[relay_id][0] in self._beyond(relay_id):
            return None
        return "out" if forward == (self._edge[relay_id][0][0] == "bus") else "back"

    def _beyond(self, relay_id: str) -> dict[_Node, int]:
        edge = set(self._edge[relay_id])
        return _reach([self._edge[relay_id][1]], lambda node: (n for n in self._links[node] if {n, node} != edge))

    def is_incomer(self, relay_id: str) -> bool:
        """Whether its own zone is only a busbar, so that most faults it sees belong to the relays it backs up."""
        if relay_id in self._edge and self._edge[relay_id][1][0] == "bus":
            return bool(self.backed_up[relay_id])
        return relay_id not in self._edge and len(self.backed_up.get(relay_id, ())) > 1

    def in_series(self, relay_id: str, backup: str) -> bool:
        """Whether the network shows that all of the relay's fault current also passes `backup`, untransformed."""
        if self.backups[relay_id] != [backup] or relay_id not in self._edge or backup not in self._edge:
            return False
        between = self._unguarded_above(relay_id)
        return self._edge[backup][1] in between and self._transformers.isdisjoint(between) and not self.two_way(backup)

    def _feeders(self, node: _Node) -> list[_Node]:
        return [other for other in self._links[node] if self._depth[other] < self._depth[node]]

    def _unguarded_above(self, relay_id: str) -> list[_Node]:
        start = [self._edge[relay_id][0]]
        return list(_reach(start, lambda node: (n for n in self._feeders(node) if (n, node) not in self._on_edge)))

    def _first_met(self, relay_id: str) -> list[str]:
        nodes = self._unguarded_above(relay_id) if relay_id in self._edge else []
        return [each for node in nodes for up in self._feeders(node) for each in self._on_edge.get((up, node), ())]
