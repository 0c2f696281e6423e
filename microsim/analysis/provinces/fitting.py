"""Fit two parameters for each province to its spending and revenue up to 2019.

Spending counts from 2005 and revenue from 2015, and recent years weigh more.
"""

import numpy as np
import pandas as pd
from scipy.optimize import lsq_linear

from microsim.analysis.provinces.record import FIRST_SCORED_YEAR, LAST_FITTED_YEAR, revenue
from microsim.analysis.provinces.runs import run_province, with_province_keys
from microsim.files.shipped.province_record import MERGER_YEARS
from microsim.files.shipped.provinces import published
from microsim.scenario.loading import with_run_options
from microsim.scenario.schema import Scenario
from microsim.support.vocabulary import Floats

# Each key has a lower bound, an upper bound and the standard deviation of a prior centred on 0.
SCALARS = {"extra_indexation": (-0.05, 0.05, 0.03), "paying_shift": (-0.35, 0.25, 0.1)}
_USUAL_SPENDING_ERROR, _USUAL_REVENUE_ERROR = 0.05, 0.10
_HALF_LIFE_YEARS = 5  # a year's weight halves with every five years before 2019
_ROUNDS = 4
_STEP = 0.5  # in prior standard deviations; wide, because agents are discrete and so small steps give noisy slopes


def fitted_scalars(scenario: Scenario) -> dict[str, float]:
    """Return the fitted parameters of the scenario's province."""
    past, province = with_run_options(scenario, until=LAST_FITTED_YEAR), scenario.province.name
    low, high, deviation = np.array(list(SCALARS.values())).T

    def residuals(values: Floats) -> Floats:
        fund = run_province(with_province_keys(past, **dict(zip(SCALARS, values, strict=True)))).fund
        spending = _log_errors(fund["expenditure"], published("expenditure")[province]) / _USUAL_SPENDING_ERROR
        income = _log_errors(revenue(fund), published("revenue")[province]) / _USUAL_REVENUE_ERROR
        # Earlier revenue is left out: the rates that provinces then charged are hardly known.
        return np.concatenate([spending, income[-len(MERGER_YEARS) :], values / deviation])

    def slopes(values: Floats) -> Floats:
        sizes = _STEP * deviation
        differences = [residuals(values + step) - residuals(values - step) for step in np.diag(sizes)]
        return np.column_stack(differences) / (2 * sizes)

    found = np.zeros(len(SCALARS))
    for _ in range(_ROUNDS):  # plain Gauss-Newton, because noise would stop a solver that tests each step
        jacobian = slopes(found)
        found = lsq_linear(jacobian, jacobian @ found - residuals(found), (low, high)).x
    return dict(zip(SCALARS, (found.round(4) + 0.0).tolist(), strict=True))


def _log_errors(simulated: pd.Series, known: pd.Series) -> Floats:
    """Return weighted log errors. Back-payments could fall anywhere in 2015-19, so those years share one error."""
    years = np.arange(FIRST_SCORED_YEAR, LAST_FITTED_YEAR + 1)
    ratios = simulated[years] / known[years]
    ratios[MERGER_YEARS] = simulated[MERGER_YEARS].sum() / known[MERGER_YEARS].sum()
    return np.log(ratios.to_numpy()) * np.sqrt(0.5 ** ((LAST_FITTED_YEAR - years) / _HALF_LIFE_YEARS))
