"""Live state, reloading, many sites, retries and watched folders, in a running service."""

import asyncio
import hashlib
import json
import time
from datetime import UTC, datetime

import aiomqtt
from playwright.sync_api import expect

from relaywatch.simulator.devices import DEVICES
from relaywatch.simulator.modbus_server import Server
from relaywatch.simulator.modbus_server import serve as serve_modbus
from relaywatch.simulator.relay import Change
from support.feeder import cleared, relay, site_fields
from support.mqtt import as_messages, metric, send, sparkplug
from support.servers import eventually, free_port, in_background, run
from support.waves import Wave

TRIPPING = Wave(load_a=20, status={"TRIP": (0.61, 9)}).fault("AB", 2000, 0.1, 0.65, opens=True)


def write(site_file, more=None, **relays):
    site_file.write_text(json.dumps(site_fields(**relays) | (more or {})))


def state(service, device):
    return service.api("relays", device=device)["items"][0]


def polled(name, server, profile, unit=1):
    link = {"host": "127.0.0.1", "port": server.port, "unit": unit, "profile": profile, "poll_s": 0.1, "timeout_s": 0.3}
    return relay(name, 0.5, modbus=link)


def test_relays_behind_one_gateway_show_their_state_and_a_dead_one_is_named(serve, site_file, page):
    sel, ur = DEVICES["sel_751a"](), DEVICES["ge_ur"]()
    sel.measure(120)
    with in_background(serve_modbus(Server({1: sel, 2: ur}))) as gateway:
        write(
            site_file,
            F1=polled("F1", gateway, "sel_751a"),
            F2=polled("F2", gateway, "ge_ur", 2),
            X=polled("X", gateway, "abb_615", 3),
        )
        service = serve("--mqtt-port", free_port())
        config, data = TRIPPING.files("unnamed")
        ur.add_record(config.encode(), data)
        eventually(lambda: service.verdicts() == ["correct"] and "modbus X: unit 3" in service.log)
        shown = eventually(lambda: (found := state(service, "F1"))["settings"] and found)
        assert (shown["contact"], shown["breaker"], shown["measurements"]["ia_a"]["value"]) == ("ok", "closed", 120)
        page.goto(f"{service.url}/relays")
        row = page.locator("#relays tbody tr").filter
        expect(row(has_text="X")).to_contain_text("Lost")
        expect(row(has_text="LV")).to_contain_text("Not heard yet")
        sel.log(None, Change(0, "breaker_open"))
        expect(row(has_text="F1")).to_contain_text("open")
        probed = run("probe", "F1", "--site", site_file)
        assert (probed.returncode, "IA 120 A" in probed.stdout, "51P1, phase, 320 A" in probed.stdout) == (
            0,
            True,
            True,
        )
    expect(row(has_text="F1")).to_contain_text("IA 120 A (stale)")
    assert sel.harmed + ur.harmed == []


def test_probe_takes_nothing_and_says_why_it_failed():
    abb = DEVICES["abb_615"]()
    abb.measure(120)
    abb.log(datetime.now(UTC), Change(0, "trip", "51P"))
    with in_background(serve_modbus(Server({1: abb}, requests=[]))) as server:
        where = ("probe", "--host", "127.0.0.1", "--port", server.port, "--profile")
        found = json.loads(run(*where, "abb_615", "--ct", "400/1", "--json").stdout)
        wrong = run(*where, "sepam_20")
    assert (found["measurements"]["ia_a"]["value"], found["waiting"], abb.events.unread) == (120, ["unread events"], 1)
    assert {request[0] for request in server.requests} == {3}
    assert (wrong.returncode, "exception 2" in wrong.stderr) == (1, True)
    assert run(*where, "nonesuch").returncode == 2


def test_bad_quality_silence_and_impossible_clocks_are_shown(serve, site_file):
    write(site_file, F1=relay("F1", 0.5, stale_after_s=1))
    service = serve("--mqtt-port", port := free_port())
    now = datetime.now(UTC).isoformat()
    send(
        port,
        ("F1/measurement", json.dumps({"time": now, "ia_a": 5, "setting_group": 2})),
        ("F1/measurement", json.dumps({"time": now, "ib_a": 0, "quality": "invalid"})),
        ("F2/event", json.dumps({"time": "1970-01-01T00:00:05.000Z", "kind": "breaker_open"})),
        ("CB-LV/event", json.dumps({"time": "2099-01-01T00:00:00.000Z", "kind": "breaker_closed"})),
    )
    eventually(lambda: service.api("events")["total"] == 2 and state(service, "F1")["contact"] == "stale")
    states = {each["device"]: each for each in service.api("relays")["items"]}
    assert {name: each["quality"] for name, each in states["F1"]["measurements"].items()} == {
        "ia_a": "stale",
        "ib_a": "bad",
    }
    assert [name for name, each in states.items() if each["clock_wrong"]] == ["F2", "LV"]
    assert (states["F1"]["setting_group"], states["F2"]["breaker"], states["LV"]["breaker"]) == (2, "open", "closed")
    service.kill()
    after = state(serve("--mqtt-port", port), "F2")
    assert (after["contact"], after["breaker"]) == ("never", "open")


def test_an_unknown_device_is_judged_once_it_is_named_and_a_bad_edit_changes_nothing(serve, site_file, tmp_path):
    service = serve("--mqtt-port", port := free_port())
    send(port, *as_messages(cleared("BAY9", 0.51)))
    record = TRIPPING.write(tmp_path, "DFR9", start="19/08/2026,09:00:00.000000")
    service.upload(record, record.with_suffix(".dat"))
    eventually(lambda: service.verdicts() == ["undetermined"] * 2)
    assert not state(service, "BAY9")["in_site_file"]
    site_file.write_text("site: riverside\nrelays: [{id: F9, ct: lots}]")
    eventually(lambda: "site.yaml:2: relays[F9].ct" in service.http.get("/healthz").text)
    assert (service.http.get("/healthz").status_code, state(service, "F1")["in_site_file"]) == (200, True)
    write(site_file, F9=relay("F9", 0.5, aliases=["BAY9", "DFR9"]))
    eventually(lambda: service.verdicts() == ["correct"] * 2)
    assert (service.api("events", device="F9")["total"], service.http.get("/healthz").json()["troubles"]) == (4, {})


def test_one_service_holds_many_sites_and_takes_up_a_new_one(start, tmp_path, mosquitto):
    (sites := tmp_path / "sites").mkdir()
    write(sites / "a.yaml")
    service = start("serve", "--site", sites, "--mqtt", mosquitto.url)
    write(sites / "b.yaml", {"site": "hillside"}, F1=relay("F1", 0.9))

    def both_judged():
        for name in ("riverside", "hillside"):
            send(mosquitto.port, *as_messages(cleared("F1", 0.51)), site=name)
        return sorted(service.verdicts()) == ["at_risk", "correct"]

    eventually(both_judged, every_s=0.3)
    assert [each["verdict"] for each in service.api("incidents", site="hillside")["items"]] == ["at_risk"]
    assert service.http.post("/api/v1/files", files={"files": b"x"}).status_code == 422
    write(sites / "c.yaml")
    eventually(lambda: "is the site of" in service.http.get("/healthz").text)


def test_rejected_input_is_retried_on_the_corrected_site_file(serve, site_file, tmp_path, page):
    write(site_file, {"gateways": {"topic": "gw"}}, F1=relay("F1", 0.5, channels={"trip": "OUT1"}))
    service = serve("--mqtt-port", port := free_port())
    record = TRIPPING.write(tmp_path)
    service.upload(record, record.with_suffix(".dat"))
    send(port, ("gw", '{"ia_a": 5}'), site=None)
    message, _ = eventually(lambda: (found := service.api("rejected"))["total"] == 2 and found["items"])
    assert service.http.post(f"/api/v1/rejected/{message['id']}/retry").json()["rejected"][0]["file"] == "gw"
    write(site_file, {"gateways": {"topic": "gw", "device": "F1", "values_path": ""}})
    eventually(lambda: "in force" in service.log)
    page.goto(service.url)
    for left in (1, 0):
        page.get_by_role("button", name="Retry").first.click()
        expect(page.get_by_role("button", name="Retry")).to_have_count(left, timeout=20_000)
    eventually(lambda: (service.verdicts(), service.api("measurements")["total"]) == (["correct"], 1))
    assert service.http.post("/api/v1/rejected/999/retry").status_code == 404


def test_a_watched_folder_waits_for_the_dat_and_for_it_to_stop_growing(serve, site_file, tmp_path):
    write(site_file, {"folders": {"path": "inbox", "settle_s": 0.6}})
    service = serve("--mqtt-port", free_port())
    eventually(lambda: "inbox cannot be read" in service.http.get("/healthz").text)
    (inbox := tmp_path / "inbox/bay 1").mkdir(parents=True)
    config, data = TRIPPING.files()
    (inbox / "r.cfg").write_text(config)
    time.sleep(1.2)
    with (inbox / "R.DAT").open("wb", buffering=0) as file:
        for start_at in range(0, len(data), 1000):
            assert (service.verdicts(), service.api("rejected")["total"]) == ([], 0)
            file.write(data[start_at : start_at + 1000])
            time.sleep(0.06)
    eventually(lambda: service.verdicts() == ["correct"])
    assert service.api("incidents")["items"][0]["records"] == ["bay 1/r.cfg"]
    service.kill()
    (inbox / "junk.bin").write_bytes(b"junk")
    service = serve("--mqtt-port", free_port())
    assert [each["file"] for each in eventually(lambda: service.api("rejected")["items"])] == ["bay 1/junk.bin"]
    assert (service.verdicts(), sorted(file.name for file in inbox.iterdir())) == (
        ["correct"],
        ["R.DAT", "junk.bin", "r.cfg"],
    )


def test_a_log_that_was_cut_short_is_replaced_and_the_services_own_files_are_left_alone(serve, site_file, tmp_path):
    write(site_file, {"folders": {"path": "data", "settle_s": 0.2}})
    service = serve("--mqtt-port", free_port())
    text = "time,device,kind,current_a\n2026-08-19T07:41:06.279Z,F1,trip,4702\n"
    for written, amperes in ((text[:-3], 47), (text, 4702)):
        (tmp_path / "data/log.csv").write_text(written)
        eventually(lambda amperes=amperes: [each["current_a"] for each in service.api("events")["items"]] == [amperes])
    assert service.api("rejected")["total"] == 0


def test_sparkplug_asks_for_a_birth_and_takes_a_record_in_parts_across_a_crash(serve, site_file, mosquitto):
    write(site_file, {"sparkplug": {"group": "G"}})
    service = serve("--mqtt", mosquitto.url)
    config, data = TRIPPING.files("unnamed")
    about = len(data), hashlib.md5(data).hexdigest()

    def message(kind, seq, *metrics):
        return f"spBv1.0/G/{kind}/rtu" + "/F1" * (kind[0] == "D"), sparkplug(1_787_000_000_000, seq, *metrics)

    async def request():
        async with aiomqtt.Client("127.0.0.1", mosquitto.port) as node, asyncio.timeout(20):
            await node.subscribe("spBv1.0/G/NCMD/#")
            await node.publish(*message("DDATA", 9, metric(None, 1.0, alias=5)))
            return (await anext(node.messages)).topic.value

    assert asyncio.run(request()) == "spBv1.0/G/NCMD/rtu"
    births = message("NBIRTH", 0, metric("bdSeq", 0)), message("DBIRTH", 1, metric("Record", b"", alias=5, datatype=18))
    cfg = metric(None, config.encode(), alias=5, file=("r.cfg", None, None, None))
    first, second = (
        metric(None, part, alias=5, file=("r.dat", n, *about)) for n, part in enumerate((data[:999], data[999:]))
    )
    send(mosquitto.port, *births, message("DDATA", 2, cfg, second), site=None)
    eventually(lambda: state(service, "F1")["contact"] == "ok")
    time.sleep(0.3)
    service.kill()
    service = serve("--mqtt", mosquitto.url)
    send(mosquitto.port, message("DDATA", 3, first), message("NDEATH", None, metric("bdSeq", 0)), site=None)
    eventually(lambda: service.verdicts() == ["correct"] and state(service, "F1")["contact"] == "lost")
