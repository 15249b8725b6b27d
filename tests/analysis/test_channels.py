import pytest

from relaywatch_analysis.waveform.circuits import ChannelError
from relaywatch_analysis.waveform.names import signal_role
from relaywatch_analysis.waveform.observe import observe
from support.feeder import record_of, relay, seen, site
from support.waves import Wave

WAVE = Wave(length_s=0.3, status={"OUT1": (0.2, 1), "Any Trip": (0.25, 1)}).fault("BG", 2000)


@pytest.mark.parametrize(
    "names",
    [
        ("IAW", "IBW", "ICW"),
        ("ia", "ib", "ic"),
        ("F1-IA", "F2-IB", "F3-IC"),
        ("LINE_A_IL1", "LINE_A_IL2", "LINE_A_IL3"),
        ("IR", "IS", "IT"),
        ("IR", "IY", "IB"),
        ("I1", "I2", "I3"),
        ("Bay 1 Red Ph Current", "Bay 1 White Ph Current", "Bay 1 Blue Ph Current"),
        ("IА ВН", "IВ ВН", "IС ВН"),
        ("线路A相电流", "线路B相电流", "线路C相电流"),
        ("Feeder 2, IA", "Feeder 2, IB", "Feeder 2, IC"),
    ],
    ids=lambda names: names[0],
)
def test_phases_are_found_by_name(names):
    result = seen(WAVE, names=names).result
    assert result.fault.type == "BG"
    assert [name.replace(" ", "") for name in result.channels["currents"]] == [n.replace(" ", "") for n in names]


def test_phases_are_found_out_of_order():
    assert seen(WAVE, names=("IC", "IA", "IB")).result.fault.type == "AG"


def test_phases_are_found_by_phase_field():
    config, data = WAVE.files(names=("one", "two", "three"))
    for name, phase in (("one", "C"), ("two", "B"), ("three", "A")):
        config = config.replace(f"{name},,", f"{name},{phase},")
    assert observe(record_of(config, data), site()).result.channels["currents"] == ["three", "two", "one"]


def test_an_rms_trend_is_not_a_waveform():
    result = seen(WAVE, names=("IARMS", "IBRMS", "ICRMS")).result
    assert result.fault is None
    assert "channels" in result.warnings[0]


def test_the_site_file_overrides_the_choice():
    channels = {"ia": "z", "ib": "x", "ic": "Y", "trip": "out1"}
    observation = seen(WAVE, where=site(F1=relay("F1", 0.5, channels=channels)), names=("x", "y", "z"))
    assert observation.result.fault.type == "CG"
    assert [event.time_ns - observation.start_ns for event in observation.events if event.kind == "trip"] == [
        200_000_000
    ]
    with pytest.raises(ChannelError, match="'z', but the analog channels are IA, IB, IC"):
        seen(WAVE, where=site(F1=relay("F1", 0.5, channels=channels)))


def test_a_record_finds_its_relay_by_device_alias_or_station():
    assert seen(WAVE, "f2").device == "F2"
    assert seen(WAVE, "REF615", site(X=relay("X", 1, aliases=["ref615"]))).device == "X"
    assert seen(WAVE, "FID=SEL-751", site(X=relay("X", 1, aliases=["Riverside"]))).device == "X"


@pytest.mark.parametrize(
    ("role", "names"),
    [
        ("trip", ["TRIP", "Any Trip", "OPERATE", "trip phase b", "GENERAL_TRIP"]),
        ("pickup", ["51P", "51G", "I>1 Start", "PHLPTOC1 START", "Ph TOC 1 PKP", "Пуск МТЗ 1"]),
        ("operate", ["51PT", "Z1G", "PH DIST Z1 OP", "I>1 Trip"]),
        ("breaker_closed", ["52A", "CB Closed", "52AA1"]),
        ("breaker_open", ["52B", "CB OPEN", "CB_Opened"]),
        (None, ["Trip Circuit Supervision", "TRIPLED", "51GR", "QB1 Open", "Man_Open_Cmd", "Block Trip"]),
    ],
)
def test_status_channel_names(role, names):
    assert {name: signal_role(name) for name in names} == dict.fromkeys(names, role)
