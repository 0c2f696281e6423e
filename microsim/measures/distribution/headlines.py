"""Compute the gender gap and the rates of return alone, for Monte Carlo runs, which skip the whole distribution."""

import numpy as np
import pandas as pd

from microsim.engine.blocks import BIRTH_YEARS
from microsim.measures.distribution.birth_years import BirthYears
from microsim.measures.distribution.cells import LABELS
from microsim.measures.distribution.lifetimes import count_lives, lifetime_measures
from microsim.measures.distribution.quintiles import unranked
from microsim.measures.fund.flows import ratio
from microsim.model.pension_model import PensionModel
from microsim.support.groups import FEMALE, GROUP_SEX, MALE


def pension_gender_gap(model: PensionModel) -> float:
    """Return the gap in pensions in payment at the end of the model's year, or NaN unless both sexes have retirees."""
    pensions, retirees = (
        np.bincount(GROUP_SEX, model.employee.latest(name)) for name in ("monthly_pensions", "retirees")
    )
    means = ratio(pensions, retirees)
    return float(1 - ratio(means[FEMALE], means[MALE]))


def returns_by_birth_decade(model: PensionModel) -> pd.Series:
    """Return each decade's internal rate of return. Call this last, since it calls `PensionModel.finish_lives`."""
    born_by = model.finish_lives()
    decades = BirthYears(model.population, born_by >= BIRTH_YEARS)
    lives = count_lives(model, decades, unranked(model.population), born_by).by("birth_decade")
    measures = lifetime_measures(lives, 1, model.resolved.scenario.economy.lifetime_discount_rate)
    rates = measures["internal_rate_of_return"].value
    return pd.Series(rates, [LABELS["birth_decade"][code] for code in lives.code("birth_decade")]).dropna()
