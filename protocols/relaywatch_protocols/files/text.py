"""Bytes to text. Relays and spreadsheets rarely say which encoding they wrote."""

import codecs
import re
from collections.abc import Callable

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8-sig"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)


def _western(text: str) -> int:
    """Accents come singly, inside Latin words."""
    lone = re.findall(r"(?<![^\x00-\x7f])[À-ÿŒœ]{1,2}(?![^\x00-\x7f])", text)
    beside_latin = re.findall(r"(?<=[A-Za-z]{2})[À-ÿ]|[À-ÿ](?=[A-Za-z]{2})|(?<=[A-Za-z])[À-ÿ](?=[a-z])", text)
    return min(sum(map(len, lone)), 2 * len(beside_latin)) + len(re.findall("[°µ²ºª–—‘’“”€\xa0]", text))


def _cyrillic(text: str) -> int:
    """Words are in one case, or capitalised, and most letters are the common ones."""
    words = re.findall(r"(?<![А-яЁё])(?:[А-ЯЁ]+|к?[А-ЯЁ]?[а-яё]*)(?![А-яЁё])", text)
    return sum(len(re.sub("[ъЪэЭёЁщЩ]", "", word)) for word in words if len(word) > 1) + len(re.findall(r"№ ?\d", text))


def _chinese(text: str) -> int:
    """Two bytes to each of the 3,755 everyday characters."""
    codes = (char.encode("gbk") for char in re.findall("[\u4e00-\u9fff]", text))
    return 2 * sum(0xB0 <= lead <= 0xD7 and trail >= 0xA1 for lead, trail in codes)


# In order of preference. Each scores how many of the bytes above 127 read as sensible text.
_CODE_PAGES: dict[str, Callable[[str], int]] = {
    "cp1252": _western,
    "cp1251": _cyrillic,
    "gbk": _chinese,
    "cp866": _cyrillic,
}


def decode(data: bytes) -> str:
    """Text with Unix line ends, and without the padding that file transfers leave."""
    text = data.decode(encoding_of(data), errors="replace")
    return text.replace("\r\n", "\n").replace("\r", "\n").rstrip("\x1a\x00").lstrip("\ufeff")


def without_terminal_codes(text: str) -> str:
    """A capture may hold colour codes, and one pasted from a page has no-break spaces."""
    return re.sub(r"\x1b\[[\d;]*[A-Za-z]", "", text).replace("\xa0", " ")


def encoding_of(data: bytes) -> str:
    for mark, encoding in _MARKS:
        if data.startswith(mark):
            return encoding
    head = data[:200]
    for encoding, zeros in (("utf-16-le", head[1::2]), ("utf-16-be", head[::2])):
        if len(zeros) >= 4 and zeros.count(0) / len(zeros) > 0.5 and head.count(0) < 0.55 * len(head):
            return encoding
    if data.isascii():
        return "ascii"
    try:
        data.decode("utf-8")
    except UnicodeDecodeError:
        sample = b"\n".join(line for line in data[:1_000_000].splitlines() if not line.isascii())[:20_000]
        return max(_CODE_PAGES, key=lambda encoding: _score(sample, encoding))
    return "utf-8"


def _score(sample: bytes, encoding: str) -> int:
    text = sample.decode(encoding, errors="replace")
    return _CODE_PAGES[encoding](text) - 4 * text.count("\ufffd")
