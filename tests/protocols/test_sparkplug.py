import pytest
from hypothesis import given
from hypothesis import strategies as st

from relaywatch_analysis.model.site import Site
from relaywatch_protocols.mqtt.messages import SiteMessages
from relaywatch_protocols.mqtt.sparkplug_payload import parse_payload, value_of
from support.feeder import site_fields
from support.mqtt import metric, sparkplug

MS = 1_787_000_000_000
POINTS = [{"name": "Prot/Op", "rising": "trip", "element": "51P"}, {"name": "Meas/IA", "quantity": "ia_a", "scale": 10}]
SITE = Site.model_validate(site_fields() | {"sparkplug": {"group": "G", "points": POINTS}})


class Node:
    def __init__(self):
        self.cursors = {}
        self.messages = SiteMessages(SITE, self.cursors)

    def send(self, kind, seq, *metrics, ms=MS):
        topic = f"spBv1.0/G/{kind}/rtu" + "/F1" * (kind[0] == "D")
        return self.messages.decode(topic, sparkplug(ms, seq, *metrics), ms * 10**6)

    def born(self, seq=0, tripped=False, ms=MS, session=3):
        self.send("NBIRTH", seq, metric("bdSeq", session, datatype=4), metric("Node Control/Rebirth", False), ms=ms)
        points = [metric("Prot/Op", tripped, alias=1, datatype=11), metric("Meas/IA", 12.5, alias=2, datatype=9)]
        return self.send(
            "DBIRTH", seq + 1, *points, metric("Temp", 0, alias=3, datatype=2), metric("XCBR/52A", True, alias=4), ms=ms
        )

    def overdue(self, after_s):
        return self.messages.sparkplug["G"].overdue((MS + 1000 * after_s) * 10**6)


@pytest.fixture
def node():
    return Node()


def test_the_published_vector():
    payload = parse_payload(bytes.fromhex("0880d095ffbc31120e10071880d095ffbc3165000020401805"))
    [one] = payload.metrics
    assert (payload.timestamp, payload.seq, one.alias, value_of(one, 9)) == (1_700_000_000_000, 5, 7, 2.5)


def test_a_birth_gives_values_and_no_events_and_data_comes_by_alias_even_after_a_restart(node):
    birth = node.born()
    assert (birth.events, birth.measurements[0].values["ia_a"], birth.statuses[0].breaker_closed) == ([], 125, True)
    node.messages = SiteMessages(SITE, node.cursors)
    changes = [metric(None, True, alias=1, ms=MS + 5), metric(None, 2**32 - 7, alias=3), metric(None, False, alias=4)]
    data = node.send("DDATA", 2, *changes, ms=MS + 60)
    assert [(e.time_ns // 10**6 - MS, e.device, e.kind, e.element, e.uncertainty_s) for e in data.events] == [
        (5, "F1", "trip", "51P", 0),
        (60, "F1", "breaker_open", None, 5),
    ]
    assert (data.measurements[0].values, node.overdue(10)) == ({"Temp": -7}, ({}, []))


def test_a_signal_of_bad_quality_makes_no_event(node):
    node.born()
    data = node.send("DDATA", 2, metric(None, True, alias=1, quality=0), metric(None, 1.0, alias=2, quality=500))
    assert (data.events, data.statuses[0].qualities) == ([], {"Prot/Op": "bad", "ia_a": "stale"})


def test_an_unknown_alias_is_set_aside_and_asks_for_one_rebirth(node):
    assert "alias 1" in node.send("DDATA", 7, metric(None, True, alias=1)).refused[0]
    [(topic, request)] = node.overdue(0)[1]
    [command] = parse_payload(request).metrics
    assert (topic, command.name, command.boolean_value) == ("spBv1.0/G/NCMD/rtu", b"Node Control/Rebirth", True)
    node.send("DDATA", 8, metric(None, True, alias=1))
    assert node.overdue(1)[1] == []


def test_reordering_and_the_wrap_are_no_gap_but_a_lost_message_is(node):
    node.born(253)
    for seq in (0, 255, 0, 1):
        node.send("DDATA", seq)
    assert node.overdue(10) == ({}, [])
    node.send("DDATA", 4, ms=MS + 20_000)
    assert node.overdue(21) == ({}, [])
    lost, requests = node.overdue(23)
    [harvest] = lost.values()
    assert (harvest.refused, len(requests)) == (["2 messages never came (seq 2, 3)"], 1)
    assert ("F1", "log_gap") in {(event.device, event.kind) for event in harvest.events}


def test_a_gap_outlives_a_restart(node):
    node.born()
    node.send("DDATA", 5)
    node.messages = SiteMessages(SITE, node.cursors)
    assert [len(node.overdue(after_s)[0]) for after_s in (0, 3, 6)] == [0, 1, 0]


def test_changes_that_come_out_of_order_or_are_retried_are_each_kept_once(node):
    node.born()
    events = [
        event
        for seq, closed in ((3, True), (2, False))
        for event in node.send("DDATA", seq, metric(None, closed, alias=4, ms=MS + seq)).events
    ]
    assert [event.kind for event in events] == ["breaker_open", "breaker_closed"]
    assert [event.kind for event in node.born(tripped=True, ms=MS + 900).events] == ["trip"]
    late = sparkplug(MS + 500, 4, metric(None, True, alias=1, ms=MS + 500))
    assert node.messages.decode("spBv1.0/G/DDATA/rtu/F1", late, MS * 10**6, again=True).events == []


def test_only_the_present_sessions_death_counts_and_a_trip_while_dead_is_found_at_rebirth(node):
    node.born()
    assert node.send("NDEATH", None, metric("bdSeq", 2)).statuses == []
    assert [(s.device, s.online) for s in node.send("NDEATH", None, metric("bdSeq", 3)).statuses] == [
        ("F1", False),
        ("rtu", False),
    ]
    [trip] = node.born(tripped=True, ms=MS + 9000, session=4).events
    assert (trip.kind, trip.uncertainty_s) == ("trip", 9)
    assert [(s.device, s.online) for s in node.send("DDEATH", 2).statuses] == [("F1", False)]


@given(st.sampled_from(["NBIRTH", "DBIRTH", "DDATA", "NDEATH"]), st.integers(0, 60), st.binary(max_size=12))
def test_a_spoilt_message_is_read_or_refused(kind, at, put):
    node = Node()
    node.born()
    data = sparkplug(MS, 2, metric("bdSeq", 3), metric("Prot/Op", True, alias=1, ms=MS, quality=192), metric("f", b"x"))
    harvest = node.messages.decode(f"spBv1.0/G/{kind}/rtu/F1", data[:at] + put + data[at + len(put) :], MS * 10**6)
    assert all(abs(event.time_ns) < 2**63 for event in harvest.events)
