"""What goes into a format's reader, and what comes out."""

import hashlib
import posixpath
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field

from relaywatch_analysis.model.event import Event
from relaywatch_analysis.model.record import Record

# The suffixes of the files that make one record between them.
COMTRADE_PARTS = ("cfg", "dat", "hdr", "inf")


@dataclass(frozen=True)
class Bundle:
    """A file with its companions, such as a CFG with its DAT."""

    name: str
    parts: Mapping[str, bytes]
    """By lower-case suffix, without the dot; the file itself comes first."""
    sender: str | None = None
    """The device that it was collected from."""

    @property
    def data(self) -> bytes:
        return next(iter(self.parts.values()))

    @property
    def suffix(self) -> str:
        return next(iter(self.parts))

    @property
    def stem(self) -> str:
        return posixpath.splitext(posixpath.basename(self.name))[0][:200] or "unnamed"

    def identity(self) -> str:
        digest = hashlib.sha256(self.data)
        digest.update(self.parts.get("dat", b""))
        return digest.hexdigest()


@dataclass(frozen=True)
class Source:
    """A file on disk, in an archive or in a message, not yet read."""

    name: str
    read: Callable[[], bytes]
    named_by_user: bool = False


@dataclass
class Contents:
    records: list[Record] = field(default_factory=list)
    events: list[Event] = field(default_factory=list)
    refused: list[str] = field(default_factory=list)
    """Why each part that could not be read was left out."""
    warnings: list[str] = field(default_factory=list)
