import json

from relaywatch.live import LiveState
from relaywatch_protocols.mqtt.messages import SiteMessages
from support.feeder import site

NOW_S = 1_787_000_000


def after(*messages):
    """Each is (kind, its stamp's age in seconds, its age on arrival, fields). Gives F1's state."""
    live, decoder = LiveState(site()), SiteMessages(site(), {})
    for kind, stamped_s, arrived_s, fields in messages:
        payload, now_ns = json.dumps({"time": NOW_S - stamped_s} | fields).encode(), (NOW_S - arrived_s) * 10**9
        live.note(decoder.decode(f"relaywatch/riverside/F1/{kind}", payload, now_ns), now_ns)
    return next(state for state in live.states(NOW_S * 10**9) if state.device == "F1")


def test_a_late_old_measurement_neither_moves_the_breaker_nor_looks_fresh():
    state = after(
        ("event", 2, 2, {"kind": "breaker_open"}), ("measurement", 86_400, 1, {"ia_a": 9, "breaker_closed": True})
    )
    assert (state.breaker, state.measurements["ia_a"].quality) == ("open", "stale")


def test_each_value_ages_by_itself():
    state = after(("measurement", 100, 100, {"ia_a": 9}), ("measurement", 1, 1, {"ib_a": 9}))
    assert (state.contact, [each.quality for each in state.measurements.values()]) == ("ok", ["stale", "good"])
