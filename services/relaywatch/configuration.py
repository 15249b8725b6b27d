"""A site file together with the register maps that it names."""

from dataclasses import dataclass
from pathlib import Path

from relaywatch_analysis.model.site import Site
from relaywatch_analysis.model.validation import Problem, site_warnings
from relaywatch_protocols.files.settings_file import SettingsFile
from relaywatch_protocols.files.site_file import build_site
from relaywatch_protocols.modbus.register_map import RegisterMap, load_register_map, shipped_profiles


@dataclass(frozen=True)
class Configuration:
    site: Site
    register_maps: dict[str, RegisterMap]
    """By relay, for those that can be polled."""
    warnings: list[str]


def load_configuration(path: Path) -> Configuration:
    """Raises SiteError."""
    file = SettingsFile.open(path)
    site = build_site(file)
    problems = list(site_warnings(site))
    maps = {}
    for index, relay in enumerate(site.relays):
        if not relay.modbus:
            continue
        if register_map := load_register_map(relay.modbus.profile, path.parent):
            maps[relay.id] = register_map
        else:
            message = (
                f"{relay.modbus.profile!r} is neither a shipped profile ({', '.join(shipped_profiles())})"
                " nor a .yaml register map, so this relay will not be polled"
            )
            problems.append(Problem(("relays", index, "modbus", "profile"), message))
    return Configuration(site, maps, [file.describe(problem) for problem in problems])
