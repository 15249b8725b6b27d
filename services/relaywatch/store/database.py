"""Open the data folder, and bring its database up to date."""

import threading
import uuid
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path
from typing import Any

from alembic import command
from alembic.config import Config
from alembic.util import CommandError
from sqlalchemy import URL, Connection, Table, create_engine, event, select
from sqlalchemy.dialects.sqlite import insert
from sqlalchemy.exc import SQLAlchemyError

from relaywatch.store import schema
from relaywatch.store.originals import Originals

STORAGE_ERRORS = (SQLAlchemyError, OSError)


class StoreError(Exception):
    """The data folder cannot be used."""


def cause_of(error: Exception) -> str:
    """The driver's own words, without the statement and its parameters."""
    return str(getattr(error, "orig", None) or error)


def insert_new(connection: Connection, table: Table, rows: Sequence[dict[str, Any]], column: str = "id") -> list[Any]:
    """Insert the rows that are not there yet, and give `column` of each of those."""
    if not rows:
        return []
    return list(connection.scalars(insert(table).on_conflict_do_nothing().returning(table.c[column]), rows))


class Database:
    def __init__(self, folder: Path) -> None:
        self._write_lock = threading.Lock()
        self._engine = create_engine(
            URL.create("sqlite", database=str(folder / "relaywatch.db")), connect_args={"timeout": 30}
        )
        event.listen(self._engine, "connect", _configure)
        event.listen(self._engine, "begin", _begin)
        try:
            self.originals = Originals(folder / "files")
            self.instance = self._migrate()
            """Names this store to brokers, so that they keep its messages while it is down."""
        except CommandError as error:
            raise StoreError(f"{folder} was written by a later version of Relaywatch ({error})") from None
        except STORAGE_ERRORS as error:
            raise StoreError(f"the data folder {folder} cannot be used: {cause_of(error)}") from None

    def reading(self) -> Connection:
        return self._engine.connect()

    @contextmanager
    def writing(self) -> Iterator[Connection]:
        """One transaction, on disk by the time the block ends."""
        with self._write_lock, self._engine.execution_options(writes=True).begin() as connection:
            yield connection

    def close(self) -> None:
        self._engine.dispose()

    def _migrate(self) -> str:
        config = Config()
        config.set_main_option("script_location", str(Path(__file__).with_name("migrations")).replace("%", "%%"))
        with self.writing() as connection:
            config.attributes["connection"] = connection
            command.upgrade(config, "head")
            insert_new(connection, schema.properties, [{"name": "instance", "value": uuid.uuid4().hex[:12]}], "name")
            return str(
                connection.scalar(select(schema.properties.c.value).where(schema.properties.c.name == "instance"))
            )


def _configure(connection: Any, _: object) -> None:
    # The driver would begin transactions late, and never for a schema change; `_begin` does it instead.
    connection.isolation_level = None
    connection.execute("PRAGMA journal_mode=WAL")
    connection.execute("PRAGMA synchronous=FULL")


def _begin(connection: Connection) -> None:
    connection.exec_driver_sql("BEGIN IMMEDIATE" if connection.get_execution_options().get("writes") else "BEGIN")
