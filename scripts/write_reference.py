"""Rewrite the reference to keys, commands and functions from the code: python scripts/write_reference.py"""

import inspect
from collections import Counter
from operator import attrgetter
from pathlib import Path
from typing import Any, Literal, get_args, get_origin

import typer
from blocks import common
from pydantic import BaseModel
from pydantic.fields import FieldInfo

import microsim
from microsim.cli import app
from microsim.scenario.dated import Dated, after_year
from microsim.scenario.layers import leaf_fields, range_of
from microsim.scenario.loading import baseline
from microsim.support.groups import OCCUPATIONS

_SHARED_BY = 4


def accepted(field: FieldInfo) -> str:
    for kind in (field.annotation, *get_args(field.annotation)):
        if get_origin(kind) is Literal:
            return ", ".join(get_args(kind))
    if not (allowed := range_of(field)):
        return ""
    return f"{allowed.low:.7g}…{allowed.high:.7g}" + (", rule" if allowed.rule else "")


def shown(value: Any) -> str:
    if isinstance(value, BaseModel):
        return ", ".join(f"{name} {shown(number)}" for name, number in value)
    if isinstance(value, dict):
        future = after_year(value, baseline().run.base_year)
        first, last = shown(future[min(future)]), shown(future[max(future)])
        return first if len(set(future.values())) == 1 else f"{first}, then {last} from {max(future)}"
    if isinstance(value, list):
        return ", ".join(map(shown, value)) if len(value) < 5 else f"{shown(value[0])} … {shown(value[-1])}"
    if isinstance(value, bool):
        return str(value).lower()
    return f"{value:g}" if isinstance(value, float) else str(value)


def keys() -> str:
    lines, last_table = [], None
    for key, field in leaf_fields().items():
        table, _, name = key.partition(".")
        if not name or (table == "occupations" and not name.startswith(OCCUPATIONS[0])):
            continue
        if table != last_table:
            lines += ["", f"## `[{table}]`", ""]
            if table == "occupations":
                lines += [f"Likewise for {', '.join(OCCUPATIONS[1:])}.", ""]
            last_table = table
        value, takes = attrgetter(key)(baseline()), accepted(field)
        dagger = "†" if field.annotation == Dated else ""
        usual = "" if table == "read" or value in ("", None, [], {}) else f" = {shown(value)}"
        allowed = f" ({takes})" if takes else ""
        lines.append(f"- `{name}`{dagger}{usual}{allowed}: {field.description}")
    return "\n".join(lines).strip()


def commands() -> str:
    """An option that many commands have, with the same help, is explained once."""
    every = typer.main.get_command(app).commands
    uses = Counter(_option(each) for own in every.values() for each in own.params if each.opts[0].startswith("--"))
    shared = [line for line, count in uses.items() if count >= _SHARED_BY]
    lines = ["## Options of many commands", "", *shared]
    for name, own in every.items():
        arguments = (each.name.upper() for each in own.params if not each.opts[0].startswith("--"))
        options = [
            line for line in map(_option, own.params) if line not in shared and not line.startswith("- `scenario`")
        ]
        lines += ["", f"## `{' '.join([name, *arguments])}`", "", own.help.splitlines()[0]]
        if options:
            lines += ["", *options]
    return "\n".join(lines)


def _option(option: Any) -> str:
    return f"- `{'/'.join(option.opts + option.secondary_opts)}`: {option.help}"


def python() -> str:
    lines = []
    for name in microsim.__all__:
        if name not in ("__version__", "InputError"):
            own = getattr(microsim, name)
            every = inspect.signature(own).parameters.values()
            bare = [each.replace(annotation=each.empty, default=each.empty) for each in every]
            arguments = str(inspect.Signature(bare))[1:-1]
            lines.append(f"- **`{name}`**`({arguments})`: {' '.join(inspect.getdoc(own).split())}")
    return "\n".join(lines)


def filled(page: Path) -> str:
    return common.filled(page, "reference", {each.__name__: each for each in (keys, commands, python)})


if __name__ == "__main__":
    for page in common.PAGES:
        page.write_bytes(filled(page).encode())
