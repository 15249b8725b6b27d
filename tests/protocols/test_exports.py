"""Event logs as other programs export them: workbooks, and tables of signals."""

import io
from datetime import date, datetime, time

import openpyxl
import pytest

from relaywatch_protocols.errors import InputError
from relaywatch_protocols.files.contents import Bundle
from relaywatch_protocols.files.formats import read_bundle
from support.feeder import INCEPTION_NS, relay, site


def read(name, data):
    return read_bundle(Bundle(name, {name.rsplit(".")[-1]: data.encode() if isinstance(data, str) else data}), site())


def workbook(**sheets):
    book = openpyxl.Workbook()
    for title, rows in sheets.items():
        sheet = book.create_sheet(title)
        for row in rows:
            sheet.append(row)
    book.save(file := io.BytesIO())
    return file.getvalue()


def test_every_sheet_of_a_workbook_is_read():
    moment = datetime.fromisoformat("2026-08-19T07:41:00.100")
    data = workbook(
        Log=[
            ["Export"],
            [],
            ["Time", "Relay", "Event", "Current (kA)"],
            [moment, "F1", "Trip", 4.702],
            ["?", "F1", "x"],
        ],
        F2=[["Date", "Time", "Event"], [date(2026, 8, 19), time(7, 41, 0, 100_000), "Start"]],
        Notes=[["checked"]],
    )
    contents = read("log.xlsx", data)
    assert [(e.time_ns, e.device, e.kind, e.current_a) for e in contents.events if e.kind != "log_gap"] == [
        (INCEPTION_NS, "F1", "trip", 4702),
        (INCEPTION_NS, "F2", "pickup", None),
    ]
    assert contents.refused[0].startswith("sheet Log, row 5: ")
    assert any("Notes" in warning for warning in contents.warnings)


@pytest.mark.parametrize(
    ("name", "data", "words"),
    [
        ("log.xls", b"\xd0\xcf\x11\xe0" + bytes(600), "save it as .xlsx"),
        ("log.xlsx", workbook(A=[["x"]])[:900], "not a whole Excel workbook"),
        ("log.xlsx", workbook(A=[["x"]]), "header"),
    ],
    ids=["old", "cut short", "no log"],
)
def test_a_workbook_that_cannot_be_read_is_refused_by_cause(name, data, words):
    with pytest.raises(InputError, match=words):
        read(name, data)


@pytest.mark.parametrize(
    ("signal", "state", "expected"),
    [
        ("51P Trip", "", ("trip", "51P")),
        ("Start I>1", "ON", ("pickup", "I>1")),
        ("I>1 Start OFF", "", ("dropout", "I>1")),
        ("Pickup", "0", ("dropout", None)),
        ("Trip", "Off", ("Trip deasserted", None)),
        ("General Trip", "", ("trip", None)),
        ("52A", "Deasserted", ("breaker_open", None)),
        ("CB position", "Open", ("breaker_open", None)),
        ("Trip circuit fail", "ON", ("Trip circuit fail asserted", None)),
        ("Block 51P Trip", "", ("Block 51P Trip", None)),
        ("Motor start", "", ("Motor start", None)),
    ],
)
def test_a_signal_and_its_state(signal, state, expected):
    [event] = read("log.csv", f"Time;Relay;Signal;State\n2026-08-19 07:41:00,100;F1;{signal};{state}").events
    assert (event.kind, event.element) == expected


@pytest.mark.parametrize(
    ("name", "title", "device"), [("F2_log.csv", "", "F2"), ("log.csv", "Relay: LV", "LV"), ("a.csv", "", "a")]
)
def test_a_log_with_no_device_column_says_whose_it_was_taken_to_be(name, title, device):
    contents = read(name, f"{title}\nDate,Time,Element,State\n2026-08-19,07:41:00.100,TRIP,Asserted")
    assert (contents.events[0].device, contents.warnings[0].endswith(f" {device}.")) == (device, True)


@pytest.mark.parametrize(
    ("headings", "cells", "amperes"),
    [
        ("Element;IA;IB;IC;IN", "51P;100;2000;100;1900", 2000),
        ("Element;IA;IB;IC;IN", "51N;100;2000;100;1900", 1900),
        ("IL1 (kA);IL2 (kA)", "0.1;2.0", 2000),
        ("Current;Unit", "2.0;kA", 2000),
        ("Current", "2,000", 2000),
    ],
)
def test_the_current_is_the_elements_own_in_amperes(headings, cells, amperes):
    [event] = read("log.csv", f"Time;Relay;Event;{headings}\n2026-08-19 07:41:00.100;F1;Trip;{cells}").events
    assert event.current_a == amperes


def test_a_heading_may_give_the_zone():
    bundle = Bundle("log.csv", {"csv": b"Time (UTC),Relay,Event\n2026-08-19 07:41:00.100,F1,Trip"})
    assert read_bundle(bundle, site(F1=relay("F1", 0.5, timezone="Asia/Tokyo"))).events[0].time_ns == INCEPTION_NS
