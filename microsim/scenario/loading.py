"""Finding a scenario by name or path, following `extends`, and applying single changes."""

import os
import re
import tomllib
from collections.abc import Iterable, Mapping
from functools import cache
from pathlib import Path
from typing import Any

import tomli_w

from microsim.files.reader.options import ReadOptions
from microsim.scenario.dated import Dated, after_year
from microsim.scenario.layers import Layer, as_list, laid_over, validated
from microsim.scenario.official_history import official_history
from microsim.scenario.schema import NOT_A_KEY, Scenario
from microsim.scenario.toml_file import scenario_values
from microsim.scenario.user_rules import RulesSource, with_rules
from microsim.support.errors import InputError, suggestion
from microsim.support.paths import DATA_DIR, SCENARIO_DIR
from microsim.support.timeline import FIRST_YEAR, LAST_YEAR

BASELINE = "baseline"
FITTED_FILE = DATA_DIR / "calibration" / "fitted.toml"
MAX_EXTENDS_DEPTH = 16
MAX_FILES = 64

ScenarioSource = Scenario | str | os.PathLike[str]


def load_scenario(
    source: ScenarioSource = BASELINE,
    changes: Mapping[str, Any] | None = None,
    *,
    rules: RulesSource | None = None,
    changes_name: str = "changes",
) -> Scenario:
    """A shipped scenario by name, or a TOML file, with `changes` such as {"law.employer_rate": 0.2} on top.

    `rules` is a Python file of your own rules. It is only read here; a run executes it. `changes_name` is what an
    error message calls the changes, such as the name of the form that they came from.
    """
    scenario = source if isinstance(source, Scenario) else _from_files(scenario_file(str(source)))
    scenario = changed(scenario, changes, changes_name) if changes else scenario
    return scenario if rules is None else with_rules(scenario, rules)


def scenario_file(name: str) -> Path:
    return _find(name, Path())


def changed(scenario: Scenario, changes: Mapping[str, Any], source: str) -> Scenario:
    """Apply dotted keys. `source` is what messages call them."""
    if not hasattr(changes, "items"):
        raise InputError(f"{source}: give a dict of keys and values, not {changes!r}. For batch_run, put it in a list.")
    values: dict[str, Any] = {}
    for key, value in changes.items():
        *tables, name = key.split(".")
        place = values
        for table in tables:
            place[table] = dict(inner) if isinstance(inner := place.get(table, {}), dict) else None
            if (place := place[table]) is None:
                raise InputError(f"{source}: {key} is set both as a whole and in part.")
        place[name] = _plain(value)
    return _with_layer(scenario, Layer(source, values))


def _plain(value: Any) -> Any:
    """As TOML would give it. A pandas series is a table by date, and a numpy array a list."""
    if isinstance(value, Mapping) or hasattr(value, "to_dict"):
        return {key if isinstance(key, str) else _plain(key): _plain(each) for key, each in value.items()}
    if hasattr(value, "tolist"):
        return value.tolist()
    return [_plain(each) for each in value] if isinstance(value, list | tuple) else value


def with_run_options(scenario: Scenario, **options: int | None) -> Scenario:
    """Apply those of --agents, --seed and --until that are given."""
    for name, value in options.items():
        if value is not None:
            scenario = changed(scenario, {f"run.{name}": value}, f"--{name}")
    return scenario


def scenario_to_run(source: ScenarioSource, changes: Mapping[str, Any] | None, **options: int | None) -> Scenario:
    return with_run_options(load_scenario(source, changes), **options)


def in_province(scenario: Scenario, name: str | None) -> Scenario:
    return scenario if name is None else changed(scenario, {"province.name": name}, "--province")


def saved_scenario(path: Path) -> Scenario:
    """A result's resolved scenario, whether or not the files that it names still exist."""
    return _with_layer(baseline(), Layer(str(path), scenario_values(path), folder=None))


def parse_assignments(assignments: Iterable[str]) -> dict[str, Any]:
    """KEY=VALUE pairs from the command line. A value is TOML, or else plain text."""
    changes = {}
    for assignment in assignments:
        key, equals, text = (part.strip() for part in assignment.partition("="))
        if not equals or not key:
            raise InputError(f"--set {assignment}: write KEY=VALUE, such as law.employer_rate=0.2.")
        try:
            changes[key] = tomllib.loads(f"value = {text}")["value"]
        except (tomllib.TOMLDecodeError, RecursionError):
            changes[key] = float(text) if re.fullmatch(r"[+-]?\.[0-9]+", text) else text
    return changes


def shipped_scenarios() -> list[str]:
    return sorted(path.stem for path in SCENARIO_DIR.glob("*.toml"))


def scenario_toml(scenario: Scenario) -> str:
    """Every key in full, so that the file means the same whatever a later baseline assumes."""
    return tomli_w.dumps(scenario.model_dump(exclude_none=True, exclude={NOT_A_KEY}))


def write_scenario(scenario: Scenario, path: Path) -> None:
    """NAME.toml, and a copy of any rules of the user's own as NAME.rules.py."""
    path.write_bytes(scenario_toml(scenario).encode())
    if scenario.rules.sha256 and scenario.rules_source:
        path.with_suffix(".rules.py").write_bytes(scenario.rules_source.encode())


def read_options(changes: Mapping[str, Any] | None) -> ReadOptions:
    """For a calculator, which reads files but runs no scenario. Any other key would have no effect, and is refused."""
    options = changed(baseline(), changes or {}, "--set").read
    if others := [key for key in changes or () if key.partition(".")[0] != "read"]:
        raise InputError(f"--set {others[0]}: no scenario is run here, so only read.* keys apply.")
    return options


@cache
def baseline() -> Scenario:
    values: dict[str, Any] = {}
    for path in (DATA_DIR / "law.toml", SCENARIO_DIR / f"{BASELINE}.toml", FITTED_FILE):
        values = laid_over(values, Layer(str(path), scenario_values(path)), FIRST_YEAR + 1)
    history = official_history()
    for table, keys in history.items():
        for name, known in keys.items():
            if isinstance(known, dict):
                keys[name] = _with_gaps_assumed(known, values[table][name])
    return validated(laid_over(values, Layer("national_series.csv", history), FIRST_YEAR + 1), BASELINE)


def _with_gaps_assumed(known: Dated, assumed: Dated) -> Dated:
    """The assumptions resume wherever the official figures stop."""
    years = sorted({int(date[:4]) for date in known})
    merged = dict(known)
    for year, next_known in zip(years, [*years[1:], LAST_YEAR + 1], strict=True):
        if next_known > year + 1:
            merged |= {date: value for date, value in after_year(assumed, year).items() if date < str(next_known)}
    return merged


def _from_files(path: Path) -> Scenario:
    scenario = baseline()
    for layer in _layers(path, (), set()):
        scenario = _with_layer(scenario, layer)
    return scenario


def _with_layer(scenario: Scenario, layer: Layer) -> Scenario:
    values = scenario.model_dump()
    # A bare value starts after the base year, which this very layer may set.
    run = laid_over(values, Layer(layer.source, {"run": layer.values.get("run", {})}), FIRST_YEAR + 1)["run"]
    base_year = run["base_year"] if isinstance(run["base_year"], int) else scenario.run.base_year
    return validated(laid_over(values, layer, base_year + 1), layer.source)


def _layers(path: Path, children: tuple[Path, ...], seen: set[Path]) -> list[Layer]:
    """The file's layer, after those it extends. The baseline lies under every scenario, so it is left out."""
    identity = path.resolve()
    if identity in (child.resolve() for child in children):
        raise InputError(f"{children[-1]}: extends: a loop: {' -> '.join(p.name for p in (*children, path))}.")
    if len(children) > MAX_EXTENDS_DEPTH or len(seen) >= MAX_FILES:
        raise InputError(f"{children[0]}: extends: the limit is {MAX_EXTENDS_DEPTH} levels and {MAX_FILES} files.")
    if identity in seen or identity == SCENARIO_DIR / f"{BASELINE}.toml":
        return []
    seen.add(identity)
    values = {"name": path.stem, "description": ""} | scenario_values(path)
    parents = values.pop("extends", [])
    parents = as_list(parents)
    if not isinstance(parents, list) or not all(isinstance(parent, str) for parent in parents):
        raise InputError(f'{path}: extends: give a name in quotes, such as "baseline", or a list of names.')
    below = []
    for parent in parents:
        below += _layers(_find(parent, path.parent, f"{path}: extends: "), (*children, path), seen)
    return [*below, Layer(str(path), values, path.parent)]


def _find(name: str, folder: Path, place: str = "") -> Path:
    if name in shipped_scenarios():
        return SCENARIO_DIR / f"{name}.toml"
    path = folder / Path(name).expanduser()
    for candidate in (path, path / "scenario.toml", Path(f"{path}.toml")):
        if os.path.isfile(candidate):  # noqa: PTH113  (Path.is_file raises on an overlong name)
            return candidate
    advice = "" if path.suffix or len(Path(name).parts) > 1 else " " + suggestion(name, shipped_scenarios())
    raise InputError(f"{place}{name}: no such file or shipped scenario.{advice}")
