"""Make single-year life tables from the UN's five-year death rates, and fit Lee-Carter to their history."""

from dataclasses import dataclass

import numpy as np
from scipy.interpolate import PchipInterpolator
from scipy.special import expit, logit

from microsim.demography.life_tables import YEAR_LIVED_BY_THE_DYING
from microsim.support.vocabulary import MAX_AGE, Floats, Integers

AGES = np.arange(MAX_AGE + 1)
PENSIONERS_AGES = slice(60, 90)
GRADUATION_ROUNDS = 50


def graduate(group_ages: Integers, group_rates: Floats) -> Floats:
    """Return qx by single age, whose life table has the given central death rate in each closed age group.

    The logit of the rate is a monotone cubic through the groups' midpoints and a straight line past the last
    (Kannisto's old-age model). The open group is left out: the UN's rate for it jumps from estimate to projection.
    """
    midpoints = (group_ages[:-1] + group_ages[1:] - 1) / 2
    target = logit(group_rates[:-1])
    knots = target.copy()
    for _ in range(GRADUATION_ROUNDS):
        last_slope = (knots[-1] - knots[-2]) / (midpoints[-1] - midpoints[-2])
        inside = PchipInterpolator(midpoints, knots)(np.minimum(AGES, midpoints[-1]))
        rate = expit(inside + last_slope * np.maximum(AGES - midpoints[-1], 0))
        qx = rate / (1 + (1 - YEAR_LIVED_BY_THE_DYING) * rate)
        deaths = qx * np.cumprod(np.r_[1, 1 - qx[:-1]])
        grouped = np.add.reduceat(deaths, group_ages) / np.add.reduceat(deaths / rate, group_ages)
        knots += target - logit(grouped[:-1])
    return np.r_[qx[:-1], 1]


@dataclass(frozen=True)
class LeeCarter:
    """The index is in log odds of death at pensioners' ages, where the loadings average 1."""

    loading: Floats  # [sex, age]
    drift: float  # per year
    volatility: float  # of a year's step
    drift_error: float


def fit_lee_carter(years: Integers, qx: Floats) -> LeeCarter:
    """Fit one index for both sexes, from qx[year, sex, age] at evenly spaced years."""
    log_odds = logit(qx[..., :MAX_AGE])
    centred = (log_odds - log_odds.mean(axis=0)).reshape(len(years), -1)
    left, scale, right = np.linalg.svd(centred, full_matrices=False)
    loading = right[0].reshape(qx.shape[1], -1)
    unit = loading[:, PENSIONERS_AGES].mean()
    steps = np.diff(left[:, 0] * scale[0] * unit)
    spacing = years[1] - years[0]
    volatility = steps.std(ddof=1) / np.sqrt(spacing)
    return LeeCarter(
        loading=np.pad(loading / unit, ((0, 0), (0, 1))),
        drift=steps.mean() / spacing,
        volatility=volatility,
        drift_error=volatility / np.sqrt(years[-1] - years[0]),
    )
