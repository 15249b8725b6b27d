"""Put a record together from its CFG and DAT, or from the sections of a CFF."""

import re

from relaywatch_analysis.model.account import full_name
from relaywatch_analysis.model.record import AnalogChannel, DigitalChannel, Record, Side
from relaywatch_analysis.model.site import Site
from relaywatch_protocols.errors import InputError
from relaywatch_protocols.files.comtrade.config import Config, parse_config
from relaywatch_protocols.files.comtrade.data import parse_data
from relaywatch_protocols.files.comtrade.timing import start_ns, time_axis_s
from relaywatch_protocols.files.contents import COMTRADE_PARTS, Bundle, Contents
from relaywatch_protocols.files.sel.account import with_account
from relaywatch_protocols.files.sel.settings_text import Values, parse_values
from relaywatch_protocols.files.text import decode

_SECTION = re.compile(rb"-{2,} *file type *:? *(CFG|INF|HDR|DAT)[^\r\n]*?-{2,}[ \t]*(?:\r\n|\n|\r)", re.I)
_LONGEST_HEADER = 8 * 2**20
_SIDES: dict[str, Side] = {"P": "primary", "S": "secondary"}


def detect(bundle: Bundle) -> bool:
    return bundle.suffix in (*COMTRADE_PARTS, "cff") or bool(_SECTION.search(bundle.data[:100]))


def read(bundle: Bundle, site: Site) -> Contents:
    parts = bundle.parts if bundle.suffix in COMTRADE_PARTS else _sections(bundle.data)
    for needed in ("cfg", "dat"):
        if needed not in parts:
            raise InputError(
                f"its {needed.upper()} is missing; a record needs a CFG and a DAT of the same name, together"
            )
    config = parse_config(decode(parts["cfg"]))
    samples = parse_data(parts["dat"], config)
    sel = _sel_values(config, parts.get("hdr", b""))
    own = sel.get("RID", "")
    names = (
        config.device,
        full_name(config.station, own),
        config.station,
        own,
        sel.get("SER_NUM", ""),
        bundle.sender or "",
    )
    start = start_ns(config, site.zone_of(*names), site.date_order_of(*names), samples.warnings)
    analog = tuple(
        AnalogChannel(
            name=channel.name,
            raw=samples.analog[:, index],
            unit=channel.uu,
            phase=channel.ph,
            gain=channel.a,
            offset=channel.b,
            missing=samples.missing,
            skew_s=channel.skew * 1e-6 if abs(channel.skew) < 1e4 else 0.0,
            primary=channel.primary or None,
            secondary=channel.secondary or None,
            side=_SIDES.get(channel.pors, "primary" if "SAM/CYC_A" in sel else None),
        )
        for index, channel in enumerate(config.analog)
    )
    digital = tuple(
        DigitalChannel(name, samples.status[:, index // samples.bits_per_column], index % samples.bits_per_column)
        for index, name in enumerate(config.digital)
    )
    record = Record(
        file=bundle.name,
        identity=bundle.identity(),
        station=config.station,
        device=config.device,
        start_ns=start,
        frequency_hz=config.frequency_hz,
        time_s=time_axis_s(config, samples.stamps),
        analog=analog,
        digital=digital,
        sender=bundle.sender,
        warnings=tuple(samples.warnings),
    )
    return Contents(records=[with_account(record, sel, site)])


def _sel_values(config: Config, header: bytes) -> Values:
    """The summary and settings that a SEL relay puts in the HDR; empty for any other header."""
    firmware = next((name for name in (config.device, config.station) if "SEL-" in name), "")
    text = decode(header[:_LONGEST_HEADER])
    values = parse_values(text) if firmware or "FID=SEL-" in text else {}
    return {"FID": firmware} | values if values else {}


def _sections(data: bytes) -> dict[str, bytes]:
    if b"\x00" in data[:4]:
        data = decode(data).encode()
    sections: dict[str, bytes] = {}
    marker = _SECTION.search(data)
    while marker:
        name = marker[1].decode().lower()
        binary = name == "dat" and re.search(rb"BINARY|FLOAT", marker[0], re.I)
        following = None if binary else _SECTION.search(data, marker.end())
        sections[name] = data[marker.end() : following.start() if following else None]
        marker = following
    if "cfg" not in sections or "dat" not in sections:
        raise InputError(f"the CFF has no `--- file type: {'DAT' if 'cfg' in sections else 'CFG'} ---` section")
    return sections
