"""Where the shipped examples are."""

from pathlib import Path


def examples_folder() -> Path:
    """Inside the package once installed, and at the top of a checkout."""
    packaged = Path(__file__).with_name("examples")
    return packaged if packaged.is_dir() else Path(__file__).parents[2] / "examples"
