"""Files exactly as they arrived, each under the SHA-256 of its content."""

import hashlib
import os
import uuid
from functools import partial
from pathlib import Path

from relaywatch_protocols.errors import InputError
from relaywatch_protocols.files.contents import Source

# [name, hash] of each file.
FileList = list[list[str]]


class Originals:
    def __init__(self, folder: Path) -> None:
        folder.mkdir(parents=True, exist_ok=True)
        self._folder = folder

    def put(self, data: bytes) -> str:
        """On disk, whole, by the time this returns."""
        digest = hashlib.sha256(data).hexdigest()
        path = self.path(digest)
        if path.exists():
            return digest
        path.parent.mkdir(exist_ok=True)
        draft = path.with_suffix(f".{uuid.uuid4().hex}.part")
        try:
            with draft.open("wb") as file:
                file.write(data)
                file.flush()
                os.fsync(file.fileno())
            draft.replace(path)
        finally:
            draft.unlink(missing_ok=True)
        for folder in (path.parent, self._folder) if os.name == "posix" else ():
            handle = os.open(folder, os.O_RDONLY)
            try:
                os.fsync(handle)
            finally:
                os.close(handle)
        return digest

    def path(self, digest: str) -> Path:
        return self._folder / digest[:2] / digest

    def sources(self, files: FileList) -> list[Source]:
        return [Source(name, partial(self._read, digest), named_by_user=len(files) == 1) for name, digest in files]

    def _read(self, digest: str) -> bytes:
        try:
            return self.path(digest).read_bytes()
        except OSError as error:
            raise InputError(f"its stored copy {digest} cannot be opened: {error.strerror}") from None
