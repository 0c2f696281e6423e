"""Compiling the kernels apart from any run, so that a run's time is its own."""

from functools import cache

from microsim.model.pension_model import PensionModel
from microsim.scenario.loading import load_scenario


@cache
def compile_kernels() -> None:
    """Takes half a minute the first time on a machine; after that the compiled code is loaded from disk."""
    PensionModel(load_scenario(changes={"run.agents": 100, "run.until": 1997}), threads=1).step()
