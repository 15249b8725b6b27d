"""Read one relay for `relaywatch probe`, and print what it holds."""

import asyncio
import json
import logging
import time
from pathlib import Path
from typing import Any

import typer
from pydantic import ValidationError

from relaywatch.cli.output import complain, give_up, say
from relaywatch.configuration import lacking_ratings, load_configuration
from relaywatch.live import LiveState
from relaywatch_analysis.model.site import Relay, Site
from relaywatch_analysis.results.state import RelayState
from relaywatch_dashboards import wording
from relaywatch_protocols.harvest import Harvest
from relaywatch_protocols.modbus.line import Line, ModbusError
from relaywatch_protocols.modbus.poller import Poller
from relaywatch_protocols.modbus.profile import Profile, load_profile, profile_path, shipped_profiles


def show_relay(relay: str | None, site: Path, link: dict[str, Any], ct: str | None, *, as_json: bool) -> None:
    known, chosen, its_profile = _from_site(relay, site) if relay else _from_options(link, ct)
    logging.getLogger("pymodbus").setLevel(logging.CRITICAL)
    try:
        state, waiting = asyncio.run(_read(known, chosen, its_profile))
    except ModbusError as error:
        complain(f"{chosen.id}: {error}")
        raise typer.Exit(1) from None
    if as_json:
        typer.echo(json.dumps(state.model_dump(mode="json") | {"waiting": waiting}, indent=2))
        return
    lines = [wording.quantity(name, quantity) for name, quantity in state.measurements.items()]
    lines += [f"No {per} is given, so some measurements are left out" for per in lacking_ratings(chosen, its_profile)]
    lines += [
        f"Breaker: {state.breaker or wording.UNKNOWN}",
        f"Setting group: {state.setting_group or wording.UNKNOWN}",
    ]
    lines += [f"Clock: {wording.clock_error(state)}", f"Conditions: {', '.join(state.conditions) or 'none'}"]
    lines += [f"Waiting: {', '.join(waiting) or 'nothing'}"] if its_profile.procedure else []
    lines += [f"Setting: {wording.element_line(element)}" for element in state.settings or ()]
    for line in (f"{chosen.id} answered.", *(f"  {line}" for line in lines)):
        say(line)


def _from_site(name: str, path: Path) -> tuple[Site, Relay, Profile]:
    configuration = load_configuration(path)
    relay = configuration.site.relay(name)
    if relay is None or relay.id not in configuration.profiles:
        give_up(f"{path} polls no relay {name!r}; it polls {', '.join(list(configuration.profiles)[:20]) or 'none'}")
    return configuration.site, relay, configuration.profiles[relay.id]


def _from_options(link: dict[str, Any], ct: str | None) -> tuple[Site, Relay, Profile]:
    if (path := profile_path(link.get("profile", ""), Path())) is None:
        give_up(f"--profile must be a .yaml file, or one of {', '.join(shipped_profiles())}")
    try:
        relay = Relay.model_validate(
            {"id": link.get("host") or link.get("serial") or "relay", "ct": ct, "modbus": link}
        )
    except ValidationError as error:
        details = error.errors()[0]
        give_up(f"{details['loc'][-1]}: {details['msg'].removeprefix('Value error, ')}")
    return Site(site="probe", relays=(relay,)), relay, load_profile(path)


async def _read(site: Site, relay: Relay, profile: Profile) -> tuple[RelayState, list[str]]:
    assert relay.modbus
    live, line = LiveState(site), Line()

    async def note(harvest: Harvest) -> None:
        live.note(harvest, time.time_ns(), polled=True)

    poller = Poller(
        line, relay, relay.modbus, profile, zone=site.zone_of(relay.id), cursors={}, commit=note, read_only=True
    )
    try:
        if profile.procedure:
            await profile.procedure.check_identity(poller.visit)
        image, harvest = await poller.look()
        await note(harvest)
        await poller.read_settings()
    finally:
        line.close()
    state = next(each for each in live.states(time.time_ns()) if each.device == relay.id)
    return state, profile.procedure.waiting(image) if profile.procedure else []
