"""The wheel works outside the checkout."""

import os
import subprocess
import sys

from support.servers import ROOT, eventually, run


def test_the_wheel_carries_its_pages_profiles_migrations_and_examples(tmp_path, start, monkeypatch):
    installed = tmp_path / "installed"
    install = ["install", "--quiet", "--no-deps", "--no-build-isolation", "--no-index", "--target", installed, ROOT]
    subprocess.run([sys.executable, "-m", "pip", *install], check=True)
    monkeypatch.setitem(os.environ, "PYTHONPATH", str(installed))
    where = "import relaywatch_dashboards as d, relaywatch.examples_folder as e; print(d.__file__, e.examples_folder())"
    assert subprocess.check_output([sys.executable, "-c", where], cwd=tmp_path, text=True).count(str(installed)) == 2

    assert run("examples", "tried", cwd=tmp_path).returncode == 0
    assert "AT RISK" in run("analyze", "tried/feeder", "--site", "tried/feeder/site.yaml", cwd=tmp_path).stdout
    service = start("demo")
    eventually(lambda: "CB-F33" in service.http.get("/").text)
    assert service.http.get("/static/live.js").is_success
