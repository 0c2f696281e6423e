"""Two results on their own, for runs that are repeated too often to make the whole table."""

import pandas as pd

from microsim.engine.columns import BIRTH_YEARS
from microsim.engine.totals import TOTAL_NAMES
from microsim.measures.distribution.birth_years import BirthYears
from microsim.measures.distribution.cells import LABELS
from microsim.measures.distribution.lifetimes import count_lives, lifetime_measures
from microsim.measures.distribution.quintiles import unranked
from microsim.measures.distribution.run_off import finish_lives
from microsim.measures.fund.flows import ratio
from microsim.model.pension_model import PensionModel
from microsim.support.groups import FEMALE, MALE, SEXES


def pension_gender_gap(model: PensionModel) -> float:
    """In pensions in payment at the end of the model's year; NaN unless both sexes have retirees."""
    by_sex = model.roster.totals_by_group.reshape(len(SEXES), -1, len(TOTAL_NAMES)).sum(axis=1)
    means = ratio(*(by_sex[:, TOTAL_NAMES.index(name)] for name in ("monthly_pensions", "retirees")))
    return float(1 - ratio(means[FEMALE], means[MALE]))


def returns_by_birth_decade(model: PensionModel) -> pd.Series:
    """The table's `internal_rate_of_return`. Call it last: it runs the old lives off."""
    born_by = finish_lives(model)
    decades = BirthYears(model.roster, born_by >= BIRTH_YEARS)
    lives = count_lives(model, decades, unranked(model.roster.people), born_by).by("birth_decade")
    measures = lifetime_measures(lives, 1, model.resolved.scenario.economy.lifetime_discount_rate)
    rates = measures["internal_rate_of_return"].value
    return pd.Series(rates, [LABELS["birth_decade"][code] for code in lives.code("birth_decade")]).dropna()
