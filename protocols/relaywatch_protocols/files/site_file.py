"""The site file."""

from pathlib import Path

from relaywatch_analysis.model.site import Site
from relaywatch_analysis.model.validation import site_errors
from relaywatch_protocols.files.settings_file import SettingsFile


def build_site(file: SettingsFile) -> Site:
    site = file.build(Site)
    if problems := site_errors(site):
        raise file.error(problems)
    return site


def load_site(path: str | Path) -> Site:
    """Read and validate a site file. Raises SiteError, with the line and field of every problem."""
    return build_site(SettingsFile.open(Path(path)))
