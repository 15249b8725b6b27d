"""What every result shares."""

import math

from pydantic import BaseModel, ConfigDict


class Result(BaseModel):
    model_config = ConfigDict(frozen=True)


def known(value: float | None, digits: int = 4) -> float | None:
    """A value for JSON: rounded, and null where it is unknown or infinite."""
    return round(value, digits) + 0.0 if value is not None and math.isfinite(value) else None
