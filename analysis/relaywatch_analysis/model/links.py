"""How a site's evidence reaches the service."""

from typing import Annotated, Literal, Self

from pydantic import AfterValidator, Field, model_validator

from relaywatch_analysis.model.fields import Keyword, Name, NonNegative, Number, OneOrMany, Positive, Section


class ModbusLink(Section):
    profile: Name
    host: Name | None = None
    port: int = Field(default=502, ge=1, le=65535)
    framing: Annotated[Literal["tcp", "rtu"], Keyword] = "tcp"
    serial: Name | None = None
    baud: int = Field(default=19200, ge=50, le=4_000_000)
    parity: Annotated[Literal["none", "even", "odd"], Keyword] = "even"
    stop_bits: Literal[1, 2] = 1
    unit: int = Field(default=1, ge=0, le=255)
    poll_s: Annotated[Positive, Field(ge=0.01)] = 1.0
    timeout_s: Positive = 3.0
    pause_ms: Annotated[NonNegative, Field(le=10_000)] = 0.0

    @model_validator(mode="after")
    def _one_way(self) -> Self:
        if (self.host is None) == (self.serial is None):
            raise ValueError("give either host, or serial")
        if self.is_rtu and self.unit == 0:
            raise ValueError("unit 0 is a broadcast to every relay on the line")
        return self

    @property
    def is_rtu(self) -> bool:
        return self.serial is not None or self.framing == "rtu"

    @property
    def place(self) -> str:
        """The same for relays that share a serial line or a gateway."""
        return self.serial or f"{self.host}:{self.port}".lower()


class Signal(Section):
    """What the two edges of a binary signal mean. An edge with no kind keeps the signal's name."""

    name: Name | None = None
    rising: Name | None = None
    falling: Name | None = None
    element: Name | None = None


class Point(Signal):
    """A gateway's named value: a signal, or else a quantity."""

    name: Name
    quantity: Name | None = None
    scale: Number = 1.0


def _level(text: str) -> str:
    if set(text) & set("/+#"):
        raise ValueError("is one level of a topic, so it cannot hold / + or #")
    return text


def _topic_filter(text: str) -> str:
    *levels, last = text.split("/")
    if any(set(level) & set("+#") and level != "+" for level in [*levels, last.replace("#", "+")]):
        raise ValueError("is not an MQTT topic filter: + stands for one whole level, and # for the rest")
    return text


def _path(text: str) -> str:
    if any(ord(letter) < 32 for letter in text):
        raise ValueError("holds a control character; inside double quotes, write each backslash twice")
    return text


class SparkplugLink(Section):
    group: Annotated[Name, AfterValidator(_level)]
    scan_s: Positive | None = None
    points: Annotated[tuple[Point, ...], OneOrMany] = ()


class GatewayLink(Section):
    """JSON on other topics. Paths are keys joined by dots; the defaults are Telegraf's."""

    topic: Annotated[Name, AfterValidator(_topic_filter)]
    device: Name | None = None
    device_path: Name = "tags.name"
    device_level: int | None = Field(default=None, ge=1)
    time_path: Name = "timestamp"
    values_path: str = "fields"
    items_path: Name = "metrics"
    points: Annotated[tuple[Point, ...], OneOrMany] = ()


class Folder(Section):
    path: Annotated[str, Field(min_length=1), AfterValidator(_path)]
    device: Name | None = None
    settle_s: Positive = 5.0
