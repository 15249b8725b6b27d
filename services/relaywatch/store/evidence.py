"""Events, measurements and files going in, and coming back out for analysis."""

import hashlib
import time
from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Any

from sqlalchemy import Connection, select

from relaywatch.store import schema
from relaywatch.store.database import Database, insert_new
from relaywatch.store.originals import FileList
from relaywatch_analysis.model.event import Event, Measurement
from relaywatch_analysis.model.site import Site
from relaywatch_analysis.results.report import Rejection

UPLOAD = "upload"
"""The origin of files that a person sent. Sending one again asks for it to be judged again."""


@dataclass(frozen=True)
class StoredRecord:
    identity: str
    sender: str | None
    files: FileList
    start_ns: int
    end_ns: int


@dataclass(frozen=True)
class Delivery:
    id: int
    origin: str
    sender: str | None
    files: FileList


@dataclass
class Arrival:
    """What one message, poll or upload brought."""

    origin: str
    events: list[Event] = field(default_factory=list)
    measurements: list[Measurement] = field(default_factory=list)
    records: list[StoredRecord] = field(default_factory=list)
    logs: dict[str, list[Event]] = field(default_factory=dict)
    """Events read from files, by each file's hash. They replace any earlier reading of that file."""
    rejected: list[tuple[Rejection, FileList]] = field(default_factory=list)
    unread_files: FileList = field(default_factory=list)
    sender: str | None = None
    read_from: int | None = None
    """The delivery that all this was read from."""


def device_key(site: Site, name: str) -> str:
    relay = site.relay(name)
    return (relay.id if relay else name).casefold()


class EvidenceStore:
    def __init__(self, database: Database, site: Site) -> None:
        self._database = database
        self._site = site

    def add(self, arrivals: Sequence[Arrival]) -> list[Delivery]:
        """Store all in one transaction, with a note of the times that need analysis. Gives the unread deliveries."""
        stamp = {"site": self._site.site, "received_ns": time.time_ns()}
        rows = [self._event_row(e) | stamp | {"origin": arrival.origin} for arrival in arrivals for e in arrival.events]
        readings = [self._measurement_row(m) for arrival in arrivals for m in arrival.measurements]
        deliveries = []
        with self._database.writing() as connection:
            spans = [(time_ns, time_ns) for time_ns in insert_new(connection, schema.events, rows, "time_ns")]
            insert_new(connection, schema.measurements, readings)
            for arrival in arrivals:
                spans += self._add_reading(connection, arrival)
                if arrival.unread_files:
                    row = {"origin": arrival.origin, "sender": arrival.sender, "files": arrival.unread_files}
                    [number] = insert_new(connection, schema.deliveries, [row | stamp | {"unread": True}])
                    deliveries.append(Delivery(number, arrival.origin, arrival.sender, arrival.unread_files))
            joined = join_spans(spans, 60 * 10**9)
            insert_new(
                connection, schema.unjudged, [{"site": self._site.site, "from_ns": a, "to_ns": b} for a, b in joined]
            )
        return deliveries

    def unread(self) -> list[Delivery]:
        table = schema.deliveries
        query = select(*table.c["id", "origin", "sender", "files"]).where(
            table.c.site == self._site.site, table.c.unread
        )
        with self._database.reading() as connection:
            return [Delivery(*row) for row in connection.execute(query.order_by(table.c.id))]

    def unjudged(self) -> dict[int, tuple[int, int]]:
        query = select(schema.unjudged).where(schema.unjudged.c.site == self._site.site)
        with self._database.reading() as connection:
            return {row.id: (row.from_ns, row.to_ns) for row in connection.execute(query)}

    def between(self, from_ns: int, to_ns: int) -> tuple[list[Event], list[StoredRecord]]:
        events, records = schema.events.c, schema.records.c
        event_query = select(*events["time_ns", "device", "kind", "element", "current_a", "uncertainty_s"]).where(
            events.site == self._site.site, events.time_ns.between(from_ns, to_ns)
        )
        record_query = select(*records["identity", "sender", "files", "start_ns", "end_ns"]).where(
            records.site == self._site.site, records.start_ns.between(from_ns, to_ns)
        )
        with self._database.reading() as connection:
            return (
                [Event(*row) for row in connection.execute(event_query)],
                [StoredRecord(*row) for row in connection.execute(record_query)],
            )

    def _add_reading(self, connection: Connection, arrival: Arrival) -> list[tuple[int, int]]:
        site = {"site": self._site.site}
        if arrival.read_from is not None:
            table = schema.deliveries
            done = table.update().where(table.c.id == arrival.read_from, table.c.unread).values(unread=False)
            if not connection.execute(done).rowcount:
                return []
        refusals = [
            site | {"time_ns": time.time_ns(), "origin": arrival.origin, "files": files} | rejection.model_dump()
            for rejection, files in arrival.rejected
        ]
        insert_new(connection, schema.rejections, refusals)
        spans = [
            span for log, events in arrival.logs.items() for span in self._put_log(connection, arrival, log, events)
        ]
        rows = schema.records.c
        for record in arrival.records:
            same = (rows.site == self._site.site, rows.identity == record.identity)
            known = connection.execute(select(rows.start_ns, rows.end_ns).where(*same)).all()
            if known and arrival.origin != UPLOAD:
                continue
            times = {"start_ns": record.start_ns, "end_ns": record.end_ns}
            insert_new(connection, schema.records, [vars(record) | site])
            connection.execute(schema.records.update().where(*same).values(times))
            spans += [*((row.start_ns, row.end_ns) for row in known), (record.start_ns, record.end_ns)]
        return spans

    def _put_log(
        self, connection: Connection, arrival: Arrival, log: str, events: list[Event]
    ) -> list[tuple[int, int]]:
        """A corrected site file may move a log's times, so what it gave before goes, unless it gives that again."""
        table = schema.events
        more = {"site": self._site.site, "log": log, "origin": arrival.origin, "received_ns": time.time_ns()}
        rows = [self._event_row(event) | more for event in events]
        kept = {row["identity"] for row in rows}
        earlier = select(*table.c["id", "identity", "time_ns"]).where(
            table.c.site == self._site.site, table.c.log == log
        )
        before = connection.execute(earlier).all()
        for row in before:
            if row.identity not in kept:
                connection.execute(table.delete().where(table.c.id == row.id))
        times = insert_new(connection, table, rows, "time_ns") + [row.time_ns for row in before]
        return [(time_ns, time_ns) for time_ns in times]

    def _event_row(self, event: Event) -> dict[str, Any]:
        return {
            "identity": hashlib.sha256(event.identity.encode()).hexdigest()[:32],
            "time_ns": event.time_ns,
            "device": event.device,
            "device_key": device_key(self._site, event.device),
            "kind": event.kind,
            "element": event.element,
            "current_a": event.current_a,
            "uncertainty_s": event.uncertainty_s,
        }

    def _measurement_row(self, measurement: Measurement) -> dict[str, Any]:
        return {
            "site": self._site.site,
            "time_ns": measurement.time_ns,
            "device": measurement.device,
            "device_key": device_key(self._site, measurement.device),
            "digest": hashlib.sha256(repr(sorted(measurement.values.items())).encode()).hexdigest()[:12],
            "quantities": dict(measurement.values),
        }


def join_spans(spans: Sequence[tuple[int, int]], within_ns: int) -> list[tuple[int, int]]:
    joined: list[tuple[int, int]] = []
    for start, stop in sorted(spans):
        if joined and start - joined[-1][1] <= within_ns:
            joined[-1] = (joined[-1][0], max(joined[-1][1], stop))
        else:
            joined.append((start, stop))
    return joined
