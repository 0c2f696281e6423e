"""Each province's two scalars, fitted to its spending and revenue up to 2019.

Spending counts from 2005 and revenue from 2015, with recent years weighted more. Back-payments fell anywhere in
2015-19, so those years are scored as a sum.
"""

import numpy as np
import pandas as pd
from scipy.optimize import lsq_linear

from microsim.analysis.provinces.record import FIRST_SCORED_YEAR, LAST_FITTED_YEAR, revenue
from microsim.analysis.provinces.runs import live, with_province_keys
from microsim.files.shipped.province_record import MERGER_YEARS
from microsim.files.shipped.provinces import published
from microsim.scenario.loading import with_run_options
from microsim.scenario.schema import Scenario
from microsim.support.vocabulary import Floats

# Each key's bounds, and the deviation of a prior at 0.
SCALARS = {"extra_indexation": (-0.05, 0.05, 0.03), "paying_shift": (-0.35, 0.25, 0.1)}
_USUAL_ERROR = {"expenditure": 0.05, "revenue": 0.10}
_HALF_LIFE_YEARS = 5  # of a year's weight
_ROUNDS = 4
_STEP = 0.5  # of a prior's deviation: wide, since whole agents make the errors rough


def fitted_scalars(scenario: Scenario) -> dict[str, float]:
    """For the scenario's province."""
    past, province = with_run_options(scenario, until=LAST_FITTED_YEAR), scenario.province.name
    low, high, deviation = np.array(list(SCALARS.values())).T

    def residuals(values: Floats) -> Floats:
        fund = live(with_province_keys(past, **dict(zip(SCALARS, values, strict=True)))).fund
        own = {"expenditure": fund["expenditure"], "revenue": revenue(fund)}
        spending, income = (_log_errors(own[name], published(name)[province]) / _USUAL_ERROR[name] for name in own)
        # Earlier revenue is left out: the rates that provinces then charged are hardly known.
        return np.concatenate([spending, income[-len(MERGER_YEARS) :], values / deviation])

    def slopes(values: Floats) -> Floats:
        steps = np.diag(_STEP * deviation)
        return np.column_stack(
            [(residuals(values + step) - residuals(values - step)) / (2 * step.sum()) for step in steps]
        )

    found = np.zeros(len(SCALARS))
    for _ in range(_ROUNDS):  # Gauss-Newton. A solver that tests each step would stop at the first rough spot.
        jacobian = slopes(found)
        found = lsq_linear(jacobian, jacobian @ found - residuals(found), (low, high)).x
    return dict(zip(SCALARS, (found.round(4) + 0.0).tolist(), strict=True))


def _log_errors(simulated: pd.Series, known: pd.Series) -> Floats:
    """Back-payments fell in any of the merger's years, so those all get the error of their sum."""
    years = np.arange(FIRST_SCORED_YEAR, LAST_FITTED_YEAR + 1)
    ratios = simulated[years] / known[years]
    ratios[MERGER_YEARS] = simulated[MERGER_YEARS].sum() / known[MERGER_YEARS].sum()
    return np.log(ratios.to_numpy()) * np.sqrt(0.5 ** ((LAST_FITTED_YEAR - years) / _HALF_LIFE_YEARS))
