import re
from datetime import UTC, datetime

import comtrade
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from relaywatch_analysis.model.instant import to_datetime
from relaywatch_analysis.model.site import NO_SITE
from relaywatch_analysis.waveform.observe import observe
from relaywatch_protocols.errors import InputError
from relaywatch_protocols.files.contents import Bundle
from relaywatch_protocols.files.formats import read_bundle
from support.feeder import record_of, relay, site
from support.waves import Wave

WAVE = Wave(1000, 0.3, status={"TRIP": (0.2, 9), "52A": (0, 0.25)}).fault("AG", 2000)
TYPES = ("ASCII", "BINARY", "BINARY32", "FLOAT32")


def assert_whole(record):
    assert np.array([channel.values() for channel in record.analog]) == pytest.approx(WAVE.amps, abs=0.1)
    assert [int(channel.values().sum()) for channel in record.digital] == [100, 250]
    assert record.time_s == pytest.approx(WAVE.time_s)


@pytest.mark.parametrize("data_type", TYPES)
@pytest.mark.parametrize("revision", [1991, 1997, 1999, 2013])
def test_every_revision_and_data_type(revision, data_type):
    record = record_of(*WAVE.files(revision=revision, data_type=data_type))
    assert_whole(record)
    assert (record.station, record.device, record.warnings) == ("Riverside", "F1", ())


@pytest.mark.parametrize("data_type", TYPES)
def test_clean_files_agree_with_the_comtrade_package(tmp_path, data_type):
    theirs = comtrade.load(str(WAVE.write(tmp_path, data_type=data_type, revision=2013)))
    ours = record_of(*WAVE.files(data_type=data_type, revision=2013))
    assert np.array([channel.values() for channel in ours.analog]) == pytest.approx(np.array(theirs.analog), rel=1e-6)
    assert [channel.values().tolist() for channel in ours.digital] == [list(status) for status in theirs.status]


@pytest.mark.parametrize("data_type", TYPES)
@pytest.mark.parametrize("mark", [b"", b"\xef\xbb\xbf"])
def test_cff(data_type, mark):
    config, data = WAVE.files(data_type=data_type, revision=2013)
    head = f"--- file type: CFG ---\r\n{config}--- file type: HDR ---\r\nnotes\r\n"
    whole = mark + f"{head}--- file type: DAT {data_type}: {len(data)} ---\r\n".encode() + data
    assert_whole(read_bundle(Bundle("x.cff", {"cff": whole}), site()).records[0])


@pytest.mark.parametrize(
    ("encoding", "station"),
    [
        *((encoding, "Süd 变电站") for encoding in ("utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be")),
        ("latin-1", "Estação de Medição"),
        ("cp1252", "Umspannwerk Süd"),
        ("cp1251", "Подстанция Северная"),
        ("cp1251", "ПС ЮЖНАЯ 110кВ"),
        ("cp866", "Подстанция Северная"),
        ("gbk", "西郊变电站线路故障"),
    ],
)
def test_names_survive_their_encoding(encoding, station):
    config, data = WAVE.files()
    assert record_of(config.replace("Riverside", station).encode(encoding), data).station == station


@pytest.mark.parametrize(
    "change",
    [str.lower, lambda c: c + "\x1a" * 50, lambda c: c.replace("\r\n", "\r"), lambda c: c.replace(",", " , ")],
    ids=["lower case", "padded", "bare returns", "spaces"],
)
def test_untidy_configs(change):
    config, data = WAVE.files()
    assert_whole(record_of(change(config), data + b"\x1a" * 64))


@pytest.mark.parametrize("data_type", ["ASCII", "BINARY"])
@pytest.mark.parametrize("declared", [200, 400])
def test_whole_rows_are_read_and_never_padded(data_type, declared):
    config, data = WAVE.files(data_type=data_type)
    record = record_of(config.replace("1000,300", f"1000,{declared}"), data[:-7])
    assert len(record.time_s) == 299
    assert "part of a row" in record.warnings[0]
    assert f"299 samples and the CFG declares {declared}" in record.warnings[1]


def test_several_rates():
    config, data = WAVE.files()
    time_s = record_of(config.replace("1\r\n1000,300", "2\r\n4000,101\r\n500,300"), data).time_s
    assert (time_s[100], time_s[-1]) == pytest.approx((0.025, 0.025 + 199 / 500))


def test_time_stamps_only_with_timemult():
    config, data = WAVE.files(revision=1997)
    config = config.replace("1\r\n1000,300", "0\r\n0,300").replace("BINARY\r\n1", "BINARY\r\n0.25")
    assert record_of(config, data).time_s[-1] == pytest.approx(0.299 / 4)


def test_a_gap_between_rates_is_taken_from_the_stamps():
    wave = Wave(1000, 0.3)
    wave.time_s[150:] += 2
    config, data = wave.files()
    assert record_of(config.replace("1\r\n1000,300", "2\r\n1000,150\r\n1000,300"), data).time_s[-1] == pytest.approx(
        2.299
    )


def test_missing_samples_are_bridged_and_minus_one_is_a_value():
    config, data = WAVE.files(revision=1991)
    words = np.frombuffer(data, "<i2").reshape(300, -1).copy()
    words[10, 4], words[200, 4] = -1, -32768
    record = record_of(config, words.tobytes())
    assert np.flatnonzero(np.isnan(record.analog[0].values())).tolist() == [200]
    assert observe(record, site()).result.fault.current_a["A"] == pytest.approx(WAVE.truth_a[0], rel=0.005)


@pytest.mark.parametrize(
    ("revision", "start", "expected"),
    [
        (1999, "03/04/2026,07:41:5.25", (4, 3, 7, 41, 5, 250_000)),
        (1999, "3/4/26,7:41:05", (4, 3, 7, 41, 5)),
        (2013, "03/04/2026,07:41:05.123456001", (4, 3, 7, 41, 5, 123_456)),
        (1999, "04/23/2026,07:41:05.0", (4, 23, 7, 41, 5)),
        (1991, "03/04/26,07:41:05.0", (3, 4, 7, 41, 5)),
        (1991, "23/04/26,07:41:05.0", (4, 23, 7, 41, 5)),
    ],
)
def test_dates(revision, start, expected):
    record = record_of(*WAVE.files(revision=revision, start=start))
    assert to_datetime(record.start_ns) == datetime(2026, *expected, tzinfo=UTC)


def test_an_ambiguous_date_names_its_setting():
    files = WAVE.files(revision=1991, start="03/04/26,07:41:05.0")
    assert "date_order" in record_of(*files).warnings[0]
    told = record_of(*files, site(F1=relay("F1", 1, date_order="dmy")))
    assert (to_datetime(told.start_ns).month, told.warnings) == (4, ())


def test_the_zone_is_the_time_codes_then_the_relays():
    london = site(F1=relay("F1", 1, timezone="Europe/London"))
    config, data = WAVE.files(revision=2013)
    assert f"{to_datetime(record_of(config, data, london).start_ns):%H:%M}" == "06:41"
    assert f"{to_datetime(record_of(config + '-5h30,-5h30', data, london).start_ns):%H:%M}" == "13:11"


@pytest.mark.parametrize(
    ("old", "new", "cause"),
    [
        ("5,3A,2D", "five", "line 2: the channel counts"),
        ("5,3A,2D", "6,4A,2D", "line 6: analog channel 4"),
        ("5,3A,2D", "5,3A,99999D", "limit"),
        ("19/08/2026", "19/44/2026", "line 11: .* not a date"),
        ("BINARY", "ZIPPED", "line 13: the data file type"),
        ("BINARY", "BINARY32", "sample numbers"),
        ("BINARY", "ASCII", "DAT line 1"),
    ],
)
def test_refusals_name_the_place_and_cause(old, new, cause):
    config, data = WAVE.files()
    with pytest.raises(InputError, match=cause):
        record_of(config.replace(old, new), data)


@given(st.data(), st.sampled_from(TYPES))
def test_a_damaged_config_is_read_or_refused_and_never_crashes(data, data_type):
    config, samples = WAVE.files(data_type=data_type)
    lines = [line.split(",") for line in config.splitlines()]
    for _ in range(data.draw(st.integers(1, 3))):
        line = data.draw(st.sampled_from(lines))
        line[data.draw(st.integers(0, len(line) - 1))] = data.draw(
            st.sampled_from(["", "0", "-1", "1e308", "nan", "x", "1,2"])
        )
    try:
        record = record_of("\n".join(map(",".join, lines)), samples)
    except InputError as error:
        assert "CFG" in str(error) or "DAT" in str(error) or "year" in str(error)
    else:
        assert observe(record, site()).result.samples == 300


@pytest.mark.parametrize("frequency_hz", [50, 60])
def test_a_line_frequency_of_zero_is_measured(frequency_hz):
    wave = Wave(2400, 0.4, frequency_hz).fault("BC", 2000)
    config, data = wave.files()
    unstated = config.replace(f"\r\n{frequency_hz}\r\n", "\r\n0\r\n")
    assert unstated != config
    fault = observe(record_of(unstated, data), NO_SITE).result.fault
    assert (fault.type, fault.frequency_hz) == ("BC", pytest.approx(frequency_hz, abs=0.1))
    assert fault.current_a["B"] == pytest.approx(wave.truth_a[1], rel=0.01)


def test_a_channels_skew_is_undone():
    wave = Wave(2000, 0.4).fault("ABC", 2000)
    wave.amps[1, :-2] = wave.amps[1, 2:]
    config, data = wave.files()
    stated = re.sub(r"(2,IB,,,A,[^,]+,0),0,", r"\1,1000,", config)
    earth_a = [observe(record_of(text, data), site()).result.fault.current_a["N"] for text in (config, stated)]
    assert earth_a[0] > 500
    assert earth_a[1] < 10
