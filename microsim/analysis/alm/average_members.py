"""Value the individual accounts' liability from one average member of each group.

The equations are numbered as in Zhao and Sutcliffe (2021), "Asset-liability models and the Chinese basic pension fund".
Unlike their equation 1a, we pay the balance over the divisor twelve times a year, since the divisor is in months.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace

import pandas as pd

from microsim.analysis.alm.checks import NO_OTHER_KEYS, YEARLY_RATE_RANGE, check_distinct, check_fraction, check_range
from microsim.support.errors import InputError
from microsim.support.vocabulary import MAX_AGE

MONTHS_PER_YEAR = 12


@dataclass(frozen=True)
class SalaryCurve:
    """A logistic curve along which the average salary rises towards a ceiling (equation 4a)."""

    __pydantic_config__ = NO_OTHER_KEYS

    ceiling_yuan: float
    alpha: float
    beta: float
    origin_year: int

    def __post_init__(self) -> None:
        check_range("ceiling_yuan", self.ceiling_yuan, 1)
        check_range("alpha", self.alpha, 0)
        check_range("beta", self.beta, 0, 1)
        check_range("origin_year", self.origin_year, 1900, 2200)

    def salary_yuan(self, year: float) -> float:
        return self.ceiling_yuan / (1 + self.alpha * math.exp(-self.beta * (year - self.origin_year)))

    def growth(self, year: float, years_ahead: float) -> float:
        """Return the mean yearly logarithmic growth over the years ahead."""
        if years_ahead == 0:
            return 0.0
        return math.log(self.salary_yuan(year + years_ahead) / self.salary_yuan(year)) / years_ahead


@dataclass(frozen=True)
class ActiveGroup:
    """Members who have not yet retired. `age` and `account_yuan` are averages."""

    __pydantic_config__ = NO_OTHER_KEYS

    name: str
    members: float
    age: float
    account_yuan: float
    retirement_age: float
    divisor_months: float
    years_in_retirement: float

    def __post_init__(self) -> None:
        check_range("members", self.members, 0)
        check_range("retirement_age", self.retirement_age, 15, 100)
        check_range("age", self.age, 14, self.retirement_age)
        check_range("account_yuan", self.account_yuan, 0)
        check_range("divisor_months", self.divisor_months, 1, 600)
        check_range("years_in_retirement", self.years_in_retirement, 0, MAX_AGE - self.retirement_age)

    def retiring_at(self, age: float) -> "ActiveGroup":
        """Return the group retiring at `age`. The divisor changes in proportion to the years in retirement."""
        years = self.years_in_retirement - (age - self.retirement_age)
        if min(years, self.years_in_retirement) <= 0:
            raise InputError(f"The group '{self.name}' has no years in retirement left at age {age:g}.")
        divisor = self.divisor_months * years / self.years_in_retirement
        return replace(self, retirement_age=age, years_in_retirement=years, divisor_months=divisor)


@dataclass(frozen=True)
class RetiredGroup:
    """Pensioners. `yearly_pension_yuan` is the average part of the pension that the account pays."""

    __pydantic_config__ = NO_OTHER_KEYS

    name: str
    members: float
    yearly_pension_yuan: float
    years_left: float

    def __post_init__(self) -> None:
        check_range("members", self.members, 0)
        check_range("yearly_pension_yuan", self.yearly_pension_yuan, 0)
        check_range("years_left", self.years_left, 0, MAX_AGE)


@dataclass(frozen=True)
class Valuation:
    """The groups to value, and the assumptions. Rates are nominal.

    Until retirement, balances grow at `notional_rate` if it is given, and otherwise with the salary curve. Pensions are
    indexed to prices, and last for the group's life expectancy.
    """

    __pydantic_config__ = NO_OTHER_KEYS

    year: int
    assets_yuan: float
    discount_rate: float
    inflation: float
    active: tuple[ActiveGroup, ...] = ()
    retired: tuple[RetiredGroup, ...] = ()
    salary_curve: SalaryCurve | None = None
    notional_rate: float | None = None

    def __post_init__(self) -> None:
        check_range("year", self.year, 1900, 2200)
        check_range("The value of the assets", self.assets_yuan, 0)
        check_fraction("The discount rate", self.discount_rate, *YEARLY_RATE_RANGE)
        check_fraction("Inflation", self.inflation, *YEARLY_RATE_RANGE)
        if self.notional_rate is not None:
            check_fraction("The notional rate", self.notional_rate, *YEARLY_RATE_RANGE)
        elif self.active and self.salary_curve is None:
            raise InputError("Active members need a notional_rate or a [salary_curve] for their balances to grow by.")
        if not self.active and not self.retired:
            raise InputError("There is no [[active]] or [[retired]] group to value.")
        check_distinct("active group", [group.name for group in self.active])
        check_distinct("retired group", [group.name for group in self.retired])

    def retiring_at(self, age: float) -> "Valuation":
        """Return the valuation with all active members retiring at `age`. Pensioners are unaffected."""
        return replace(self, active=tuple(group.retiring_at(age) for group in self.active))

    def account_growth(self, years_ahead: float) -> float:
        if self.notional_rate is not None:
            return self.notional_rate
        assert self.salary_curve is not None
        return self.salary_curve.growth(self.year, years_ahead)


def accumulated_account(salaries: Sequence[float], notional_rates: Sequence[float], contribution_rate: float) -> float:
    """Apply equation 1b, oldest year first. A contribution earns interest from the year after it is paid."""
    balance = 0.0
    for salary, rate in zip(salaries, notional_rates, strict=True):
        balance = balance * (1 + rate) + contribution_rate * salary
    return balance


def indexed_annuity(years: float, discount_rate: float, inflation: float) -> float:
    """Return the present value of 1 a year in today's prices, paid in arrears for a fixed term."""
    real_rate = (discount_rate - inflation) / (1 + inflation)
    if real_rate == 0:
        return years
    return -math.expm1(-years * math.log1p(real_rate)) / real_rate


def active_liability(group: ActiveGroup, basis: Valuation) -> float:
    """Return the present value of the pensions that today's balances will buy (equation 1a)."""
    years = group.retirement_age - group.age
    discounted_balance = group.account_yuan * ((1 + basis.account_growth(years)) / (1 + basis.discount_rate)) ** years
    pension = MONTHS_PER_YEAR * discounted_balance / group.divisor_months
    return group.members * pension * indexed_annuity(group.years_in_retirement, basis.discount_rate, basis.inflation)


def retired_liability(group: RetiredGroup, basis: Valuation) -> float:
    """Return the present value of the pensions in payment (equation 2)."""
    annuity = indexed_annuity(group.years_left, basis.discount_rate, basis.inflation)
    return group.members * group.yearly_pension_yuan * annuity


def liability_table(valuation: Valuation) -> pd.DataFrame:
    """Return a row for each group, with `status` (active or retired), `group`, `members` and `liability` in yuan."""
    rows = [("active", group.name, group.members, active_liability(group, valuation)) for group in valuation.active]
    rows += [("retired", group.name, group.members, retired_liability(group, valuation)) for group in valuation.retired]
    return pd.DataFrame(rows, columns=["status", "group", "members", "liability"])


def funding_ratio(assets_yuan: float, liabilities_yuan: pd.Series) -> float:
    """Return assets over total liabilities (equation 3), or NaN if nothing is owed."""
    total = float(liabilities_yuan.sum())
    return assets_yuan / total if total else math.nan
