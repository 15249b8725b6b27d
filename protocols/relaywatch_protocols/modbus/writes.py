"""Every write that Relaywatch can make to a relay. No profile, site file or message can add to this table.

Each only moves a reader through a queue. Addresses are on the wire, and several lie next to one that erases records.
"""

import re
from collections.abc import Callable, Collection, Mapping, Sequence

from relaywatch_protocols.modbus.values import as_bytes

Rule = Callable[[Sequence[int]], bool]
AllowList = Mapping[int, Rule]


def _one_of(values: Collection[int]) -> Rule:
    return lambda words: len(words) == 1 and words[0] in values


def _record_name(words: Sequence[int]) -> bool:
    return re.fullmatch(rb"OSC\d{1,5}\.(CFG|DAT)\0{1,2}", as_bytes(words)) is not None


# Next, oldest, and up to 499 back from the newest. Code 3 would mark everything read.
_ABB_SELECT = _one_of({1, 2, *range(2**16 - 499, 2**16)})
_EXCHANGE_NUMBER = _one_of(range(0, 2**16, 256))

ALLOWED: dict[str, AllowList] = {
    "abb, from 1": {9249: _one_of({1}), 9250: _ABB_SELECT, 9400: _ABB_SELECT},
    "abb, from 0": {9250: _one_of({1}), 9251: _ABB_SELECT, 9401: _ABB_SELECT},
    "micom": {399: _one_of({0x01, 0x02, 0x04, 0x08, 0x10, 0x20}), 99: _one_of(range(2**15))},
    "sepam, table 1": {0x40: _EXCHANGE_NUMBER},
    "sepam, table 2": {0x70: _EXCHANGE_NUMBER},
    "ur": {0x3100: _record_name},
    "nothing": {},
}
