"""The annuity's replacement rate by sex and entry age, for members who join in a scenario's first projected year.

Each retires on the birthday nearest the statutory age. The pension is priced at that year's return, and on the members'
mortality for that birth year. In a run, the insurer uses `annuity.life_table` instead.
"""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from microsim.analysis.alm.annuity_pricing import SENSITIVITY_STEPS, annuity_factor, grown_contributions
from microsim.law.employee.retirement import statutory_month
from microsim.model.resolved import ResolvedScenario
from microsim.scenario.dated import by_year
from microsim.support.errors import InputError
from microsim.support.groups import FEMALE, MALE, OCCUPATIONS, SEXES, group_of
from microsim.support.timeline import FIRST_YEAR, YEARS
from microsim.support.vocabulary import MAX_AGE, Floats

FIRST_ENTRY_AGE = 18
# Those who can be in an enterprise annuity, and who differ in their retirement age.
MEMBERS = ((MALE, "worker"), (FEMALE, "cadre"), (FEMALE, "worker"))


@dataclass(frozen=True)
class Career:
    """The rates of an `AnnuityPlan` for each year of membership, and the death probabilities `qx` by exact age."""

    retirement_age: int
    wage_growth: Floats
    fund_return: Floats
    contribution_rate: Floats
    fee: Floats
    qx: Floats

    def replacement_rate(self) -> float:
        """The pension is priced at the last year's return, as in a run."""
        saved = grown_contributions(self.contribution_rate * (1 - self.fee), self.wage_growth, self.fund_return).sum()
        return float(saved / annuity_factor(self.qx, self.retirement_age, self.fund_return[-1]))


def by_entry_age(
    resolved: ResolvedScenario, given: Mapping[str, float], retirement_ages: Mapping[str, int | None], qx: Floats | None
) -> pd.DataFrame:
    """Tabulate the rates. `given` rates, retirement ages by sex and `qx` by [sex, age] replace the scenario's."""
    rows = []
    for sex, occupation in MEMBERS:
        for entry_age, career in _careers(resolved, sex, occupation, retirement_ages[SEXES[sex]]):
            own = {name: np.full_like(career.fee, rate) for name, rate in given.items()}
            career = replace(career, **own, qx=career.qx if qx is None else qx[sex])  # type: ignore[arg-type]
            rows.append({"sex": SEXES[sex], "occupation": occupation, "entry_age": entry_age, **_figures(career)})
    if not rows:
        raise InputError(f"The retirement age must be above {FIRST_ENTRY_AGE}.")
    return pd.DataFrame(rows)


def _figures(career: Career) -> dict[str, float]:
    rate, steps = career.replacement_rate(), {name: step for name, step in SENSITIVITY_STEPS.items() if step < 1}
    moved = {name: replace(career, **{name: getattr(career, name) + step}) for name, step in steps.items()}
    changes = {f"change_per_point_of_{name}": other.replacement_rate() - rate for name, other in moved.items()}
    return {"retirement_age": career.retirement_age, "replacement_rate": rate, **changes}


def _careers(
    resolved: ResolvedScenario, sex: int, occupation: str, retirement_age: int | None
) -> Iterator[tuple[int, Career]]:
    """Each joins on a birthday at the end of the base year, and retires on the one nearest the statutory age."""
    keys, lives, base_year = resolved.scenario.annuity, resolved.lives, resolved.scenario.run.base_year
    law = resolved.employee.retirement_ages[group_of(sex, OCCUPATIONS.index(occupation))]
    rates_by_year = (
        resolved.economy.annuity_return,
        by_year(keys.enterprise_rate),
        np.full(len(YEARS), keys.contribution_fee),
    )
    for entry_age in range(FIRST_ENTRY_AGE, MAX_AGE):
        birth_year = base_year - entry_age
        born = 12 * birth_year + 11
        last_age = retirement_age or (statutory_month(born, law) - born + 6) // 12
        if entry_age >= last_age:
            return
        ages = np.arange(entry_age, last_age + 1)
        years = birth_year + ages - FIRST_YEAR
        pay = resolved.economy.wage[years] * np.exp(lives.log_age_pay[ages] + lives.log_year_pay[years])
        rates = (each[years[1:]] for each in rates_by_year)
        yield entry_age, Career(last_age, pay[1:] / pay[:-1] - 1, *rates, _cohort_table(resolved, sex, birth_year))  # type: ignore[call-arg]


def _cohort_table(resolved: ResolvedScenario, sex: int, birth_year: int) -> Floats:
    """Return a birth year's mortality by exact age. Each year of age straddles two of the model's calendar years."""
    ages = np.minimum(np.arange(MAX_AGE + 2), MAX_AGE)
    years = np.clip(birth_year + ages - FIRST_YEAR, 0, len(YEARS) - 1)
    surviving = 1 - resolved.demography.member_death_probability[years, sex, ages]
    return 1 - np.sqrt(surviving[:-1] * surviving[1:])
