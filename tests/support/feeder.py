"""A small site, and a shorthand for what its relays log.

At 2,000 A: R1 is due at 0.15 s, F1 and F2 at 0.5 s, LV at 1.0 s and HV at 1.5 s.
"""

from datetime import UTC, datetime

from relaywatch_analysis.incident.judge import find_incidents
from relaywatch_analysis.model.event import Event
from relaywatch_analysis.model.instant import from_datetime, to_ns
from relaywatch_analysis.model.site import Site
from relaywatch_analysis.waveform.observe import observe
from relaywatch_protocols.files import comtrade
from relaywatch_protocols.files.contents import Bundle

# A `Wave` starts 0.1 s before this, so its default fault begins here.
INCEPTION_NS = from_datetime(datetime(2026, 8, 19, 7, 41, 0, 100_000, tzinfo=UTC))


def relay(name, due_s, backups=(), **more):
    element = {"id": "51P", "kind": "inverse_time", "measures": "phase", "pickup_a": 200, "curve": "iec_vi"}
    return {
        "id": name,
        "ct": "400/5",
        "breaker": {"id": f"CB-{name}", "interrupting_ms": 60},
        "backed_up_by": list(backups),
        "elements": [element | {"tms": round(due_s / 1.5, 6)}],
    } | more


def site_fields(**changed):
    relays = {
        "R1": relay("R1", 0.15, ["F1"]),
        "F1": relay("F1", 0.5, ["LV"]),
        "F2": relay("F2", 0.5, ["LV"]),
        "LV": relay("LV", 1.0, ["HV"]),
        "HV": relay("HV", 1.5),
        "X": relay("X", 0.5),
    }
    return {"site": "riverside", "frequency_hz": 50, "relays": list((relays | changed).values())}


def site(**changed):
    return Site.model_validate(site_fields(**changed))


def log(device, *, pickup=0.0, trip=None, opened=None, dropout=None, amps=2000, element="51P", **more):
    """Times are seconds from inception."""
    entries = [
        (pickup, "pickup", element, amps),
        (trip, "trip", element, amps),
        (opened, "breaker_open", None, None),
        (dropout, "dropout", element, None),
    ]
    return [Event(INCEPTION_NS + to_ns(at), device, *rest, **more) for at, *rest in entries if at is not None]


def cleared(device, trip, **more):
    return log(device, trip=trip, opened=trip + 0.045, dropout=trip + 0.06, **more)


def record_of(config, data, where=None):
    bundle = Bundle("record.cfg", {"cfg": config.encode() if isinstance(config, str) else config, "dat": data})
    return comtrade.read(bundle, where or site()).records[0]


def seen(wave, device="F1", where=None, **options):
    where = where or site()
    return observe(record_of(*wave.files(device, **options), where), where)


def judge(*evidence, where=None):
    """`evidence` is lists of events, and observations."""
    events = [event for each in evidence if isinstance(each, list) for event in each]
    return find_incidents(where or site(), events, [each for each in evidence if not isinstance(each, list)])


def outcome(*evidence, where=None):
    [incident] = judge(*evidence, where=where)
    return incident.verdict, {f"{finding.code} {finding.device}" for finding in incident.findings}
