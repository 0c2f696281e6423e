"""Two results on their own, for runs that are repeated too often to make the whole table."""

import pandas as pd

from microsim.distribution.birth_years import BirthYears
from microsim.distribution.cells import LABELS
from microsim.distribution.gender_gap import gap_in_means, sexes_side_by_side
from microsim.distribution.lifetimes import count_lives, lifetime_measures
from microsim.distribution.quintiles import unranked
from microsim.distribution.run_off import finish_lives
from microsim.distribution.stocks import PENSIONS, count_stocks
from microsim.model.pension_model import PensionModel
from microsim.people.columns import BIRTH_YEARS


def pension_gender_gap(model: PensionModel) -> float:
    """In pensions in payment at the end of the model's year; NaN unless both sexes have retirees."""
    members = count_stocks(model, unranked(model.roster.people)).members
    sums = sexes_side_by_side(members).sums.sum(axis=0, keepdims=True)
    return float(gap_in_means(sums[:, :, PENSIONS]).value[0])


def returns_by_birth_decade(model: PensionModel) -> pd.Series:
    """The table's `internal_rate_of_return`. Call it last: it runs the old lives off."""
    born_by = finish_lives(model)
    decades = BirthYears(model.roster, born_by >= BIRTH_YEARS)
    lives = count_lives(model, decades, unranked(model.roster.people), born_by).by("birth_decade")
    measures = lifetime_measures(lives, 1, model.setting.scenario.economy.lifetime_discount_rate)
    rates = measures["internal_rate_of_return"].value
    return pd.Series(rates, [LABELS["birth_decade"][code] for code in lives.code("birth_decade")]).dropna()
