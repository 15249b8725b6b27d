"""Walk folders and archives, and gather each file with its companions."""

import io
import posixpath
import re
import zipfile
import zlib
from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass
from functools import lru_cache, partial
from pathlib import Path

from relaywatch_protocols.errors import InputError
from relaywatch_protocols.files import limits
from relaywatch_protocols.files.contents import COMTRADE_PARTS, Bundle, Source

_ARCHIVES = ("zip", "zic")
# Others are opened again when their turn comes, so that a batch of archives is never all in memory.
_OPEN_ARCHIVES = 6
_Opener = Callable[[Source], zipfile.ZipFile]
# Left by operating systems and editors.
_LITTER = re.compile(r"(^|/)(\.[^/]*|__MACOSX/.*|~\$[^/]*|thumbs\.db|desktop\.ini)$", re.I)


@dataclass(frozen=True)
class Group:
    """The files of one bundle, not yet read."""

    sources: tuple[Source, ...]

    @property
    def name(self) -> str:
        return self.sources[0].name

    def load(self, sender: str | None = None) -> Bundle:
        return Bundle(self.name, {suffix_of(source.name): source.read() for source in self.sources}, sender)


def suffix_of(name: str) -> str:
    return posixpath.splitext(name)[1][1:].lower()


def from_bytes(name: str, data: bytes) -> Source:
    return Source(name, lambda: data, named_by_user=True)


def from_paths(paths: Iterable[Path]) -> list[Source]:
    """A folder gives all that is under it; one file of a record brings the rest of that record."""
    paths = list(paths)
    found: dict[Path, Source] = {}
    for path in paths:
        if path.is_dir():
            root = path if len(paths) == 1 else path.parent
            files = {file: file.relative_to(root).as_posix() for file in sorted(path.rglob("*")) if file.is_file()}
            files = {file: name for file, name in files.items() if not _LITTER.search(name)}
            if not files:
                found[path] = Source(path.as_posix(), partial(_refuse, "the folder holds no files"), named_by_user=True)
        else:
            files = {file: (file.name if len(paths) == 1 else file.as_posix()) for file in (path, *_siblings(path))}
        for file, name in files.items():
            name = name.encode(errors="replace").decode()
            found.setdefault(file.resolve(), Source(name, partial(_read_file, file), named_by_user=file == path))
    return list(found.values())


def gather(sources: Iterable[Source]) -> list[Group]:
    """Open archives, and put each CFG with the companions that share its name."""
    by_stem: dict[tuple[str, int], list[Source]] = defaultdict(list)
    repeats: dict[str, int] = defaultdict(int)
    groups = []
    for source in _unpacked(sources, 0, [limits.MAX_ARCHIVE_BYTES], lru_cache(_OPEN_ARCHIVES)(_open)):
        if suffix_of(source.name) in COMTRADE_PARTS:
            repeats[source.name.casefold()] += 1
            by_stem[source.name[:-4].casefold(), repeats[source.name.casefold()]].append(source)
        else:
            groups.append(Group((source,)))
    for together in by_stem.values():
        groups.append(Group(tuple(sorted(together, key=lambda s: COMTRADE_PARTS.index(suffix_of(s.name))))))
    return sorted(groups, key=lambda group: group.name)


def _siblings(path: Path) -> list[Path]:
    if suffix_of(path.name) not in COMTRADE_PARTS or not path.is_file():
        return []
    stem = path.stem.casefold()
    return [
        file
        for file in path.parent.iterdir()
        if file.stem.casefold() == stem and suffix_of(file.name) in COMTRADE_PARTS
    ]


def _read_file(path: Path) -> bytes:
    try:
        _check_size(path.name, path.stat().st_size)
        return path.read_bytes()
    except OSError as error:
        raise InputError(f"{path.name} cannot be opened: {error.strerror}") from None


def _check_size(name: str, size: int) -> None:
    if size > limits.MAX_FILE_BYTES:
        raise InputError(f"{name} is {size / 2**20:,.0f} MiB, and the limit is {limits.MAX_FILE_BYTES >> 20} MiB")


def _refuse(reason: str) -> bytes:
    raise InputError(reason)


def _unpacked(sources: Iterable[Source], depth: int, allowance: list[int], opener: _Opener) -> Iterator[Source]:
    """`allowance` is what one outermost archive may still expand to, shared by the archives inside it."""
    for source in sources:
        if suffix_of(source.name) not in _ARCHIVES:
            yield source
            continue
        left = allowance if depth else allowance.copy()
        try:
            members = _members(source, depth, left, opener)
        except InputError as error:
            yield Source(source.name, partial(_refuse, str(error)), named_by_user=True)
        else:
            yield from _unpacked(members, depth + 1, left, opener)


def _open(source: Source) -> zipfile.ZipFile:
    data = source.read()
    try:
        return zipfile.ZipFile(io.BytesIO(data))
    except (zipfile.BadZipFile, ValueError, NotImplementedError) as error:
        raise InputError(f"it is not a whole zip archive ({error})") from None


def _members(source: Source, depth: int, allowance: list[int], opener: _Opener) -> list[Source]:
    if depth >= limits.MAX_ARCHIVE_DEPTH:
        raise InputError(f"archives are nested more than {limits.MAX_ARCHIVE_DEPTH} deep")
    archive = opener(source)
    entries = [e for e in archive.infolist() if e.filename and not e.is_dir() and not _LITTER.search(e.filename)]
    allowance[0] -= sum(entry.file_size for entry in entries)
    if len(entries) > limits.MAX_ARCHIVE_MEMBERS or allowance[0] < 0:
        raise InputError(
            f"the archive holds more than {limits.MAX_ARCHIVE_MEMBERS:,} files or {limits.MAX_ARCHIVE_BYTES >> 30} GiB;"
            " unpack it and give the folder"
        )
    if not entries:
        raise InputError("the archive is empty")
    return [
        Source(f"{source.name}/{entry.filename}", partial(_read_member, opener, source, entry)) for entry in entries
    ]


def _read_member(opener: _Opener, source: Source, entry: zipfile.ZipInfo) -> bytes:
    _check_size(entry.filename, entry.file_size)
    archive = opener(source)
    try:
        with archive.open(entry) as member:
            return member.read(entry.file_size + 1)
    except (zipfile.BadZipFile, zlib.error, RuntimeError, EOFError, OSError, ValueError) as error:
        cause = "it needs a password" if entry.flag_bits & 1 else error
        raise InputError(f"{entry.filename} cannot be unpacked: {cause}") from None
