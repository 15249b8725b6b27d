"""The formats that can be read. A new one is a module with `detect` and `read`, and an entry here."""

from typing import Protocol

from relaywatch_analysis.model.site import Site
from relaywatch_protocols.errors import InputError
from relaywatch_protocols.files import comtrade, event_table, workbook
from relaywatch_protocols.files.bundles import Group, suffix_of
from relaywatch_protocols.files.contents import Bundle, Contents
from relaywatch_protocols.files.sel import cev, ser


class Format(Protocol):
    def detect(self, bundle: Bundle) -> bool: ...

    def read(self, bundle: Bundle, site: Site) -> Contents: ...


FORMATS: tuple[Format, ...] = (workbook, cev, comtrade, ser, event_table)

# What lies beside evidence in an engineer's folder.
PAPERS = {"yaml", "yml", "md", "pdf", "png", "jpg", "jpeg", "doc", "docx", "htm", "html", "json"}


def is_paperwork(group: Group) -> bool:
    """Whether a file met in a folder or archive is plainly not evidence, so that passing it over is no refusal."""
    return suffix_of(group.name) in PAPERS and not group.sources[0].named_by_user


def read_bundle(bundle: Bundle, site: Site) -> Contents:
    """Raises InputError if nothing in it can be read."""
    if not bundle.data.strip():
        raise InputError("the file is empty")
    for candidate in FORMATS:
        if candidate.detect(bundle):
            return candidate.read(bundle, site)
    raise InputError(
        "it is not a COMTRADE record (CFG with DAT, or CFF), a SEL CEV or SER, an event CSV or workbook, or a zip"
    )
