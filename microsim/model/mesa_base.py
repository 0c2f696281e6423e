"""Fitting a model whose step is a calendar year to Mesa's clock, seeds and batch runs."""

import inspect
from collections.abc import Callable
from dataclasses import replace
from functools import partial
from typing import Any

import mesa
import numpy as np

from microsim.support.errors import InputError
from microsim.support.timeline import FIRST_YEAR, LAST_PROJECTED_YEAR

_SEEDS = 2**32


def chosen_seed(own: int, rng: Any, seed: Any) -> int:
    """Return the seed given or, with none, the scenario's `own` plus the number of the iteration in a batch run."""
    if rng is not None and seed is not None:
        raise InputError("rng and seed: give one of the two.")
    given = seed if rng is None else rng
    if given is None:
        return (own + _batch_run_variable("iteration", 0)) % _SEEDS
    if isinstance(given, int | np.integer) and 0 <= given < _SEEDS:
        return int(given)
    try:
        return int(np.random.default_rng(given).integers(_SEEDS))
    except (TypeError, ValueError):
        raise InputError(f"rng: {given!r} is neither a whole number from 0 nor a numpy generator.") from None


def _batch_run_variable(name: str, default: Any) -> Any:
    """Read a variable of `mesa.batch_run`, if that is what called us.

    Mesa does not tell a model its iteration, nor that it has overwritten a seed. Both would give identical runs in
    silence, and the stack is the only place to learn of them.
    """
    frame = inspect.currentframe()
    while frame and frame.f_globals.get("__name__") != "mesa.batchrunner":
        frame = frame.f_back
    return frame.f_locals.get(name, default) if frame else default


class _SignatureForBatchRuns:
    """Mesa 3.5 overwrites `seed` in any model that takes it, and `rng` otherwise. So hide `seed` while it is varied."""

    def __get__(self, model: Any, model_class: Any) -> inspect.Signature | None:
        parameters = dict(inspect.signature(model_class.__init__).parameters)
        if "seed" not in _batch_run_variable("parameters", ()) or "rng" not in parameters:
            return None
        return inspect.Signature([each for name, each in parameters.items() if name not in ("self", "seed")])


class _RunEndedError(RuntimeError):
    """A step was asked for after the last year. Nothing was simulated, so the model is still whole."""


class YearlyModel(mesa.Model):
    """A Mesa model that refuses to go on after an interrupted step, and whose events can be given by calendar year."""

    __signature__ = _SignatureForBatchRuns()
    year: int
    running: bool

    def start_clock(self, year: int, seed: int) -> None:
        mesa.Model.__init__(self, rng=seed)
        self._scenario = None  # or Mesa's own, empty scenario would replace ours when SolaraViz resets the model
        self.year = self._year_at_time_zero = year
        self._was_interrupted = False
        self._scheduled: list[Callable] = []
        self._mesa_step, self.step = self.step, self._checked_step  # type: ignore[method-assign, has-type]

    def check_whole(self) -> None:
        if self._was_interrupted:
            raise RuntimeError(
                f"A step was interrupted in {self.year}, which is only partly simulated. Make a new model to go on."
            )

    def check_running(self) -> None:
        self.check_whole()
        if not self.running:
            raise _RunEndedError(f"The run ended in {self.year}.")

    def _checked_step(self) -> None:
        self.check_running()
        self._advance(self._mesa_step)

    def _advance(self, advance: Callable, *arguments: Any) -> None:
        self.check_whole()
        try:
            advance(*arguments)
        except _RunEndedError:
            raise
        except BaseException:
            # The run is unfinished even if this was its last year, so `run_model` must raise, not return.
            self._was_interrupted = self.running = True
            raise

    def _mesa_time(self, time: float | None) -> Any:
        """Mesa's clock counts steps from 0, so it never reaches a calendar year. Take one to mean that year's end."""
        if time is None or time < FIRST_YEAR:
            return time
        if not self.year <= time <= LAST_PROJECTED_YEAR:
            raise InputError(
                f"The year {time} is not between the model's year, {self.year}, and {LAST_PROJECTED_YEAR}."
            )
        return time - self._year_at_time_zero

    def _kept_alive(self, function: Callable) -> Callable:
        """Mesa refers to an event's function weakly, so it refuses a lambda and silently drops a local function."""
        if inspect.ismethod(function):  # an agent's events should still end with the agent
            return function
        self._scheduled.append(partial(function))
        return self._scheduled[-1]

    if hasattr(mesa.Model, "schedule_event"):  # from Mesa 3.5

        def schedule_event(self, function: Callable, *, at: float | None = None, **options: Any) -> Any:
            return super().schedule_event(self._kept_alive(function), at=self._mesa_time(at), **options)

        def schedule_recurring(self, function: Callable, schedule: Any, *priority: Any, **options: Any) -> Any:
            schedule = replace(schedule, start=self._mesa_time(schedule.start), end=self._mesa_time(schedule.end))
            return super().schedule_recurring(self._kept_alive(function), schedule, *priority, **options)

        def run_for(self, duration: float) -> None:
            self._advance(super().run_for, duration)

        def run_until(self, end_time: float) -> None:
            self._advance(super().run_until, self._mesa_time(end_time))
