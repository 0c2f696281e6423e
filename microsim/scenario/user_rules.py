"""How a scenario carries a user's rules: their name and hash as keys, and their code only when the user gives it."""

import hashlib
import os
from pathlib import Path
from types import ModuleType

from microsim.files.reader.text import read_text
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
    record = scenario.rules.model_copy(update={"file": file, "sha256": digest})
    return scenario.model_copy(update={"rules": record, "rules_source": source})


def rules_source(scenario: Scenario) -> str:
    """The code to run. A scenario that only records rules is refused, since it would silently run without them."""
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
