"""Paged, filtered lists of what is stored, newest first, as JSON."""

from collections.abc import Callable
from dataclasses import dataclass
from datetime import datetime
from typing import Any

from sqlalchemy import ColumnElement, RowMapping, Table, func, select

from relaywatch.store import schema
from relaywatch.store.database import Database
from relaywatch.store.evidence import device_key
from relaywatch.store.incidents import WITHDRAWN
from relaywatch_analysis.model.event import LOG_GAP
from relaywatch_analysis.model.instant import to_datetime
from relaywatch_analysis.model.site import Site
from relaywatch_analysis.results.incident import Incident

Item = dict[str, Any]


@dataclass(frozen=True)
class Selection:
    limit: int = 100
    offset: int = 0
    since_ns: int | None = None
    until_ns: int | None = None
    device: str | None = None


@dataclass(frozen=True)
class Page:
    total: int
    items: list[Item]


def _time(row: RowMapping) -> dict[str, datetime]:
    return {"time": to_datetime(row["time_ns"])}


def _pick(row: RowMapping, *names: str) -> Item:
    return _time(row) | {name: row[name] for name in names}


class Listings:
    def __init__(self, database: Database, site: Site) -> None:
        self._database = database
        self._site = site

    def events(self, selection: Selection, kind: str | None = None) -> Page:
        column = schema.events.c.kind
        return self._page(
            schema.events,
            selection,
            [column == kind if kind else column != LOG_GAP],
            lambda row: _pick(row, "device", "kind", "element", "current_a", "uncertainty_s"),
        )

    def measurements(self, selection: Selection) -> Page:
        return self._page(
            schema.measurements, selection, [], lambda row: _pick(row, "device") | dict(row["quantities"])
        )

    def incidents(self, selection: Selection, verdict: str | None = None) -> Page:
        rows, members = schema.incidents.c, schema.incident_devices.c
        conditions: list[ColumnElement[bool]] = [~rows.retired, *([rows.verdict == verdict] if verdict else [])]
        if selection.device:
            key = device_key(self._site, selection.device)
            involved = select(members.incident_id).where(members.site == self._site.site, members.device_key == key)
            conditions.append(rows.incident_id.in_(involved))
        return self._page(
            schema.incidents, selection, conditions, lambda row: Incident.model_validate(row["body"]).model_dump()
        )

    def alerts(self, selection: Selection, severity: str | None = None, state: str | None = None) -> Page:
        rows = schema.alerts.c
        conditions = [rows.state == state if state else rows.state != WITHDRAWN]
        conditions += [rows.severity == severity] if severity else []
        names = ("id", "incident_id", "code", "device", "severity", "message", "state")
        return self._page(schema.alerts, selection, conditions, lambda row: _pick(row, *names))

    def rejected(self, selection: Selection) -> Page:
        return self._page(
            schema.rejections,
            selection,
            [],
            lambda row: _pick(row, "origin", "file", "reason") | {"sha256": [digest for _, digest in row["files"]]},
        )

    def _page(
        self,
        table: Table,
        selection: Selection,
        conditions: list[ColumnElement[bool]],
        item: Callable[[RowMapping], Item],
    ) -> Page:
        conditions = [table.c.site == self._site.site, *conditions]
        if selection.since_ns is not None:
            conditions.append(table.c.time_ns >= selection.since_ns)
        if selection.until_ns is not None:
            conditions.append(table.c.time_ns < selection.until_ns)
        if selection.device and "device_key" in table.c:
            conditions.append(table.c.device_key == device_key(self._site, selection.device))
        query = select(table).where(*conditions).order_by(table.c.time_ns.desc(), table.c.id.desc())
        with self._database.reading() as connection:
            total = connection.scalar(select(func.count()).select_from(table).where(*conditions)) or 0
            rows = connection.execute(query.limit(selection.limit).offset(selection.offset)).mappings()
            return Page(total, [item(row) for row in rows])
