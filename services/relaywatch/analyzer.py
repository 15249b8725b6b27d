"""Read stored files, and judge again every stretch of time that has new evidence."""

import hashlib
import logging
import threading
from collections import OrderedDict

from relaywatch.reading import Reading, read_group
from relaywatch.store.database import Database
from relaywatch.store.evidence import Arrival, Delivery, EvidenceStore, StoredRecord, join_spans
from relaywatch.store.incidents import IncidentStore
from relaywatch_analysis.incident.episodes import LONGEST_WAIT_S
from relaywatch_analysis.incident.judge import find_incidents
from relaywatch_analysis.model.instant import from_datetime, to_ns
from relaywatch_analysis.model.site import Site
from relaywatch_analysis.waveform.observation import Observation
from relaywatch_protocols.files.bundles import Group, gather

_log = logging.getLogger(__name__)
# No evidence further than this from an incident's start can change it.
_REACH_NS = to_ns(2 * LONGEST_WAIT_S + 60)
_REMEMBERED_RECORDS = 2000


class Analyzer:
    """Blocking, and safe to call from several threads. All its state is in the store, so a crash loses no work."""

    def __init__(self, database: Database, site: Site) -> None:
        self._site = site
        self._originals = database.originals
        self._evidence = EvidenceStore(database, site)
        self._incidents = IncidentStore(database, site.site)
        self._lock = threading.RLock()
        self._observed: OrderedDict[str, Observation] = OrderedDict()

    def catch_up(self) -> bool:
        """True if a page would now look different."""
        with self._lock:
            deliveries = self._evidence.unread()
            for delivery in deliveries:
                self.read(delivery)
            notes = self._evidence.unjudged()
            changed = bool(deliveries)
            for from_ns, until_ns in join_spans(list(notes.values()), 2 * _REACH_NS):
                judged = {number: span for number, span in notes.items() if from_ns <= span[0] <= until_ns}
                changed |= self._judge(from_ns - _REACH_NS, until_ns + _REACH_NS, judged)
            return changed

    def read(self, delivery: Delivery) -> list[Reading]:
        with self._lock:
            arrival = Arrival(delivery.origin, read_from=delivery.id)
            readings = []
            for group in gather(self._originals.sources(delivery.files)):
                reading = read_group(group, self._site, delivery.sender)
                readings.append(reading)
                if reading.events:
                    arrival.logs[hashlib.sha256(group.sources[0].read()).hexdigest()] = reading.events
                own = [file for file in delivery.files if any(s.name.startswith(file[0]) for s in group.sources)]
                arrival.rejected += [(rejection, own) for rejection in reading.rejected]
                for seen in reading.observations:
                    files = [[source.name, self._originals.put(source.read())] for source in group.sources]
                    arrival.records.append(
                        StoredRecord(seen.identity, delivery.sender, files, seen.start_ns, seen.end_ns)
                    )
                    self._remember(seen)
            self._evidence.add([arrival])
            return readings

    def _judge(self, from_ns: int, until_ns: int, judged: dict[int, tuple[int, int]]) -> bool:
        events, records = self._evidence.between(from_ns - _REACH_NS, until_ns + _REACH_NS)
        observations = [observation for record in records for observation in self._observe(record)]
        found = find_incidents(self._site, events, observations)
        inside = [incident for incident in found if from_ns <= from_datetime(incident.start) <= until_ns]
        return self._incidents.replace(from_ns, until_ns, inside, judged)

    def _observe(self, record: StoredRecord) -> list[Observation]:
        if record.identity in self._observed:
            self._observed.move_to_end(record.identity)
            return [self._observed[record.identity]]
        reading = read_group(Group(tuple(self._originals.sources(record.files))), self._site, record.sender)
        for rejection in reading.rejected:
            _log.warning("stored record %s is left out: %s", rejection.file, rejection.reason)
        for observation in reading.observations:
            self._remember(observation)
        return reading.observations

    def _remember(self, observation: Observation) -> None:
        self._observed.setdefault(observation.identity, observation)
        if len(self._observed) > _REMEMBERED_RECORDS:
            self._observed.popitem(last=False)
