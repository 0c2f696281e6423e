"""Turn what the user typed into scenarios, ranges and a result folder."""

import re
import tomllib
from collections.abc import Iterable
from pathlib import Path
from typing import TYPE_CHECKING, Any

import microsim
from microsim.cli.messages import LANGUAGE
from microsim.support.errors import InputError
from microsim.support.terminal import warn
from microsim.support.typed_numbers import typed_number

if TYPE_CHECKING:
    from microsim.scenario.schema import Scenario

_KEY_OF_OPTION = {
    **{name: f"run.{name}" for name in ("agents", "seed", "until", "shards")},
    "province": "province.name",
    "pooling": "province.pooling",
    "targets": "history.targets_file",
}


def load(
    name: str, settings: list[str] | None, rules: Path | None = None, members: Path | None = None, **options: Any
) -> "Scenario":
    """Load a scenario and apply the command's options one at a time, so that an error names the option at fault."""
    scenario = microsim.load_scenario(name, rules=rules)
    if members:
        scenario = microsim.load_scenario(scenario, {"membership.members_file": members}, changes_name="--members")
    scenario = microsim.load_scenario(scenario, parse_assignments(settings), changes_name="--set")
    for option, value in options.items():
        if value is not None:
            scenario = microsim.load_scenario(scenario, {_KEY_OF_OPTION[option]: value}, changes_name=f"--{option}")
    return scenario


def chosen_scenario(name: str, *arguments: Any, **options: Any) -> "Scenario":
    """`load` a scenario, and warn if it is a saved result that may not rerun to the same figures."""
    warn(microsim.check_rerun(name), LANGUAGE.get())
    return load(name, *arguments, **options)


def rerunnable_scenario(name: str, *arguments: Any, **options: Any) -> "Scenario":
    """Do as `chosen_scenario` does, and also refuse a saved result whose input files have changed."""
    scenario = load(name, *arguments, **options)
    warn(microsim.check_rerun(name, scenario), LANGUAGE.get())
    return scenario


def parse_assignments(texts: Iterable[str] | None) -> dict[str, Any]:
    """Parse the KEY=VALUE pairs of --set. A value is read as TOML if it can be, and otherwise as plain text."""
    changes = {}
    for assignment in texts or ():
        key, equals, text = (part.strip() for part in assignment.partition("="))
        if not equals or not key:
            raise InputError(f"--set {assignment}: write KEY=VALUE, such as law.employer_rate=0.2.")
        try:
            changes[key] = tomllib.loads(f"value = {text}")["value"]
        except (tomllib.TOMLDecodeError, RecursionError):
            changes[key] = float(text) if re.fullmatch(r"[+-]?\.[0-9]+", text) else text
    return changes


def parsed_range(text: str, option: str) -> tuple[float, float]:
    low, colon, high = text.replace("：", ":").partition(":")
    if not colon:
        raise InputError(f"{option} {text}: write LOW:HIGH, such as 0.16:0.5.")
    return typed_number(low, option), typed_number(high, option)


def assignments(option: str, texts: Iterable[str] | None, example: str) -> list[tuple[str, str]]:
    """Split each NAME=VALUE of a repeated option, leaving the value as text."""
    pairs = []
    for text in texts or ():
        name, _, value = (part.strip() for part in text.rpartition("="))
        if not name or not value:
            raise InputError(f"{option} {text}: give a name and a value, as in {option} {example}.")
        pairs.append((name, value))
    return pairs


def checked_folder(out: Path | None, name: str, files: Iterable[str], report: bool = False, province: str = "") -> Path:
    """Return `out`, or else a folder under results/ named after `name`, having checked that it can take `files`."""
    folder = out or Path("results") / (re.sub(r"[^\w-]+", "-", f"{name[:60]}-{province}").strip("-") or "run")
    microsim.check_folder(folder, [*files, "report.html"] if report else files)
    return folder
