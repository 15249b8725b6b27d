"""What every command says, and how it gives up."""

import re
from pathlib import Path
from typing import NoReturn

import typer


def say(message: str, *, err: bool = False) -> None:
    typer.echo(re.sub(r"[\x00-\x1f\x7f-\x9f]", " ", message), err=err)


def complain(message: str) -> None:
    say(message, err=True)


def give_up(message: str) -> NoReturn:
    """Exit with the status for wrong usage."""
    complain(message)
    raise typer.Exit(2)


def write_file(path: Path, text: str) -> None:
    try:
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_text(text, encoding="utf-8")
    except OSError as error:
        give_up(f"{path} cannot be written: {error.strerror}")
