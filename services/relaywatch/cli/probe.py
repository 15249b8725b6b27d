"""`relaywatch probe`."""

from pathlib import Path
from typing import Annotated

import typer

from relaywatch.cli.output import give_up


def probe(
    relay: Annotated[str | None, typer.Argument(help="A relay of the site file.")] = None,
    site: Annotated[Path, typer.Option(metavar="FILE", help="The site file.")] = Path("site.yaml"),
    profile: Annotated[str | None, typer.Option(help="With --host or --serial, in place of a site file.")] = None,
    host: str | None = None,
    port: int | None = None,
    framing: Annotated[str | None, typer.Option(metavar="tcp|rtu")] = None,
    serial: Annotated[str | None, typer.Option(metavar="DEVICE")] = None,
    baud: int | None = None,
    parity: Annotated[str | None, typer.Option(metavar="none|even|odd")] = None,
    unit: int | None = None,
    ct: Annotated[str | None, typer.Option(metavar="400/5")] = None,
    as_json: Annotated[bool, typer.Option("--json", help="Print JSON only.")] = False,
) -> None:
    """Read one relay once, and show what its profile makes of it. It writes nothing, and takes no event.

    Exit status: 0 read, 1 the relay did not answer as its profile says, 2 wrong usage.
    """
    given = {"host": host, "port": port, "framing": framing, "serial": serial, "baud": baud, "parity": parity}
    link = {name: value for name, value in (given | {"unit": unit, "profile": profile}).items() if value is not None}
    if bool(relay) == bool(link or ct):
        give_up("name a relay of the site file, or else give --profile with --host or --serial")
    # It brings the Modbus client with it, which `analyze` should not wait for.
    from relaywatch.cli.probing import show_relay

    show_relay(relay, site, link, ct, as_json=as_json)
