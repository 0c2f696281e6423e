"""Record what a result was made from (versions, seed and the hash of every file read), and check a rerun against it."""

import json
import platform
from functools import cache
from importlib import metadata
from pathlib import Path
from typing import Any

from microsim.files.writing.manifest import file_hash, read_manifest
from microsim.runs.fingerprint import model_digest
from microsim.runs.results import RESULT_FORMAT_VERSION
from microsim.scenario.layers import SHIPPED_FILE_PREFIX, named_file, named_files
from microsim.scenario.loading import ScenarioSource, scenario_file
from microsim.scenario.schema import Scenario
from microsim.support.errors import InputError
from microsim.support.i18n import note
from microsim.support.paths import DATA_DIR
from microsim.support.version import VERSION


def provenance(scenario: Scenario) -> dict[str, Any]:
    own_files = {name: file_hash(named_file(name)) for name in named_files(scenario)}
    if scenario.rules.sha256:
        own_files[scenario.rules.file] = scenario.rules.sha256
    return {
        "format_version": RESULT_FORMAT_VERSION,
        "versions": _versions(),
        "model": model_digest(),
        "seed": scenario.run.seed,
        "inputs": _shipped_hashes() | own_files,
    }


def check_rerun(source: ScenarioSource, scenario: Scenario | None = None) -> list[str]:
    """Return notes on why rerunning the saved result `source` may give other figures. Other sources have none.

    If the `scenario` to be run is given, raise `InputError` when one of its input files has changed since that result.
    """
    if scenario is not None and not isinstance(source, Scenario):
        _check_same_inputs(Path(source), scenario)
    return rerun_notes(source)


def _check_same_inputs(folder: Path, scenario: Scenario) -> None:
    try:
        recorded = json.loads((folder / "run.json").read_bytes())["inputs"]
    except (OSError, ValueError, KeyError):
        return  # The source is a name, a file, or a folder that holds only a scenario.
    for name in named_files(scenario):
        if name in recorded and file_hash(named_file(name)) != recorded[name]:
            raise InputError(
                f"{name}: the file has changed since the run in {folder}. To use it as it is now, run "
                f"{folder / 'scenario.toml'}."
            )


def rerun_notes(*sources: ScenarioSource) -> list[str]:
    """Return a note for each source that is a saved result made by another model, or with a Python behaviour."""
    notes = []
    for source in (source for source in sources if not isinstance(source, Scenario)):
        path = scenario_file(str(source))
        # A comparison keeps its scenarios in a folder of their own.
        folder = path.parent.parent if path.parent.name == "scenarios" else path.parent
        saved_as = path.relative_to(folder).as_posix()
        try:
            record = json.loads((folder / "run.json").read_bytes())
            if saved_as not in read_manifest(folder):
                continue
            version = record["versions"]["china-pension-microsim"]
        except (OSError, ValueError, KeyError, TypeError):
            continue
        runs = record["runs"] if isinstance(record.get("runs"), list) else [record]
        if any(run.get("behaviour") for run in runs if run.get("file") in (None, saved_as)):
            notes.append(note("behaviour_not_saved", folder=folder.resolve().name))
        if record.get("model") != model_digest():
            notes.append(note("model_changed", version=version, folder=folder.resolve().name))
    return notes


@cache
def _versions() -> dict[str, str]:
    libraries = {name: metadata.version(name) for name in ("mesa", "numba", "numpy", "pandas")}
    return {"china-pension-microsim": VERSION, "python": platform.python_version(), **libraries}


@cache
def _shipped_hashes() -> dict[str, str]:
    """Return the hashes of the shipped data files that runs read and that a saved scenario does not repeat."""
    paths = [DATA_DIR / "national_series.csv", DATA_DIR / "portfolios.toml", *sorted(DATA_DIR.glob("demography/*.csv"))]
    paths += sorted(DATA_DIR.glob("provinces/*.csv"))
    return {SHIPPED_FILE_PREFIX + path.relative_to(DATA_DIR).as_posix(): file_hash(path) for path in paths}
