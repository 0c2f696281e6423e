"""Load life tables by exact age, and convert them to the calendar years in which the model steps."""

import numpy as np

from microsim.demography.tables import SEX_BY_AGE, YEARS, shipped_table
from microsim.support.errors import InputError, suggestion
from microsim.support.vocabulary import INSURANCE_TABLES, MAX_AGE, Floats

# Those who die at an age have lived half of that year on average, but most infants die in their first weeks.
YEAR_LIVED_BY_THE_DYING = np.array([0.15] + [0.5] * MAX_AGE)


def insurance_life_table(name: str) -> Floats:
    """Return qx[sex, exact age] of the China Life Insurance Mortality Table 2010-2013, with 1 from its last age."""
    if name not in INSURANCE_TABLES:
        raise InputError(f"Unknown life table '{name}'. {suggestion(name, INSURANCE_TABLES)}")
    rows = shipped_table("insurance_life_tables")
    qx = np.ones(SEX_BY_AGE)
    for sex, table in enumerate(INSURANCE_TABLES[name]):
        own = rows[rows["table"] == table]
        qx[sex, own["age"]] = own["qx"]
    return qx


def national_life_tables() -> Floats:
    """Return the UN's qx[year, sex, exact age] for 1996-2100, log-linear between every tenth year."""
    rows = shipped_table("national_life_tables")
    known_years = np.unique(rows["year"])
    log_qx = np.log(rows["qx"]).reshape(len(known_years), *SEX_BY_AGE)
    weights = np.array([np.interp(YEARS, known_years, unit) for unit in np.eye(len(known_years))])
    return np.exp(np.einsum("ky,ksa->ysa", weights, log_qx))


def calendar_death_probabilities(qx: Floats) -> Floats:
    """Turn qx[sex, exact age] or qx[year, sex, exact age] into the layout of `Population.death_probability`.

    The result is always [year, sex, age] for 1996-2100: a single table applies in every year. Someone who turns
    `a` during a year spends part of it at exact age a - 1, so survival is the life table's L(a) / L(a - 1).
    """
    if np.shape(qx) == SEX_BY_AGE:
        qx = np.broadcast_to(qx, (len(YEARS), *SEX_BY_AGE))
    qx = checked_probabilities(qx, "life table")
    lived = 1 - (1 - YEAR_LIVED_BY_THE_DYING) * qx  # L(a) / l(a)
    survival = lived.copy()
    survival[..., 1:] *= (1 - qx[..., :-1]) / lived[..., :-1]
    survival[..., MAX_AGE] = 0
    return 1 - survival


def checked_probabilities(values: Floats, name: str) -> Floats:
    """Return `values` as floats, after checking that they are probabilities by [year, sex, age]."""
    values = np.asarray(values, dtype=float)
    shape = (len(YEARS), *SEX_BY_AGE)
    if values.shape != shape:
        raise InputError(f"{name}: expected the shape {shape} for [year, sex, age], not {values.shape}.")
    valid = (values >= 0) & (values <= 1)
    if not valid.all():
        year, sex, age = np.argwhere(~valid)[0]
        raise InputError(f"{name}: {values[year, sex, age]} at age {age} in {YEARS[year]} is not between 0 and 1.")
    return values


def life_expectancy(death_probability: Floats, age: int = 0) -> Floats:
    """Return period life expectancy at an exact age, from calendar-year probabilities whose last axis is age."""
    if not 0 <= age <= MAX_AGE:
        raise InputError(f"life expectancy: age {age} is not between 0 and {MAX_AGE}.")
    alive_at_year_end = np.cumprod(1 - death_probability[..., age:], axis=-1)
    # Counted from 1 January, half of that year's deaths come before the birthday; a birth has no such part.
    alive_on_birthday = 1 - death_probability[..., age] / 2 if age else 1
    return alive_at_year_end.sum(axis=-1) / alive_on_birthday


def annuity_due(qx: Floats, interest: float | Floats) -> Floats:
    """Return the price, at each age on the last axis, of 1 a year for life paid in advance."""
    price = np.ones(qx.shape)
    for age in reversed(range(qx.shape[-1] - 1)):
        price[..., age] += (1 - qx[..., age]) * price[..., age + 1] / (1 + interest)
    return price
