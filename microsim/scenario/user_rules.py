"""Attach a user's rules to a scenario. Keys record their name and hash, and only the user supplies their code."""

import hashlib
import os
from pathlib import Path
from types import ModuleType

from microsim.files.reader.text import read_text
from microsim.scenario.keys import with_values
from microsim.scenario.schema import Scenario
from microsim.support.errors import InputError

RulesSource = str | os.PathLike[str] | ModuleType


def with_rules(scenario: Scenario, given: RulesSource) -> Scenario:
    name = getattr(given, "__file__", None) if isinstance(given, ModuleType) else given
    if not isinstance(name, str | os.PathLike):
        raise InputError(f"rules: give the Python file that holds them, such as rules='my_rules.py', not {given!r}.")
    path = Path(name).expanduser()
    source = read_text(path).replace("\r\n", "\n")
    if not source.strip():
        raise InputError(f"{path}: the file holds no rule.")
    digest = _digest(source)
    file = scenario.rules.file if digest == scenario.rules.sha256 else path.name  # a saved copy has another name
    return with_values(scenario, {"rules.file": file, "rules.sha256": digest, "rules_source": source})


def rules_source(scenario: Scenario) -> str:
    """Return the code to run. Refuse a scenario that records rules but lacks their code: it would run without them."""
    if scenario.rules.sha256 and scenario.rules.sha256 != _digest(scenario.rules_source):
        raise InputError(
            f"{scenario.name}: rules: it was run with the rules in {scenario.rules.file}, and a scenario file never "
            "runs code. Read the copy saved beside it, and give that with --rules. To do without, set rules.file and "
            "rules.sha256 to nothing."
        )
    if scenario.rules.file and not scenario.rules.sha256:
        raise InputError(
            f"rules.file: this key only records a name. To run {scenario.rules.file}, give it with --rules, or in "
            "Python with load_scenario(rules=...)."
        )
    return scenario.rules_source if scenario.rules.sha256 else ""


def _digest(source: str) -> str:
    return hashlib.sha256(source.encode()).hexdigest()
