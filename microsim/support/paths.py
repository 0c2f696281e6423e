"""Where the shipped data and scenarios are: inside the package in a wheel, and beside it in a checkout."""

from pathlib import Path

PACKAGE_DIR = Path(__file__).resolve().parents[1]
_ROOT = PACKAGE_DIR if (PACKAGE_DIR / "data").is_dir() else PACKAGE_DIR.parent

DATA_DIR = _ROOT / "data"
SCENARIO_DIR = _ROOT / "scenarios"
PRESENTATION_PACKAGES = ("api", "cli", "explorer", "report")  # no result depends on their code
