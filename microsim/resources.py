"""Where the shipped data and scenarios are: inside the package in a wheel, beside it in a checkout."""

from pathlib import Path

_PACKAGE = Path(__file__).resolve().parent
_ROOT = _PACKAGE if (_PACKAGE / "data").is_dir() else _PACKAGE.parent

DATA_DIR = _ROOT / "data"
SCENARIO_DIR = _ROOT / "scenarios"
PRESENTATION_PACKAGES = ("api", "cli", "explorer", "report", "words")  # no result or kernel depends on their code
