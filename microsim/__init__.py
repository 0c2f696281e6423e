"""An agent-based model of China's urban employee basic pension.

The names in `__all__` are the public API, and keep working in later releases. Everything else is private.
"""

# ruff: noqa: F401
from importlib import import_module
from typing import TYPE_CHECKING, Any

from microsim.support.errors import InputError
from microsim.support.version import VERSION as __version__

if TYPE_CHECKING:  # Editors and type checkers cannot follow `__getattr__`.
    from microsim.analysis.reforms.compare import compare
    from microsim.analysis.reforms.comparison import Comparison
    from microsim.analysis.stochastic.experiment import stochastic
    from microsim.analysis.stochastic.results import Futures
    from microsim.api.alm import alm
    from microsim.api.annuity import annuity
    from microsim.api.answer import Answer
    from microsim.api.check import check
    from microsim.api.levers import sensitivity, solve, sweep
    from microsim.api.person import explain, pension
    from microsim.api.plan import plan
    from microsim.api.preview import Preview
    from microsim.api.provinces import province_names, provinces
    from microsim.api.scenarios import scenarios
    from microsim.api.validation import backtest, calibrate, hindcast, replicate
    from microsim.model.pension_model import PensionModel
    from microsim.model.worker import Worker
    from microsim.report.kit.style import Chart
    from microsim.runs.presentable import check_folder
    from microsim.runs.provenance import check_rerun
    from microsim.runs.results import Results, load_results
    from microsim.runs.single_run import run
    from microsim.scenario.loading import load_scenario

# Each module is imported on first use: Mesa and numba take seconds to import, and `microsim --help` needs neither.
_NAMES = {
    "analysis.reforms.compare": ("compare",),
    "analysis.reforms.comparison": ("Comparison",),
    "analysis.stochastic.experiment": ("stochastic",),
    "analysis.stochastic.results": ("Futures",),
    "api.alm": ("alm",),
    "api.annuity": ("annuity",),
    "api.answer": ("Answer",),
    "api.check": ("check",),
    "api.levers": ("sensitivity", "solve", "sweep"),
    "api.person": ("explain", "pension"),
    "api.plan": ("plan",),
    "api.preview": ("Preview",),
    "api.provinces": ("province_names", "provinces"),
    "api.scenarios": ("scenarios",),
    "api.validation": ("backtest", "calibrate", "hindcast", "replicate"),
    "model.pension_model": ("PensionModel",),
    "model.worker": ("Worker",),
    "report.kit.style": ("Chart",),
    "runs.presentable": ("check_folder",),
    "runs.provenance": ("check_rerun",),
    "runs.results": ("Results", "load_results"),
    "runs.single_run": ("run",),
    "scenario.loading": ("load_scenario",),
}
_MODULE_OF = {name: module for module, names in _NAMES.items() for name in names}
__all__ = sorted([*_MODULE_OF, "InputError", "__version__"])


def __getattr__(name: str) -> Any:
    if name not in _MODULE_OF:
        raise AttributeError(f"module 'microsim' has no attribute '{name}'")
    return getattr(import_module(f"microsim.{_MODULE_OF[name]}"), name)


def __dir__() -> list[str]:
    return __all__
