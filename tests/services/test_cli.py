import json
import socket
import subprocess

import pytest

import relaywatch
from support.servers import RELAYWATCH, ROOT, run
from support.waves import Wave

EXAMPLE = ROOT / "examples/feeder"
ARGUMENTS = (EXAMPLE / "events.csv", "--site", EXAMPLE / "site.yaml")


def test_analyze_prints_the_verdict_the_times_and_the_sequence(tmp_path):
    done = run("analyze", *ARGUMENTS, "--report", tmp_path / "report.html")
    assert done.returncode == 0
    for words in ("AT RISK", "0.406 s", "0.418 s", "breaker open", "TMS 0.17 to 0.21", "BST"):
        assert words in done.stdout
    assert "TMS 0.17 to 0.21" in (tmp_path / "report.html").read_text()


def test_json_is_what_the_python_api_gives():
    calls = []
    report = relaywatch.analyze(ARGUMENTS[0], site=ARGUMENTS[2], progress=lambda *call: calls.append(call))
    printed = json.loads(run("analyze", *ARGUMENTS, "--json").stdout)
    assert printed == json.loads(report.to_json())
    assert (printed["incidents"][0]["start"], calls) == ("2026-08-19T07:41:05.861000Z", [(1, 1)])


def test_refused_input_exits_1_and_the_rest_is_reported(tmp_path):
    done = run("analyze", tmp_path / "gone.cfg", *ARGUMENTS, "--json")
    printed = json.loads(done.stdout)
    assert (done.returncode, len(printed["rejected"]), len(printed["incidents"])) == (1, 1, 1)


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        (("analyze", "nowhere"), "nowhere"),
        (("analyze", ARGUMENTS[0], "--site", ARGUMENTS[0]), "events.csv:1"),
        (("check", "nowhere.yaml"), "cannot be opened"),
        (("serve", *ARGUMENTS[1:], "--mqtt", "http://127.0.0.1"), "mqtt://HOST:PORT"),
        (("serve", *ARGUMENTS[1:], "--port", "0", "--data", ARGUMENTS[0]), "data folder"),
    ],
)
def test_wrong_usage_exits_2_with_the_cause(tmp_path, arguments, cause):
    done = run(*arguments, cwd=tmp_path)
    assert (done.returncode, done.stdout) == (2, "")
    assert cause in done.stderr
    assert "Traceback" not in done.stderr


def test_a_port_in_use_is_named(tmp_path):
    with socket.create_server(("127.0.0.1", 0)) as taken:
        done = run("serve", *ARGUMENTS[1:], "--port", taken.getsockname()[1], cwd=tmp_path)
    assert (done.returncode, "--port" in done.stderr) == (2, True)


def test_from_a_record_through_init_and_check_to_a_verdict(tmp_path):
    wave = Wave(status={"TRIP": (0.4, 9)}).fault("BC", 4702, 0.1, 0.44, opens=True)
    record = wave.write(tmp_path, "Bay 4: #1", stem="bay", ct=(600, 1))
    assert run("init", record, cwd=tmp_path).returncode == 0
    assert run("init", cwd=tmp_path).returncode == 2
    path = tmp_path / "site.yaml"
    [relay] = relaywatch.load_site(path).relays
    assert (relay.id, relay.ct, relay.elements) == ("Bay 4: #1", (600, 1), ())
    checked = run("check", path)
    assert (checked.returncode, "has no elements" in checked.stderr) == (0, True)
    path.write_text(path.read_text().replace("# - {id: 51P", "- {id: 51P").replace("tms: 0.1,", "tms: 0.115,"))
    assert relaywatch.analyze(record, site=path).incidents[0].verdict == "correct"


def test_init_with_nothing_writes_a_valid_file(tmp_path):
    assert [run(command, cwd=tmp_path).returncode for command in ("init", "check")] == [0, 0]


def test_the_report_is_written_though_nobody_reads_the_output(tmp_path):
    command = [*RELAYWATCH, "analyze", *ARGUMENTS, "--report", tmp_path / "report.html"]
    with subprocess.Popen(command, stdout=subprocess.PIPE) as process:
        process.stdout.close()
    assert "TMS 0.17 to 0.21" in (tmp_path / "report.html").read_text()
