"""Real processes on loopback, for the service's benchmarks. Linux only."""

import os
import sys
from pathlib import Path

sys.path.insert(0, str(Path(__file__).parents[1] / "tests"))

from support.feeder import cleared, relay, site_fields
from support.mqtt import as_messages, send
from support.servers import Mosquitto, Service, eventually

__all__ = ["Mosquitto", "Service", "as_messages", "cleared", "eventually", "relay", "send", "site_fields", "usage"]


def usage(pid: int) -> tuple[float, float]:
    """Processor seconds so far, and peak resident megabytes, of a process and its children."""
    folder = Path(f"/proc/{pid}")
    ticks = sum(map(int, (folder / "stat").read_text().rpartition(")")[2].split()[11:13]))
    peak_kb = int((folder / "status").read_text().partition("VmHWM:")[2].split()[0])
    children = [usage(int(child)) for file in folder.glob("task/*/children") for child in file.read_text().split()]
    return ticks / os.sysconf("SC_CLK_TCK") + sum(s for s, _ in children), peak_kb / 1000 + sum(
        mb for _, mb in children
    )
