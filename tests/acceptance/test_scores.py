"""The reference cases, scored by their own tool."""

import shlex
import subprocess
import sys

import pytest

from support.servers import RELAYWATCH, shared


@pytest.mark.parametrize(
    "cases", ["cases/core", "cases/waveform", "cases/network", "records/first", "records/faults", "records/formats"]
)
def test_every_case_is_right(cases):
    command = [sys.executable, shared("tools/score"), shared(cases), "--command", shlex.join(RELAYWATCH)]
    done = subprocess.run(command, capture_output=True, text=True)
    assert done.returncode == 0, done.stdout + done.stderr
