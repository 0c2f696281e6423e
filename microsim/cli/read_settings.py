"""Options of the commands that read files but run no scenario."""

from collections.abc import Iterable
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

from microsim.errors import InputError, suggestion

if TYPE_CHECKING:
    from microsim.inputs.options import ReadOptions

Out = Annotated[Path | None, typer.Option(metavar="DIR", help="Write the tables as CSV and the charts as SVG here.")]
ReadSettings = Annotated[
    list[str] | None,
    typer.Option("--set", metavar="read.KEY=VALUE", help="Settle what a file leaves open; a message says when."),
]


def assignments(option: str, texts: Iterable[str] | None, example: str) -> list[tuple[str, str]]:
    """Each NAME=VALUE given with a repeated option."""
    pairs = []
    for text in texts or ():
        name, _, value = (part.strip() for part in text.rpartition("="))
        if not name or not value:
            raise InputError(f"{option} {text}: give a name and a value, as in {option} {example}.")
        pairs.append((name, value))
    return pairs


def read_options(settings: Iterable[str] | None) -> "ReadOptions":
    from pydantic import ValidationError

    from microsim.inputs.options import ReadOptions

    known = [f"read.{name}" for name in ReadOptions.model_fields]
    values: dict[str, Any] = {}
    for key, value in assignments("--set", settings, "read.decimal=comma"):
        parts = key.split(".", 2)
        if ".".join(parts[:2]) not in known:
            raise InputError(f"--set {key}: unknown key. {suggestion(key, known)}")
        earlier = values.get(parts[1])
        entries = earlier if isinstance(earlier, dict) else {}
        values[parts[1]] = {**entries, parts[2]: value} if parts[2:] else value
    try:
        return ReadOptions(**values)
    except ValidationError as error:
        fault = error.errors()[0]
        raise InputError(f"--set read.{fault['loc'][0]}: {fault['msg'].removeprefix('Value error, ')}.") from None
