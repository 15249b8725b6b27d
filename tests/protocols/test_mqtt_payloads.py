import json

import pytest
from hypothesis import given
from hypothesis import strategies as st

from relaywatch_protocols.mqtt.payloads import EventReader, decode_message
from support.feeder import site

TIME = "2026-08-19T07:41:06.279Z"


def decode(kind, document):
    payload = document if isinstance(document, bytes) else json.dumps(document).encode()
    return decode_message(f"relaywatch/riverside/F1/{kind}", payload, 0, site(), EventReader(site()))


def test_the_device_defaults_to_the_topics():
    events = decode(
        "event", [{"time": TIME, "kind": "Trip"}, {"time": TIME, "device": "CB-F1", "kind": "breaker_open"}]
    ).events
    assert [(event.device, event.kind) for event in events] == [("F1", "trip"), ("CB-F1", "breaker_open")]


def test_a_bad_item_is_refused_alone():
    decoded = decode("event", [{"kind": "trip"}, {"time": TIME, "kind": "trip", "current_a": 4702}])
    assert (decoded.refused, decoded.events[0].current_a) == (["item 1: time is missing"], 4702)


def test_a_measurement_keeps_its_numbers():
    [measurement] = decode("measurement", {"time": TIME, "ia_a": 10, "ib_a": 10.5, "note": "x"}).measurements
    assert measurement.values == {"ia_a": 10, "ib_a": 10.5}


@pytest.mark.parametrize(
    "payload", [b"", b"\xff\xfe\x00", b"[" * 100_000, b"42", b'{"time": NaN, "kind": "trip"}'], ids=range(5)
)
def test_garbage_is_refused(payload):
    assert decode("event", payload).refused


@given(
    st.sampled_from(["event", "measurement"]),
    st.fixed_dictionaries(
        {"time": st.just(TIME) | st.integers() | st.text(max_size=30)},
        optional=dict.fromkeys(
            ("device", "kind", "element", "current_a"),
            st.none() | st.booleans() | st.floats() | st.integers() | st.text(max_size=9) | st.lists(st.integers()),
        ),
    ),
)
def test_any_object_is_either_read_or_refused(kind, fields):
    decoded = decode(kind, fields)
    assert len([e for e in decoded.events if e.kind != "log_gap"] + decoded.measurements + decoded.refused) == 1
