"""Coverage-guided fuzzing of the file parsers and all that follows them. Needs `pip install atheris`.

    python tests/fuzz.py CORPUS_FOLDER -max_total_time=600

Anything but a refusal is a defect. Keep each one that it finds as a case in protocols/test_fuzz_findings.py.
"""

import sys
import warnings
from contextlib import suppress
from pathlib import Path

import atheris

with atheris.instrument_imports(include=["relaywatch_protocols", "relaywatch_analysis"]):
    from relaywatch_analysis.incident.judge import find_incidents
    from relaywatch_analysis.model.site import NO_SITE
    from relaywatch_analysis.waveform.observe import observe
    from relaywatch_protocols.errors import InputError
    from relaywatch_protocols.files.contents import Bundle
    from relaywatch_protocols.files.formats import read_bundle

from support.sel import FID, SER, SETTINGS, cev
from support.waves import Wave


def seeds():
    wave = Wave(rate_hz=800, length_s=0.2, status={"TRIP": (0.1, 9)}).fault("AG", 2000, 0.06, 0.14, opens=True)
    wave.volts = 60 * wave.sine(wave.load)
    header = "\n".join(
        f'{name},"{value}"' for name, value in (SETTINGS | {"Z1MAG": 2, "Z1ANG": 70, "PTR": 100}).items()
    )
    for data_type in ("ASCII", "BINARY", "FLOAT32"):
        config, data = wave.files(f"FID={FID}", data_type=data_type)
        parts = (("CFG", config), ("HDR", header + "\n"), (f"DAT {data_type}", ""))
        yield "".join(f"--- file type: {name} ---\n{text}" for name, text in parts).encode() + data
    yield cev()
    yield SER.encode()
    yield b"Date;Time;Relay;Event;State;Current\n19.08.2026;07:41:05,861;F1;51P Start;ON;4.702,5\n"


def read_and_judge(data):
    with suppress(InputError):
        contents = read_bundle(Bundle("input.txt", {"txt": data}), NO_SITE)
        observations = [observe(record, NO_SITE) for record in contents.records]
        for result in (*find_incidents(NO_SITE, contents.events, observations), *(o.result for o in observations)):
            result.model_dump_json()


if __name__ == "__main__":
    corpus = Path(sys.argv[1])
    corpus.mkdir(exist_ok=True)
    for number, seed in enumerate(seeds()):
        (corpus / f"seed{number}").write_bytes(seed)
    warnings.simplefilter("error", RuntimeWarning)
    atheris.Setup(sys.argv, read_and_judge)
    atheris.Fuzz()
