"""Where the running parts meet: collectors store, the analyzer is woken, and pages are told."""

import asyncio
import logging
from collections.abc import Callable

from relaywatch.analyzer import Analyzer
from relaywatch.reading import Reading
from relaywatch.store.database import STORAGE_ERRORS, Database, cause_of
from relaywatch.store.evidence import UPLOAD, Arrival, EvidenceStore
from relaywatch.store.incidents import IncidentStore
from relaywatch.store.listings import Listings
from relaywatch_analysis.model.site import Site

_log = logging.getLogger(__name__)
# Lets the rest of a burst of messages land, so that one analysis sees them together.
_SETTLE_S = 0.2
_RETRY_S = 2.0


class Hub:
    def __init__(self, database: Database, site: Site) -> None:
        self.site = site
        self.database = database
        self.evidence = EvidenceStore(database, site)
        self.incidents = IncidentStore(database, site.site)
        self.listings = Listings(database, site)
        self.troubles: dict[str, str] = {}
        """What is wrong just now, by part."""
        self.subscribed = asyncio.Event()
        self.closing = False
        self._analyzer = Analyzer(database, site)
        self._work = asyncio.Event()
        self._news = asyncio.Event()

    def report(self, part: str, trouble: str | None) -> None:
        """Note that a part is in trouble, or out of it. Only a change is logged."""
        if trouble == self.troubles.get(part):
            return
        if trouble:
            self.troubles[part] = trouble
            _log.warning("%s: %s", part, trouble)
        else:
            del self.troubles[part]
            _log.info("%s: working again", part)
        self.announce()

    def announce(self) -> None:
        self._news.set()
        self._news = asyncio.Event()

    def next_news(self) -> asyncio.Event:
        return self._news

    async def store(self, prepare: Callable[[], list[Arrival]]) -> None:
        """Returns only once the arrivals are committed, however long the store is out of order."""

        def commit() -> list[Arrival]:
            arrivals = prepare()
            self.evidence.add(arrivals)
            return arrivals

        while True:
            try:
                arrivals = await asyncio.to_thread(commit)
                break
            except STORAGE_ERRORS as error:
                self.report("store", f"cannot write: {cause_of(error)}")
                await asyncio.sleep(_RETRY_S)
        self.report("store", None)
        if any(arrival.events or arrival.unread_files for arrival in arrivals):
            self._work.set()
        if any(arrival.rejected for arrival in arrivals):
            self.announce()

    async def upload(self, files: list[tuple[str, bytes]]) -> list[Reading]:
        """Store files, then read and judge them."""

        def take() -> list[Reading]:
            listed = [[name, self.database.originals.put(data)] for name, data in files]
            [delivery] = self.evidence.add([Arrival(UPLOAD, unread_files=listed)])
            return self._analyzer.read(delivery)

        readings = await asyncio.to_thread(take)
        await self._analyse()
        self.announce()
        return readings

    async def keep_analysing(self) -> None:
        while True:
            self._work.clear()
            if not await self._analyse():
                await asyncio.sleep(_RETRY_S)
                continue
            await self._work.wait()
            await asyncio.sleep(_SETTLE_S)

    async def _analyse(self) -> bool:
        try:
            if await asyncio.to_thread(self._analyzer.catch_up):
                self.announce()
        except Exception as error:
            _log.debug("analysis failed", exc_info=True)
            self.report("analysis", f"stopped, and will try again; the evidence is stored ({cause_of(error)})")
            self._work.set()
            return False
        self.report("analysis", None)
        return True
