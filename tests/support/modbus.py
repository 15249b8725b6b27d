"""A poller on a simulated relay, with a list for a store."""

import json
from contextlib import asynccontextmanager, suppress
from datetime import UTC, datetime, timedelta
from pathlib import Path

from relaywatch.simulator.devices import DEVICES
from relaywatch.simulator.modbus_server import Server, serve
from relaywatch.simulator.relay import Change
from relaywatch_analysis.model.site import Relay
from relaywatch_protocols.modbus.line import Line, ModbusError
from relaywatch_protocols.modbus.poller import Poller
from relaywatch_protocols.modbus.profile import Profile, load_profile, profile_path

MOMENT = datetime(2026, 8, 19, 7, 41, 5, 861_000, tzinfo=UTC)


class Crash(BaseException):
    pass


class Bench:
    def __init__(self, server, profile, zone, link):
        self.server, self.device, self.line = server, server.units[1], Line()
        fields = {"host": "127.0.0.1", "port": server.port, "profile": "x", "timeout_s": 1} | link
        self.relay = Relay.model_validate({"id": "F1", "ct": "400/5", "modbus": fields})
        self.profile, self.zone = profile, zone
        self.stored, self.cursors = [], {}
        self.crashes = lambda: False
        self.restart()

    def restart(self):
        """Only what was committed is remembered."""
        cursors = json.loads(json.dumps(self.cursors))
        options = {"zone": self.zone, "cursors": cursors, "commit": self._commit}
        self.poller = Poller(self.line, self.relay, self.relay.modbus, self.profile, **options)

    async def _commit(self, harvest):
        if harvest.cursors and self.crashes():
            raise Crash
        self.stored.append(harvest)
        self.cursors |= harvest.cursors

    async def poll(self, times=1):
        for _ in range(times):
            await self.poller.poll()

    async def struggle(self):
        with suppress(ModbusError):
            try:
                await self.poller.poll()
            except Crash:
                self.restart()

    def all(self, what):
        return [item for harvest in self.stored for item in getattr(harvest, what)]

    @property
    def events(self):
        """As the store keeps them: once each."""
        return list({event.identity: event for event in self.all("events") if event.kind != "log_gap"}.values())

    def trip(self, count=1, after_s=0):
        for n in range(count):
            self.device.log(MOMENT + timedelta(seconds=after_s + n), Change(0, "trip", "51P"))


@asynccontextmanager
async def bench(name, profile=None, *, zone=UTC, **link):
    if not isinstance(profile, Profile):
        profile = Profile.model_validate(profile) if profile else load_profile(profile_path(name, Path()))
    async with serve(Server({1: DEVICES[name]()}, rtu=link.get("framing") == "rtu", requests=[])) as server:
        made = Bench(server, profile, zone, link)
        try:
            yield made
        finally:
            made.line.close()
        assert made.device.harmed == []
