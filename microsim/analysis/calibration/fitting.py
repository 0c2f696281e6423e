"""Fit the parameters by weighted least squares with a weak prior, and find other fits that are about as good.

The solver works on positions: 0 is a parameter's lower bound and 1 its upper bound.
"""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
import pandas as pd
from scipy.optimize import least_squares, lsq_linear
from scipy.stats import qmc

from microsim.analysis.calibration.parameters import PARAMETERS, Parameters, as_written, from_unit, with_parameters
from microsim.analysis.calibration.record import STATUS_WEIGHTS, counterparts
from microsim.analysis.calibration.simulated import simulated_record
from microsim.scenario.loading import with_run_options
from microsim.scenario.schema import Scenario
from microsim.support.errors import InputError
from microsim.support.vocabulary import Floats

CALIBRATION_AGENTS = 400_000
OTHER_FITS = 11
_TOLERANCE = 0.02  # the relative error that counts as one unit, for a checked figure of weight 1
_PRIOR_DEVIATION = 0.35
_STEP = 0.08  # wide, because agents are discrete and so small steps give noisy slopes
_MOST_ROUNDS, _ROUNDS_PER_OTHER_FIT, _MOST_TRIES = 12, 3, 32
_AS_GOOD = 1.25  # an equally good fit has at most this multiple of the best misfit, plus 1
_ON_BOUND, _TIED_CORRELATION, _UNSETTLED_DEVIATION = 0.02, 0.7, 0.7 * _PRIOR_DEVIATION


@dataclass(frozen=True)
class Fit:
    parameters: Parameters
    values: Floats
    simulated: Floats  # the model's figure for each target
    misfit: float  # the weighted sum of squared errors, without the prior
    fits: pd.DataFrame  # a row for each fit, best first, with its parameters, `misfit` and `fitted_until`
    deviation: Floats  # each parameter's standard deviation, given the data and the prior
    on_bound: list[str]
    unsettled: list[str]  # parameters about which the data say little
    tied: list[tuple[str, str, float]]  # pairs that the data can't tell apart, with their correlation

    def table(self) -> pd.DataFrame:
        bounds = pd.DataFrame(self.parameters)[["key", "low", "high"]]
        return bounds.assign(value=self.values, deviation=self.deviation)


class _Errors:
    """The weighted log errors as a function of position. Every run uses the same random numbers."""

    def __init__(
        self,
        scenario: Scenario,
        targets: pd.DataFrame,
        parameters: Parameters,
        threads: int | None,
        tick: Callable[[], None],
    ) -> None:
        self._scenario = with_run_options(scenario, agents=scenario.run.agents or CALIBRATION_AGENTS)
        self._targets, self._threads, self._tick = targets, threads, tick
        self._scale = np.sqrt(targets["weight"] * targets["status"].map(STATUS_WEIGHTS)).to_numpy() / _TOLERANCE
        self._parameters = parameters
        self._cache: dict[bytes, Floats] = {}

    def values(self, position: Floats) -> Floats:
        return as_written(from_unit(position, self._parameters), self._parameters, self._targets["year"].max())

    def simulated(self, position: Floats) -> Floats:
        values = self.values(position)
        if values.tobytes() not in self._cache:
            scenario = with_parameters(self._scenario, values, self._parameters)
            simulated = counterparts(self._targets, simulated_record(scenario, self._threads, self._targets["series"]))
            if not (simulated > 0).all():
                series, year = self._targets.iloc[np.argmin(simulated > 0)][["series", "year"]]
                raise InputError(f"targets: {series} in {year}: the model has no such figure above 0 to fit.")
            self._cache[values.tobytes()] = simulated
            self._tick()
        return self._cache[values.tobytes()]

    def __call__(self, position: Floats) -> Floats:
        return self._scale * np.log(self.simulated(position) / self._targets["value"].to_numpy())

    def slopes(self, position: Floats) -> Floats:
        """Return the Jacobian by finite differences, stepping towards the middle to stay within the bounds."""
        steps = np.where(position > 0.5, -_STEP, _STEP)
        return np.column_stack([self(position + step) - self(position) for step in np.diag(steps)]) / steps


def fit(
    scenario: Scenario,
    targets: pd.DataFrame,
    other_fits: int = OTHER_FITS,
    threads: int | None = None,
    progress: Callable[[int, int], None] | None = None,
    parameters: Parameters = PARAMETERS,
) -> Fit:
    """Fit from the middle of the bounds. Starting from an earlier fit would leak years that this one leaves out."""
    keys = [parameter.key for parameter in parameters]
    runs, expected_runs = 0, 7 * (len(keys) + 1) + 2 * _ROUNDS_PER_OTHER_FIT * other_fits

    def tick() -> None:
        nonlocal runs
        runs += 1
        if progress:
            progress(runs, max(expected_runs, runs + 1))

    errors = _Errors(scenario, targets, parameters, threads, tick)
    middle = np.full(len(keys), 0.5)
    prior = np.eye(len(keys)) / _PRIOR_DEVIATION
    solution = least_squares(
        lambda position: np.append(errors(position), prior @ (position - middle)),
        middle,
        jac=lambda position: np.vstack([errors.slopes(position), prior]),
        bounds=(0, 1),
        ftol=3e-3,
        xtol=3e-3,
        max_nfev=_MOST_ROUNDS,
    )
    best, slopes = solution.x, solution.jac
    misfit = float(np.sum(errors(best) ** 2))
    found = [(best, misfit), *_equally_good(errors, best, slopes, _AS_GOOD * misfit + 1, other_fits)]
    covariance = np.linalg.inv(slopes.T @ slopes)
    deviation = np.sqrt(np.diag(covariance))
    correlation = covariance / np.outer(deviation, deviation)
    fits = pd.DataFrame([[*errors.values(at), round(score, 2)] for at, score in found], columns=[*keys, "misfit"])
    if "history.award_top_up" not in keys:  # released files have this column, so users' programs may read it
        fits["history.award_top_up"] = scenario.history.award_top_up
    return Fit(
        parameters=parameters,
        values=errors.values(best),
        simulated=errors.simulated(best),
        misfit=misfit,
        fits=fits.assign(fitted_until=targets["year"].max()),
        deviation=from_unit(deviation, parameters) - from_unit(0 * deviation, parameters),
        on_bound=[key for key, at in zip(keys, best, strict=True) if min(at, 1 - at) < _ON_BOUND],
        unsettled=[key for key, spread in zip(keys, deviation, strict=True) if spread > _UNSETTLED_DEVIATION],
        tied=[
            (keys[one], keys[other], float(correlation[one, other]))
            for one, other in np.argwhere(np.triu(abs(correlation) > _TIED_CORRELATION, 1))
        ],
    )


def _equally_good(
    errors: _Errors, best: Floats, slopes: Floats, limit: float, wanted: int
) -> list[tuple[Floats, float]]:
    """Refit with the prior centred on points spread over the bounds, which moves whatever the data leave open."""
    found: list[tuple[Floats, float]] = []
    for centre in qmc.LatinHypercube(len(best), seed=0).random(_MOST_TRIES):
        if len(found) == wanted:
            break
        position = best
        for _ in range(_ROUNDS_PER_OTHER_FIT):
            residuals = np.append(errors(position), (position - centre) / _PRIOR_DEVIATION)
            position = lsq_linear(slopes, slopes @ position - residuals, bounds=(0, 1)).x
        if (misfit := float(np.sum(errors(position) ** 2))) <= limit:
            found.append((position, misfit))
    return found
