import zipfile

import pytest

from relaywatch import analyze
from relaywatch_protocols.files import limits
from support.waves import Wave

WAVE = Wave(length_s=0.3).fault("AG", 2000)


def zipped(path, members):
    with zipfile.ZipFile(path, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, data in members.items():
            archive.writestr(name, data)
    return path


def test_companions_pair_in_any_case_whichever_is_named(tmp_path):
    config = WAVE.write(tmp_path)
    data = config.with_suffix(".dat").rename(tmp_path / "f1.DAT")
    for paths in ([config], [data], [config, data], [tmp_path], [tmp_path, config]):
        report = analyze(*paths)
        assert (len(report.records), report.rejected) == (1, [])


def test_archives_nest_and_their_litter_is_ignored(tmp_path):
    config, data = WAVE.files()
    inner = zipped(tmp_path / "inner.ZIC", {"F1.cfg": config, "F1.dat": data}).read_bytes()
    outer = zipped(tmp_path / "all.zip", {"a/one.ZIC": inner, "__MACOSX/._x": "x", "site.yaml": "site: x"})
    report = analyze(outer)
    assert ([record.file for record in report.records], report.rejected) == (["all.zip/a/one.ZIC/F1.cfg"], [])


def test_each_bad_file_is_refused_with_its_reason_and_the_rest_is_read(tmp_path):
    WAVE.write(tmp_path)
    WAVE.write(tmp_path, "lonely").with_suffix(".dat").unlink()
    for name, data in {
        "cut.zip": b"PK\x03\x04",
        "empty.csv": b"",
        "noise.bin": bytes(range(256)),
        "x.dat": b"1",
    }.items():
        (tmp_path / name).write_bytes(data)
    report = analyze(tmp_path)
    assert [record.file for record in report.records] == ["F1.cfg"]
    causes = {
        "cut.zip": "zip",
        "empty.csv": "empty",
        "lonely.cfg": "DAT is missing",
        "noise.bin": "not a",
        "x.dat": "CFG is missing",
    }
    assert {each.file: causes[each.file] in each.reason for each in report.rejected} == dict.fromkeys(causes, True)


@pytest.mark.parametrize("limit", ["MAX_ARCHIVE_BYTES", "MAX_FILE_BYTES", "MAX_ARCHIVE_MEMBERS", "MAX_ARCHIVE_DEPTH"])
def test_limits_refuse(tmp_path, monkeypatch, limit):
    monkeypatch.setattr(limits, limit, 1000 if "BYTES" in limit else 0)
    [rejection] = analyze(zipped(tmp_path / "big.zip", {"a.csv": "0" * 100_000})).rejected
    assert "limit" in rejection.reason or "more than" in rejection.reason
