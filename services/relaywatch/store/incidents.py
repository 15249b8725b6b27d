"""Incidents and their alerts. An incident keeps its id as late evidence revises it."""

import time
from collections.abc import Mapping
from dataclasses import dataclass
from datetime import datetime, timedelta

from sqlalchemy import Connection, select
from sqlalchemy.dialects.sqlite import insert

from relaywatch.store import schema
from relaywatch.store.database import Database, insert_new
from relaywatch_analysis.model.instant import from_datetime
from relaywatch_analysis.results.incident import Incident

UNACKNOWLEDGED, WITHDRAWN = "unacknowledged", "withdrawn"
_ROWS = schema.incidents.c
# Late evidence can move an incident by as much as two clocks may differ and still be matched.
_MOVES_WITHIN = timedelta(seconds=31)


@dataclass(frozen=True)
class StoredIncident:
    incident: Incident
    revision: int
    retired: bool
    successor: str | None


class IncidentStore:
    def __init__(self, database: Database, site: str) -> None:
        self._database = database
        self._site = site

    def get(self, incident_id: str) -> StoredIncident | None:
        query = select(schema.incidents).where(_ROWS.incident_id == incident_id, _ROWS.site == self._site)
        with self._database.reading() as connection:
            row = connection.execute(query).first()
        return (
            StoredIncident(Incident.model_validate(row.body), row.revision, row.retired, row.successor) if row else None
        )

    def replace(self, from_ns: int, to_ns: int, found: list[Incident], judged: Mapping[int, tuple[int, int]]) -> bool:
        """Make `found` the incidents that start in the span, and strike off the `judged` notes. True if any changed.

        An incident that the notes' evidence does not touch stays as it is: the settings may have changed since.
        """

        def touched(incident: Incident) -> bool:
            start_ns, end_ns = (
                from_datetime(incident.start - _MOVES_WITHIN),
                from_datetime(_end(incident) + _MOVES_WITHIN),
            )
            return any(start_ns <= last_ns and first_ns <= end_ns for first_ns, last_ns in judged.values())

        query = select(_ROWS.body).where(
            _ROWS.site == self._site, ~_ROWS.retired, _ROWS.time_ns.between(from_ns, to_ns)
        )
        with self._database.writing() as connection:
            stored = {
                body["id"]: Incident.model_validate(body) for body in connection.scalars(query.order_by(_ROWS.id))
            }
            current = _with_kept_ids(found, stored)
            changed = [
                new
                for new in current
                if new != (old := stored.get(new.id)) and (touched(new) or (old and touched(old)))
            ]
            for incident in changed:
                self._write(connection, incident)
            gone = [
                old.id
                for old in stored.values()
                if all(old.id != new.id for new in current)
                and (touched(old) or any(_distance(old, new) for new in changed))
            ]
            for incident_id in gone:
                heirs = [(distance, new.id) for new in current if (distance := _distance(stored[incident_id], new))]
                retire = schema.incidents.update().where(_ROWS.incident_id == incident_id)
                connection.execute(retire.values(retired=True, successor=min(heirs)[1] if heirs else None))
                _withdraw_alerts(connection, incident_id)
            for number in judged:
                connection.execute(schema.unjudged.delete().where(schema.unjudged.c.id == number))
        return bool(changed or gone)

    def _write(self, connection: Connection, incident: Incident) -> None:
        key = {"site": self._site, "incident_id": incident.id}
        time_ns = from_datetime(incident.start)
        state: dict[str, object] = {
            "time_ns": time_ns,
            "verdict": incident.verdict,
            "body": incident.model_dump(mode="json"),
        }
        state |= {"retired": False, "successor": None}
        connection.execute(
            insert(schema.incidents)
            .values(key | state | {"revision": 1})
            .on_conflict_do_update(["incident_id"], set_=state | {"revision": _ROWS.revision + 1})
        )
        connection.execute(schema.incident_devices.delete().where(schema.incident_devices.c.incident_id == incident.id))
        insert_new(
            connection, schema.incident_devices, [key | {"device_key": d.casefold()} for d in _devices(incident)]
        )
        _withdraw_alerts(connection, incident.id)
        for finding in incident.findings:
            if finding.severity != "info":
                cause = {"code": finding.code, "device": finding.device, "device_key": finding.device.casefold()}
                now = {
                    "time_ns": time_ns,
                    "severity": finding.severity,
                    "message": finding.message,
                    "state": UNACKNOWLEDGED,
                }
                connection.execute(
                    insert(schema.alerts)
                    .values(key | cause | now | {"raised_ns": time.time_ns()})
                    .on_conflict_do_update(["incident_id", "code", "device_key"], set_=now)
                )


def _withdraw_alerts(connection: Connection, incident_id: str) -> None:
    connection.execute(schema.alerts.update().where(schema.alerts.c.incident_id == incident_id).values(state=WITHDRAWN))


def _devices(incident: Incident) -> set[str]:
    return {relay.device for relay in incident.relays}


def _end(incident: Incident) -> datetime:
    return max((entry.time for entry in incident.timeline), default=incident.start)


def _distance(old: Incident, new: Incident) -> tuple[bool, bool, timedelta] | None:
    """How unlike two versions of one incident are; None if they cannot be that."""
    if _devices(old).isdisjoint(_devices(new)):
        return None
    apart = max(old.start, new.start) - min(_end(old), _end(new))
    if apart > _MOVES_WITHIN:
        return None
    return apart > timedelta(seconds=0.2), old.relays[0].device != new.relays[0].device, abs(old.start - new.start)


def _with_kept_ids(found: list[Incident], stored: dict[str, Incident]) -> list[Incident]:
    """Give each incident the id of the stored one that it is most like; of equals, the one first stored."""
    kept = {index: new.id for index, new in enumerate(found) if new.id in stored}
    orphans = [old for old in stored.values() if old.id not in kept.values()]
    pairs = [
        (distance, age, index)
        for index, new in enumerate(found)
        if index not in kept
        for age, old in enumerate(orphans)
        if (distance := _distance(old, new))
    ]
    taken: set[int] = set()
    for _, age, index in sorted(pairs):
        if index not in kept and age not in taken:
            kept[index] = orphans[age].id
            taken.add(age)
    return [new.model_copy(update={"id": kept.get(index, new.id)}) for index, new in enumerate(found)]
