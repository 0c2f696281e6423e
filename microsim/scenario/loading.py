"""Load a scenario by name or path, follow its `extends`, apply changes, and save it."""

import os
from collections.abc import Mapping
from functools import cache, reduce
from pathlib import Path
from typing import Any

from microsim.files.reader.options import ReadOptions
from microsim.scenario.dated import Dated, after_year
from microsim.scenario.layers import Layer, as_list, laid_over, validated
from microsim.scenario.migration import later_mechanisms_off
from microsim.scenario.official_history import official_history
from microsim.scenario.schema import NOT_A_KEY, Scenario
from microsim.scenario.toml_file import read_scenario_file, saved_toml
from microsim.scenario.user_rules import RulesSource, with_rules
from microsim.support.errors import InputError, suggestion
from microsim.support.paths import DATA_DIR, SCENARIO_DIR
from microsim.support.timeline import FIRST_YEAR, LAST_YEAR

BASELINE = "baseline"
FITTED_FILE = DATA_DIR / "calibration" / "fitted.toml"
_BASELINE_FILES = (DATA_DIR / "law.toml", SCENARIO_DIR / f"{BASELINE}.toml", FITTED_FILE)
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
    scenario = source if isinstance(source, Scenario) else _from_file(scenario_file(str(source)))
    scenario = changed(scenario, changes, changes_name) if changes else scenario
    return scenario if rules is None else with_rules(scenario, rules)


def scenario_file(name: str) -> Path:
    return _find(name, Path())


def changed(scenario: Scenario, changes: Mapping[str, Any], source: str) -> Scenario:
    """Return the scenario with these dotted keys changed. `source` is what error messages call the changes."""
    if not hasattr(changes, "items"):
        raise InputError(f"{source}: give a dict of keys and values, not {changes!r}. For batch_run, put it in a list.")
    return _with_layer(scenario, Layer(source, nested(changes, source)))


def nested(changes: Mapping[str, Any], source: str) -> dict[str, Any]:
    """Turn dotted keys into tables: {"run.seed": 2} becomes {"run": {"seed": 2}}."""
    values: dict[str, Any] = {}
    for key, value in changes.items():
        *tables, name = key.split(".")
        place = values
        for table in tables:
            place = place.setdefault(table, {})
            if not isinstance(place, dict):
                raise InputError(f"{source}: {key} is set both as a whole and in part.")
        place[name] = _plain(value)
    return values


def _plain(value: Any) -> Any:
    """Return a copy of a value in TOML's types: a pandas series becomes a table by date, a numpy array a list."""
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
    """Load the scenario of a saved result, even if the files that it names no longer exist."""
    return reduce(_with_layer, _own_layers(path, *read_scenario_file(path), folder=None), baseline())


def shipped_scenarios() -> list[str]:
    return sorted(path.stem for path in SCENARIO_DIR.glob("*.toml"))


def scenario_toml(scenario: Scenario) -> str:
    """Return a file with every key in full, so that it means the same whatever a later baseline assumes."""
    return saved_toml(scenario.model_dump(exclude_none=True, exclude={NOT_A_KEY, "format_version"}))


def write_scenario(scenario: Scenario, path: Path) -> None:
    """Write NAME.toml, and a copy of the user's rules, if there are any, as NAME.rules.py."""
    path.write_bytes(scenario_toml(scenario).encode())
    if scenario.rules.sha256 and scenario.rules_source:
        path.with_suffix(".rules.py").write_bytes(scenario.rules_source.encode())


def read_options(changes: Mapping[str, Any] | None) -> ReadOptions:
    """Return the `[read]` options of a command that runs no scenario. Refuse other keys: they would do nothing."""
    options = changed(baseline(), changes or {}, "--set").read
    if others := [key for key in changes or () if key.partition(".")[0] != "read"]:
        raise InputError(f"--set {others[0]}: no scenario is run here, so only read.* keys apply.")
    return options


@cache
def baseline() -> Scenario:
    values: dict[str, Any] = {}
    for path in _BASELINE_FILES:
        values = laid_over(values, Layer(str(path), read_scenario_file(path)[0]), FIRST_YEAR + 1)
    history = official_history()
    for table, keys in history.items():
        for name, known in keys.items():
            if isinstance(known, dict):
                keys[name] = _with_gaps_assumed(known, values[table][name])
    return validated(laid_over(values, Layer("national_series.csv", history), FIRST_YEAR + 1), BASELINE)


def _with_gaps_assumed(known: Dated, assumed: Dated) -> Dated:
    """Return the official figures, with the assumed values in the years that have none."""
    years = sorted({int(date[:4]) for date in known})
    merged = dict(known)
    for year, next_known in zip(years, [*years[1:], LAST_YEAR + 1], strict=True):
        if next_known > year + 1:
            merged |= {date: value for date, value in after_year(assumed, year).items() if date < str(next_known)}
    return merged


def _from_file(path: Path) -> Scenario:
    return reduce(_with_layer, _layers(path, (), set()), baseline())


def _with_layer(scenario: Scenario, layer: Layer) -> Scenario:
    values = scenario.model_dump()
    # A value without a date starts after the base year, so read the layer's own base year first.
    run = laid_over(values, Layer(layer.source, {"run": layer.values.get("run", {})}), FIRST_YEAR + 1)["run"]
    base_year = run["base_year"] if isinstance(run["base_year"], int) else scenario.run.base_year
    return validated(laid_over(values, layer, base_year + 1), layer.source)


def _layers(path: Path, children: tuple[Path, ...], seen: set[Path]) -> list[Layer]:
    """Return the layers of the files that a file extends, then its own. The baseline's are left out."""
    identity = path.resolve()
    if identity in (child.resolve() for child in children):
        raise InputError(f"{children[-1]}: extends: a loop: {' -> '.join(p.name for p in (*children, path))}.")
    if len(children) > MAX_EXTENDS_DEPTH or len(seen) >= MAX_FILES:
        raise InputError(f"{children[0]}: extends: the limit is {MAX_EXTENDS_DEPTH} levels and {MAX_FILES} files.")
    if identity in seen or identity == SCENARIO_DIR / f"{BASELINE}.toml":
        return []
    seen.add(identity)
    values, release = read_scenario_file(path)
    parents = as_list(values.pop("extends", []))
    if not isinstance(parents, list) or not all(isinstance(parent, str) for parent in parents):
        raise InputError(f'{path}: extends: give a name in quotes, such as "baseline", or a list of names.')
    below = []
    for parent in parents:
        below += _layers(_find(parent, path.parent, f"{path}: extends: "), (*children, path), seen)
    return below + _own_layers(path, {"name": path.stem, "description": ""} | values, release, path.parent)


def _own_layers(path: Path, values: dict[str, Any], release: str | None, folder: Path | None) -> list[Layer]:
    """Return a file's layer. If an earlier release wrote it, a layer below switches the later mechanisms off."""
    off = later_mechanisms_off(release) if release and path.resolve() not in map(Path.resolve, _BASELINE_FILES) else {}
    return [Layer(str(path), keys, folder) for keys in (nested(off, str(path)), values) if keys]


def _find(name: str, folder: Path, place: str = "") -> Path:
    if name in shipped_scenarios():
        return SCENARIO_DIR / f"{name}.toml"
    path = folder / Path(name).expanduser()
    for candidate in (path, path / "scenario.toml", Path(f"{path}.toml")):
        if os.path.isfile(candidate):  # noqa: PTH113  (Path.is_file raises on an overlong name)
            return candidate
    advice = "" if path.suffix or len(Path(name).parts) > 1 else " " + suggestion(name, shipped_scenarios())
    raise InputError(f"{place}{name}: no such file or shipped scenario.{advice}")
