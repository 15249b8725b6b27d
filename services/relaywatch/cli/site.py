"""`relaywatch init`, `check` and `examples`."""

import shutil
from collections.abc import Iterator
from pathlib import Path
from typing import Annotated

import typer

from relaywatch.cli.output import complain, give_up, write_file
from relaywatch.examples_folder import examples_folder
from relaywatch.site_draft import draft_site
from relaywatch_analysis.model.event import PICKUP, TRIP
from relaywatch_analysis.model.record import Record
from relaywatch_analysis.model.site import NO_SITE
from relaywatch_analysis.model.topology import Topology
from relaywatch_protocols.errors import InputError
from relaywatch_protocols.files.bundles import from_paths, gather
from relaywatch_protocols.files.formats import is_paperwork, read_bundle


def init(
    paths: Annotated[
        list[Path] | None, typer.Argument(metavar="[PATH]...", help="Records and logs to fill it in from.")
    ] = None,
    out: Annotated[Path, typer.Option(metavar="FILE", help="Where to write it.")] = Path("site.yaml"),
    force: Annotated[bool, typer.Option("--force", help="Replace the file if it exists.")] = False,
) -> None:
    """Write a commented site file, filled in from any records it is shown."""
    if out.exists() and not force:
        give_up(f"{out} exists already; choose another name with --out, or replace it with --force")
    for path in paths or ():
        if not path.exists():
            give_up(f"{path}: there is no such file or folder (the file to write is named with --out)")
    devices: list[str] = []
    refused: list[str] = []

    def records() -> Iterator[Record]:
        for group in gather(from_paths(paths or ())):
            try:
                if not is_paperwork(group):
                    contents = read_bundle(group.load(), NO_SITE)
                    devices.extend(event.device for event in contents.events if event.kind in (PICKUP, TRIP))
                    yield from contents.records
            except InputError as error:
                refused.append(f"Refused {group.name}: {error}")

    write_file(out, draft_site(records(), devices))
    for line in refused:
        complain(line)
    typer.echo(f"Wrote {out}. Add each relay's elements and backups, then run: relaywatch check {out}")
    raise typer.Exit(1 if refused else 0)


def check(site: Annotated[Path, typer.Argument(metavar="FILE", help="The site file.")] = Path("site.yaml")) -> None:
    """Validate a site file and its profiles, and show who backs up whom.

    Exit status: 0 valid, 2 invalid.
    """
    # It brings the Modbus client with it, which `analyze` should not wait for.
    from relaywatch.configuration import load_configuration

    configuration = load_configuration(site)
    relays = configuration.site.relays
    backups = Topology(configuration.site).backups
    typer.echo(f"{site} is valid. Relays: {len(relays)}; elements: {sum(len(relay.elements) for relay in relays)}.")
    for relay in relays:
        typer.echo(
            f"  {relay.id}: " + (f"backed up by {', '.join(backups[relay.id])}" if backups[relay.id] else "no backup")
        )
    for warning in configuration.warnings:
        complain(f"Warning: {warning}")


def examples(
    folder: Annotated[Path, typer.Argument(help="A folder that does not exist yet.")] = Path("examples"),
) -> None:
    """Copy the example sites and inputs to a folder."""
    try:
        shutil.copytree(examples_folder(), folder)
    except OSError as error:
        give_up(f"{folder} cannot be written: {error.strerror or error}")
    typer.echo(f"Try: relaywatch analyze {folder / 'feeder' / 'events.csv'} --site {folder / 'feeder' / 'site.yaml'}")
