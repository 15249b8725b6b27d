"""COMTRADE (IEEE C37.111) 1991, 1999 and 2013, as it is really written."""

from relaywatch_protocols.files.comtrade.reader import detect, read

__all__ = ["detect", "read"]
