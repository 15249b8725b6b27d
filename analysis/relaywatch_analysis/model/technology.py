"""What may be expected of each generation of relay. docs/methods.md gives the reason for each figure."""

from dataclasses import dataclass
from typing import Literal

Technology = Literal["electromechanical", "static", "digital", "numerical"]


@dataclass(frozen=True)
class Accuracy:
    timing_percent: float
    current_percent: float
    timing_floor_ms: float = 40.0
    measuring_delay_ms: float = 40.0


ACCURACY: dict[Technology, Accuracy] = {
    "electromechanical": Accuracy(7.5, 5),
    "static": Accuracy(5, 5),
    "digital": Accuracy(5, 3),
    "numerical": Accuracy(5, 3),
}

GRADING_MARGIN_S: dict[Technology, float] = {
    "electromechanical": 0.4,
    "static": 0.35,
    "digital": 0.3,
    "numerical": 0.3,
}
