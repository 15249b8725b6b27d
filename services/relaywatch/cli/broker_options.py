"""The options that say how to reach a broker."""

import os
import ssl
from dataclasses import replace
from pathlib import Path

from relaywatch.cli.output import give_up
from relaywatch_protocols.files.text import decode
from relaywatch_protocols.mqtt.broker import Broker


def broker_from(
    url: str | None, password_file: Path | None, ca: Path | None, cert: Path | None, key: Path | None
) -> Broker | None:
    if url is None:
        if password_file or ca or cert or key:
            give_up("a password or certificate is for the broker that --mqtt names")
        return None
    try:
        broker = Broker.parse(url)
    except ValueError as error:
        give_up(f"--mqtt: {error}")
    if (ca or cert or key) and not broker.tls:
        give_up("--mqtt must begin with mqtts:// for a certificate to be used")
    if password_file and not broker.username:
        give_up("--mqtt must name the user, as mqtt://USER@HOST:PORT, for a password to be used")
    reading = password_file
    try:
        stated = decode(password_file.read_bytes()).strip("\n") if password_file else broker.password
        reading = ca
        tls = ssl.create_default_context(cafile=ca) if ca else broker.tls
        if tls and (reading := cert or key):
            tls.load_cert_chain(reading, key, password="")
    except OSError as error:
        give_up(f"{reading} cannot be used: {error.strerror or error}")
    return replace(broker, password=stated or os.environ.get("RELAYWATCH_MQTT_PASSWORD"), tls=tls)
