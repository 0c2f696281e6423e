"""What a result was made from: versions, seed, and the hash of every file read."""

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


def check_same_inputs(source: str, scenario: Scenario) -> None:
    """Refuse to rerun a result folder on a user's file that has changed since. Other sources pass."""
    folder = Path(source)
    try:
        recorded = json.loads((folder / "run.json").read_bytes())["inputs"]
    except (OSError, ValueError, KeyError):
        return  # a name, a file, or a folder that holds only a scenario
    for name in named_files(scenario):
        if name in recorded and file_hash(named_file(name)) != recorded[name]:
            raise InputError(
                f"{name}: the file has changed since the run in {folder}. To use it as it is now, run "
                f"{folder / 'scenario.toml'}."
            )


def rerun_notes(*sources: ScenarioSource) -> list[str]:
    """A note for each source that is a result's scenario, if another model or a behaviour made that result."""
    notes = []
    for source in (source for source in sources if not isinstance(source, Scenario)):
        path = scenario_file(str(source))
        # A comparison keeps its scenarios in a folder of their own.
        folder = path.parent.parent if path.parent.name == "scenarios" else path.parent
        try:
            record = json.loads((folder / "run.json").read_bytes())
            is_saved = path.relative_to(folder).as_posix() in read_manifest(folder)
            version = record["versions"]["china-pension-microsim"]
        except (OSError, ValueError, KeyError, TypeError):
            continue
        runs = record["runs"] if isinstance(record.get("runs"), list) else [record]
        own = [run for run in runs if run.get("file") in (None, path.relative_to(folder).as_posix())]
        if is_saved and any(run.get("behaviour") for run in own):
            notes.append(note("behaviour_not_saved", folder=folder.resolve().name))
        if is_saved and record.get("model") != model_digest():
            notes.append(note("model_changed", version=version, folder=folder.resolve().name))
    return notes


@cache
def _versions() -> dict[str, str]:
    libraries = {name: metadata.version(name) for name in ("mesa", "numba", "numpy", "pandas")}
    return {"china-pension-microsim": VERSION, "python": platform.python_version(), **libraries}


@cache
def _shipped_hashes() -> dict[str, str]:
    """Of the data that runs read and that the resolved scenario does not repeat."""
    paths = [DATA_DIR / "national_series.csv", DATA_DIR / "portfolios.toml", *sorted(DATA_DIR.glob("demography/*.csv"))]
    paths += sorted(DATA_DIR.glob("provinces/*.csv"))
    return {SHIPPED_FILE_PREFIX + path.relative_to(DATA_DIR).as_posix(): file_hash(path) for path in paths}
