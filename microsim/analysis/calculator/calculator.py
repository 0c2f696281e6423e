"""Work out one person's retirement dates and first pension, with the same law and functions as a simulation."""

import copy
from dataclasses import dataclass
from functools import lru_cache
from types import SimpleNamespace

from microsim.engine.economy import EconomicShocks
from microsim.law.employee import eligibility
from microsim.law.employee.award import UNKNOWN, Award, Career, award
from microsim.law.employee.benefits import transition_index
from microsim.law.employee.local import USUAL_FORMULA
from microsim.law.employee.retirement import flexible_window, statutory_month
from microsim.law.user_rules import Person
from microsim.model.resolved import resolve
from microsim.scenario.schema import Scenario
from microsim.schemes.employee.career import divisor_at
from microsim.schemes.employee.rule_faults import check_rules
from microsim.support.errors import InputError
from microsim.support.groups import group_of
from microsim.support.timeline import FIRST_YEAR, LAST_YEAR, format_month
from microsim.support.vocabulary import MAX_AGE, Floats


@dataclass(frozen=True)
class Dates:
    birth_month: int
    statutory_month: int
    earliest_month: int
    latest_month: int
    retirement_month: int
    minimum_months: int
    divisor: float


@dataclass(frozen=True)
class Record:
    """The figures that a first pension is worked out from. Money is in yuan a month, except the account balance."""

    pension_base: float
    index: float
    years: float  # paid and deemed
    account_balance: float = 0.0
    transition_years: float = 0.0
    transition_rate: float | None = None  # by default the scenario's
    transition_index: float | None = None  # by default `index`
    transition_flat_share: float | None = None  # in place of the province's formula
    children: float = 1.0
    old_formula: float | None = None  # a public-sector pension under the rules before the merger
    annuity: float = 0.0  # the occupational annuity, which the comparison with the old formula counts
    wage: float | None = None  # for a user's rule; by default the index times the wage that it is measured against


class Calculator:
    """A calculator applies a scenario's law to one person who retires in one month, by default the statutory one."""

    def __init__(
        self,
        scenario: Scenario,
        birth_month: int,
        sex: int,
        occupation: int,
        chosen_month: int | None = None,
        special: bool = False,
        shocks: EconomicShocks | None = None,
    ) -> None:
        """`special` marks an occupation that may retire early. `chosen_month` may be after the latest legal month."""
        self.resolved, self._sex, self.occupation = resolve(scenario, shocks=shocks), sex, occupation
        self._group, self._special = group_of(sex, occupation), special
        self.laws = self.resolved.employee.laws[occupation]  # by year; `law` is that of the year of retirement
        self._choose(birth_month, chosen_month)

    def retiring_in(self, month: int) -> "Calculator":
        other = copy.copy(self)
        other._choose(self.dates.birth_month, month)
        return other

    def _choose(self, birth_month: int, chosen_month: int | None) -> None:
        terms, special = self.resolved.employee, self._special
        ages, months_early = terms.retirement_ages[self._group], self.resolved.scenario.careers.special_early_months
        statutory = int(statutory_month(birth_month - months_early if special else birth_month, ages))
        earliest, latest = (statutory,) * 2 if special else map(int, flexible_window(birth_month, statutory, ages))
        month = statutory if chosen_month is None else chosen_month
        if month < earliest:
            raise InputError(
                f"--retire: {format_month(month)} is before {format_month(earliest)}, the earliest month that the law "
                f"allows this person.{'' if special else ' For a special occupation, add --special.'}"
            )
        if not FIRST_YEAR < month // 12 <= LAST_YEAR or month - birth_month > 12 * MAX_AGE:
            raise InputError(
                f"--retire: retirement in {format_month(month)} is outside the scheme's rules, which cover "
                f"{FIRST_YEAR + 1} to {LAST_YEAR} and ages up to {MAX_AGE}."
            )
        minimum = int(eligibility.minimum_months(self.laws, month, statutory))
        divisor = float(divisor_at(terms, birth_month, month))
        self.dates = Dates(birth_month, statutory, earliest, latest, month, minimum, divisor)
        self.law = eligibility.law_in(self.laws, month)

    @property
    def accounts_from(self) -> int:
        """The month in which this person's scheme, in this province, began its individual accounts."""
        return int(self.laws[0].accounts_from + self.laws[0].transition_shift_months)

    def care_months(self, record: Record) -> int:
        return eligibility.care_months(self.law, self._sex, record.children)

    def months_short(self, record: Record) -> int:
        months = self.dates.retirement_month, self.dates.statutory_month, round(12 * record.years)
        return max(0, int(eligibility.months_short(self.laws, *months, self._sex, record.children)))

    def career(self, record: Record) -> Career:
        dates, law = self.dates, self.law
        person = Person(
            year=dates.retirement_month // 12,
            birth_year=dates.birth_month // 12,
            age=(dates.retirement_month - dates.birth_month) / 12,
            group=self._group,
            years=record.years + self.care_months(record) / 12,
            deemed_years=record.transition_years,
            index=record.index,
            account_balance=record.account_balance,
            wage=record.index * law.contribution_wage if record.wage is None else record.wage,
        )
        own_index, formula = record.index if record.transition_index is None else record.transition_index, law
        if record.transition_flat_share is not None:
            formula = SimpleNamespace(**USUAL_FORMULA | {"transition_flat_share": record.transition_flat_share})
        return Career(
            person,
            dates.retirement_month,
            record.pension_base,
            dates.divisor,
            transition_index(formula, own_index, record.transition_years),
            law.transitional_rate if record.transition_rate is None else record.transition_rate,
            is_middle=record.transition_years > 0,
            old_formula=UNKNOWN if record.old_formula is None else record.old_formula,
            annuity=record.annuity,
            served=1.0,
        )

    def award(self, record: Record) -> Award:
        if self.months_short(record):
            return Award(0.0, 0.0, 0.0)
        parts = Award(*map(float, award(self.law, self.career(record), self._award_scale())))
        check_rules(self.resolved.scenario, parts)
        return parts

    @property
    def is_balanced(self) -> bool:
        """Whether automatic balancing has begun, so that the award depends on the fund."""
        return bool(self.laws["balancing_strength"][: self.dates.retirement_month // 12 + 1 - FIRST_YEAR].any())

    def _award_scale(self) -> float:
        if not self.is_balanced:
            return 1.0
        scenario, year = self.resolved.scenario, self.dates.retirement_month // 12
        if year > scenario.run.until:
            raise InputError(f"--retire: under automatic balancing the award needs a run to {year}. Set run.until.")
        return float(_award_scales(scenario.model_dump_json())[year - FIRST_YEAR])


@lru_cache(maxsize=1)
def _award_scales(scenario_json: str) -> Floats:
    """Run the model to learn, for each year, what automatic balancing leaves of new awards."""
    from microsim.model.pension_model import PensionModel  # imported late, since Mesa takes seconds to load

    model = PensionModel(Scenario.model_validate_json(scenario_json), lifetimes=False)
    model.run_model()
    scales = model.employee.state.rises["award_scale"][:, 0]
    model.release()
    return scales
