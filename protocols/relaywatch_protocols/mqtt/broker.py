"""Where a broker is, and how to be let in."""

import ssl
from dataclasses import dataclass, field
from urllib.parse import unquote, urlsplit

_PORTS = {"mqtt": 1883, "tcp": 1883, "mqtts": 8883, "ssl": 8883}


@dataclass(frozen=True)
class Broker:
    host: str
    port: int
    username: str | None = None
    password: str | None = field(default=None, repr=False)
    tls: ssl.SSLContext | None = None

    @classmethod
    def parse(cls, url: str) -> "Broker":
        """The error never repeats the address, which may hold a password."""
        try:
            parts = urlsplit(url if "://" in url else f"mqtt://{url}")
            if not parts.hostname:
                raise ValueError
            port = parts.port or _PORTS[parts.scheme]
            tls = ssl.create_default_context() if _PORTS[parts.scheme] == _PORTS["mqtts"] else None
        except (ValueError, KeyError):
            raise ValueError("write it as mqtt://HOST:PORT or mqtts://USER@HOST:PORT") from None
        username, password = (unquote(text) if text else None for text in (parts.username, parts.password))
        return cls(parts.hostname, port, username, password, tls)

    def __str__(self) -> str:
        return f"mqtt{'s' if self.tls else ''}://{self.host}:{self.port}"
