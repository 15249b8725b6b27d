"""Take files from a folder that recorders deliver to. It is only ever read, and looked at rather than subscribed to,
since network shares do not announce changes."""

import asyncio
import hashlib
import os
import re
import time
from collections import defaultdict
from pathlib import Path

from relaywatch.hub import Hub, Station
from relaywatch.store.arrival import Arrival
from relaywatch.store.parts import PATIENCE_S
from relaywatch_analysis.model.links import Folder
from relaywatch_analysis.results.report import Rejection
from relaywatch_protocols.files.bundles import suffix_of
from relaywatch_protocols.files.contents import COMTRADE_PARTS
from relaywatch_protocols.files.formats import PAPERS
from relaywatch_protocols.files.limits import MAX_FILE_BYTES

_UNFINISHED = re.compile(r"^[.~]|\.(part|filepart|tmp|temp|crdownload|partial)$|^(thumbs\.db|desktop\.ini)$", re.I)
# Each file's name, size and time of change.
_Listing = list[list[str | int]]


async def collect_folder(hub: Hub, station: Station, folder: Folder, path: Path) -> None:
    part = hub.part_name(station, f"folder {folder.path}")
    steady: dict[str, tuple[_Listing, float]] = {}
    try:
        while True:
            began_s, trouble = time.monotonic(), None
            try:
                found = await asyncio.to_thread(_scan, path, hub.database.folder.resolve())
            except OSError as error:
                found, trouble = {}, f"{path} cannot be read: {error.strerror}"
            scan_s = time.monotonic() - began_s
            steady = {
                k: steady[k] if k in steady and steady[k][0] == v else (v, time.monotonic()) for k, v in found.items()
            }
            for stem, (listing, since_s) in steady.items():
                key = f"folder {folder.path} {stem}"
                if station.cursors.get(key) != {"files": listing} and _is_ready(listing, began_s - since_s, folder):
                    trouble = await _take(hub, station, folder, path, key, listing) or trouble
            hub.report(part, trouble)
            await asyncio.sleep(max(min(folder.settle_s / 2, 1), 5 * scan_s))
    finally:
        hub.troubles.pop(part, None)


def _scan(path: Path, own: Path) -> dict[str, _Listing]:
    """By the name that a record's files share. The service's `own` data folder is left out."""
    next(path.iterdir(), None)
    found: dict[str, _Listing] = defaultdict(list)
    for parent, folders, names in os.walk(path):
        folders[:] = [name for name in folders if not name.startswith(".") and Path(parent, name).resolve() != own]
        if Path(parent).resolve() == own:
            folders[:], names = (
                [name for name in folders if name != "files"],
                [n for n in names if "relaywatch.db" not in n],
            )
        for file in (Path(parent, name) for name in sorted(names) if not _UNFINISHED.search(name)):
            name = file.relative_to(path).as_posix()
            if suffix_of(name) not in PAPERS and file.is_file():
                stem = name[:-4].casefold() if suffix_of(name) in COMTRADE_PARTS else name
                stat = file.stat()
                found[_printable(stem)].append([name, stat.st_size, stat.st_mtime_ns])
    return found


def _printable(name: str) -> str:
    return name.encode(errors="backslashreplace").decode()


def _is_ready(listing: _Listing, steady_s: float, folder: Folder) -> bool:
    """What stays incomplete is taken in the end, so that it is refused where somebody will see it."""
    suffixes = {suffix_of(str(name)) for name, size, _ in listing if size}
    complete = suffixes >= {"cfg", "dat"} or bool(suffixes - set(COMTRADE_PARTS))
    return steady_s >= (folder.settle_s if complete else max(PATIENCE_S, folder.settle_s))


async def _take(hub: Hub, station: Station, folder: Folder, path: Path, key: str, listing: _Listing) -> str | None:
    """What went wrong, if anything; it is then tried again."""
    arrival = Arrival("folder", sender=folder.device, cursors={key: {"files": listing}})

    earlier_size = {name: size for name, size, _ in station.cursors.get(key, {}).get("files", ())}

    def copy() -> bool:
        for name, size, _ in listing:
            if int(size) > MAX_FILE_BYTES:
                reason = f"it is larger than the limit of {MAX_FILE_BYTES >> 20} MiB"
                arrival.rejected.append((Rejection(file=_printable(str(name)), reason=reason), []))
            elif len(data := (path / str(name)).read_bytes()) == size:
                arrival.unread_files.append([_printable(str(name)), hub.database.originals.put(data)])
                # A log that has grown replaces its earlier reading, whose last row may have been cut short.
                if 0 < earlier_size.get(name, 0) < len(data):
                    arrival.logs[hashlib.sha256(data[: earlier_size[name]]).hexdigest()] = []
            else:
                return False
        return True

    try:
        if await asyncio.to_thread(copy):
            await hub.store(station, [arrival])
            station.cursors |= arrival.cursors
            if folder.device:
                station.live.device(folder.device).heard_ns = time.time_ns()
    except OSError as error:
        return f"{_printable(str(listing[0][0]))} cannot be copied: {error.strerror}"
    return None
