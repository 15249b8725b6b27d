import json

import pytest

from relaywatch_analysis.model.site import Site
from relaywatch_protocols.mqtt.messages import SiteMessages
from support.feeder import site_fields

POINTS = [{"name": "trip", "rising": "trip"}, {"name": "IA", "quantity": "ia_a", "scale": 0.1}]
SECONDS = 1_787_000_000


def gateway(**link):
    messages = SiteMessages(
        Site.model_validate(site_fields() | {"gateways": {"topic": "gw/#", "points": POINTS} | link}), {}
    )
    return lambda document, topic="gw/host/modbus": messages.decode(topic, json.dumps(document).encode(), 7)


def telegraf(after_s, **fields):
    return {"name": "modbus", "tags": {"name": "F1"}, "fields": fields, "timestamp": SECONDS + after_s}


def test_a_polled_change_lies_between_two_polls_and_their_rounding():
    read = gateway()
    first = read(telegraf(0, trip=0, IA=1205, other=3, text="x"))
    assert (first.events, first.measurements[0].values) == ([], {"ia_a": 120.5, "other": 3})
    [trip] = read({"metrics": [telegraf(10, trip=1), telegraf(20, trip=1)]}).events
    assert (trip.device, trip.kind, trip.time_ns, trip.uncertainty_s) == ("F1", "trip", (SECONDS + 11) * 10**9, 11)
    assert read([telegraf(0, trip=0), telegraf(10, trip=1), telegraf(20, trip=1)]).events == []


@pytest.mark.parametrize(
    "polls",
    [
        [(0, 0), (10**7, 0), (10, 0), (20, 1)],
        [(100, 0), (40, 0), (50, 1)],
        [(0, 0), (20, 0), (10, 1)],
        [(0, 0), (20, 1), (10, 1)],
    ],
    ids=["one stamp in the future", "the clock set back", "a pulse out of order", "a level out of order"],
)
def test_a_trip_is_kept_once_whatever_the_stamps_do(polls):
    read = gateway()
    assert [event.kind for after_s, bit in polls for event in read(telegraf(after_s, trip=bit)).events].count(
        "trip"
    ) == 1


def test_a_change_with_no_stamp_is_not_timed_and_a_null_is_bad():
    messages = SiteMessages(
        Site.model_validate(site_fields() | {"gateways": {"topic": "t", "device": "F1", "points": POINTS}}), {}
    )
    messages.decode("t", b'{"fields": {"trip": 0}}', 1)
    harvest = messages.decode("t", b'{"fields": {"trip": 1, "IA": null}}', 2)
    assert (harvest.events[0].uncertainty_s, harvest.statuses[0].qualities) == (3600, {"ia_a": "bad"})


def test_other_shapes():
    read = gateway(device_level=2, time_path="ts", values_path="values")
    [measurement] = read({"ts": SECONDS * 1000 + 5, "values": {"IA": 10}}, "gw/F2").measurements
    assert (measurement.device, measurement.time_ns) == ("F2", SECONDS * 10**9 + 5 * 10**6)
    [flat] = gateway(device="LV", values_path="")({"IA": 10}).measurements
    assert (flat.device, flat.time_ns, flat.values) == ("LV", 7, {"ia_a": 1})
    assert read({}, "elsewhere") is None


@pytest.mark.parametrize(
    ("document", "words"),
    [(7, "no object at fields"), ({"fields": {}}, "tags.name"), (telegraf(0) | {"timestamp": "x"}, "not a date")],
)
def test_a_refusal_names_the_path(document, words):
    assert words in gateway()(document).refused[0]
