"""Exactly one stored copy of every event, whatever happens, with real Mosquitto."""

import asyncio
import json
import random
import sqlite3
import subprocess
import threading
import time
from contextlib import closing

import aiomqtt
import pytest
from paho.mqtt.packettypes import PacketTypes
from paho.mqtt.properties import Properties

from relaywatch.collectors.broker import embedded_broker
from relaywatch_protocols.mqtt import subscription
from relaywatch_protocols.mqtt.broker import Broker
from support.mqtt import send
from support.servers import Mosquitto, eventually, free_port, program, run


def numbered(numbers):
    fields = ({"time": 1_787_000_000_000 + 3_600_000 * (n // 50), "kind": f"n{n}"} for n in numbers)
    return [("F1/event", json.dumps(each)) for each in fields]


def stored(folder):
    with closing(sqlite3.connect(folder / "data/relaywatch.db")) as connection:
        return sorted(int(kind[1:]) for [kind] in connection.execute("SELECT kind FROM events WHERE kind != 'log_gap'"))


def test_kills_a_broker_restart_duplicates_reordering_and_garbage(serve, mosquitto, tmp_path):
    chance, count = random.Random(4), 3000
    garbage = [("F1/event", chance.randbytes(40)) for _ in range(1000)]
    messages = numbered([*range(count), *chance.sample(range(count), 800)]) + garbage
    chance.shuffle(messages)
    service, cut_short = serve("--mqtt", mosquitto.url), []
    for turn in range(6):
        publisher = threading.Thread(target=send, args=(mosquitto.port, *messages[turn::6]))
        before = len(stored(tmp_path))
        publisher.start()
        eventually(lambda before=before: len(stored(tmp_path)) > before, every_s=0.002)
        time.sleep(chance.uniform(0, 0.03))
        service.kill()
        sent = {message for each in range(turn + 1) for message in messages[each::6]} - set(garbage)
        cut_short.append(len(stored(tmp_path)) < len(sent))
        publisher.join()
        if turn == 3:
            mosquitto.stop()
            mosquitto.start()
        service = serve("--mqtt", mosquitto.url)
    eventually(lambda: service.api("rejected")["total"] == len(garbage) and len(stored(tmp_path)) >= count)
    assert stored(tmp_path) == list(range(count))
    assert any(cut_short), "no kill fell inside the stream"


def test_a_full_disk_stops_acknowledgements_and_loses_nothing(serve, mosquitto, tmp_path):
    resource = pytest.importorskip("resource", reason="needs a limit on a process's file sizes")
    service = serve("--mqtt", mosquitto.url)
    for numbers, killed in ((range(500), False), (range(500, 1000), True)):
        resource.prlimit(service.process.pid, resource.RLIMIT_FSIZE, (2000, resource.RLIM_INFINITY))
        send(mosquitto.port, *numbered(numbers))
        eventually(lambda: "cannot write" in service.http.get("/healthz").text)
        assert (service.http.get("/healthz").status_code, len(stored(tmp_path))) == (503, numbers.start)
        if killed:
            service.kill()
            serve("--mqtt", mosquitto.url)
        else:
            resource.prlimit(service.process.pid, resource.RLIMIT_FSIZE, (resource.RLIM_INFINITY,) * 2)
        eventually(lambda numbers=numbers: stored(tmp_path) == list(range(numbers.stop)))


async def test_a_full_queue_slows_intake_and_drops_nothing(mosquitto, monkeypatch):
    monkeypatch.setattr(subscription, "MOST_WAITING", 50)
    async with subscription.connect(Broker("127.0.0.1", mosquitto.port), client_id="slow") as slow:
        await slow.follow(["t"], [])
        async with aiomqtt.Client("127.0.0.1", mosquitto.port) as publisher:
            for n in range(1000):
                await publisher.publish("t", n)
        await asyncio.sleep(0.3)
        assert 50 <= len(slow.waiting) <= 150
        received = []
        while batch := await slow.receive(0.3):
            received += [int(message.payload) for message in batch]
    assert received == list(range(1000))


@pytest.mark.parametrize("version_5", [True, False])
async def test_a_publishers_properties_are_no_part_of_the_payload(mosquitto, version_5):
    properties = Properties(PacketTypes.PUBLISH)
    properties.UserProperty = ("note", "x" * 300)
    address = Broker("127.0.0.1", mosquitto.port)
    async with subscription.connect(address, client_id="a", version_5=version_5) as link:
        await link.follow(["#"], [])
        async with aiomqtt.Client(address.host, address.port, protocol=aiomqtt.ProtocolVersion.V5) as publisher:
            await publisher.publish("Süd", b"\x00data", qos=1, properties=properties)
        assert [message[:2] for message in await link.receive(5)] == [("Süd", b"\x00data")]


def test_topics_that_changed_between_runs_take_effect(serve, mosquitto, site_file):
    fields = json.loads(site_file.read_text())
    for topic in ("old", "new"):
        site_file.write_text(json.dumps(fields | {"gateways": {"topic": topic, "device": topic, "values_path": ""}}))
        service = serve("--mqtt", mosquitto.url)
        if topic == "old":
            service.stop()
    send(mosquitto.port, ("old", '{"x": 1}'), ("new", '{"x": 1}'), site=None)
    assert [each["device"] for each in eventually(lambda: service.api("measurements")["items"])] == ["new"]
    assert service.api("rejected")["total"] == 0


async def test_the_embedded_broker_keeps_nothing_for_a_client_that_never_returns():
    address = Broker("127.0.0.1", free_port())
    async with embedded_broker(address) as broker:
        async with aiomqtt.Client(
            address.host, address.port, identifier="gone", username="u", clean_session=False
        ) as client:
            await client.subscribe("t", 1)
        await asyncio.to_thread(send, address.port, *[("t", "x")] * 300, site=None)
        assert sum(session.retained_messages.qsize() for session, _ in broker._sessions.values()) == 0
        for _ in range(100):
            await asyncio.sleep(0.05 * ("gone" in broker._sessions))
        assert "gone" not in broker._sessions


def test_tls_with_a_client_certificate_and_a_password(serve, tmp_path, site_file):
    cert, key, users, secret = (tmp_path / name for name in ("cert.pem", "key.pem", "users", "secret"))
    subject = ["-subj", "/CN=test", "-addext", "subjectAltName=IP:127.0.0.1", "-keyout", key, "-out", cert]
    subprocess.run(
        [program("openssl"), "req", "-x509", "-newkey", "rsa:2048", "-nodes", *subject], check=True, capture_output=True
    )
    subprocess.run([program("mosquitto_passwd"), "-c", "-b", users, "watch", "s3cret"], check=True)
    settings = f"cafile {cert}\ncertfile {cert}\nkeyfile {key}\nrequire_certificate true\npassword_file {users}"
    broker = Mosquitto(tmp_path, settings)
    try:
        url, identity = f"mqtts://watch@127.0.0.1:{broker.port}", ["--mqtt-cert", cert, "--mqtt-key", key]
        for password, trusted, words in (
            ("s3cret", [], "CERTIFICATE_VERIFY"),
            ("wr0ng", ["--mqtt-ca", cert], "authorized"),
        ):
            refused = serve("--mqtt", url.replace("@", f":{password}@"), *identity, *trusted, ready=False)
            eventually(lambda refused=refused, words=words: words in refused.http.get("/healthz").text)
            assert password not in refused.log + refused.http.get("/healthz").text
            refused.stop()
        secret.write_text("s3cret\r\n")
        service = serve("--mqtt", url, *identity, "--mqtt-ca", cert, "--mqtt-password-file", secret)
        tls = {"ca_certs": cert, "certfile": cert, "keyfile": key}
        send(broker.port, *numbered(range(300)), auth={"username": "watch", "password": "s3cret"}, tls=tls)
        eventually(lambda: service.api("events")["total"] == 300)
    finally:
        broker.stop()
    assert "mqtts://" in run("serve", "--site", site_file, "--mqtt", broker.url, "--mqtt-ca", cert).stderr
