"""An agent-based model of China's urban employee basic pension.

The names in `__all__` are the public API, and keep working in later releases. Everything else is private.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from microsim.support.errors import InputError
from microsim.support.version import VERSION as __version__

if TYPE_CHECKING:
    from microsim.api.alm import alm
    from microsim.api.annuity import annuity
    from microsim.api.answer import Answer
    from microsim.api.check import check
    from microsim.api.levers import sensitivity, solve, sweep
    from microsim.api.person import explain, pension
    from microsim.api.plan import plan
    from microsim.api.preview import Preview
    from microsim.api.provinces import province_names, provinces
    from microsim.api.runs import Comparison, Futures, Results, compare, load_results, run, stochastic
    from microsim.api.scenarios import scenarios
    from microsim.api.validation import backtest, calibrate, hindcast, replicate
    from microsim.model.pension_model import PensionModel
    from microsim.model.worker import Worker
    from microsim.report.kit.style import Chart
    from microsim.scenario.loading import load_scenario

__all__ = [
    "Answer",
    "Chart",
    "Comparison",
    "Futures",
    "InputError",
    "PensionModel",
    "Preview",
    "Results",
    "Worker",
    "__version__",
    "alm",
    "annuity",
    "backtest",
    "calibrate",
    "check",
    "compare",
    "explain",
    "hindcast",
    "load_results",
    "load_scenario",
    "pension",
    "plan",
    "province_names",
    "provinces",
    "replicate",
    "run",
    "scenarios",
    "sensitivity",
    "solve",
    "stochastic",
    "sweep",
]

# Loaded on first use: Mesa and numba take seconds to import, and `microsim --help` needs neither.
_NAMES = {
    "api.runs": ("Comparison", "Futures", "Results", "compare", "load_results", "run", "stochastic"),
    "api.answer": ("Answer",),
    "api.alm": ("alm",),
    "api.annuity": ("annuity",),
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
    "scenario.loading": ("load_scenario",),
    "report.kit.style": ("Chart",),
}


def __getattr__(name: str) -> Any:
    for module, names in _NAMES.items():
        if name in names:
            return getattr(import_module(f"microsim.{module}"), name)
    raise AttributeError(f"module 'microsim' has no attribute '{name}'")


def __dir__() -> list[str]:
    return __all__
