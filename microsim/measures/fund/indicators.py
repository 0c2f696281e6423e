"""Find the first deficit, the depletion year and the actuarial balance of any stream of cash flows."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np

from microsim.support.vocabulary import INCOMES, Floats, Integers

VALUATION_YEARS = 75


@dataclass(frozen=True)
class Assessment:
    """Present values are in yuan at the start of the first year. Rates are None where there is no payroll."""

    first_deficit_year: int | None
    depletion_year: int | None
    actuarial_balance: float | None
    income_rate: float | None
    cost_rate: float | None
    valuation_years: int
    opening_reserve: float
    income_value: float
    expenditure_value: float
    ending_target_value: float
    payroll_value: float
    unfunded_obligation: float  # of the open group, without the closing reserve; below 0 it is a surplus


def reserve_path(opening_reserve: Floats | float, net_flows: Floats, returns: Floats) -> Floats:
    """Return the reserve at the end of each year. It earns each year's return, and once negative pays it as debt."""
    growth = np.cumprod(1 + returns)
    return growth * (opening_reserve + np.cumsum(net_flows / growth, axis=-1))


def assess(
    years: Integers,
    income: Floats,
    expenditure: Floats,
    payroll: Floats,
    returns: Floats,
    opening_reserve: float,
    flows_at_start: bool = False,
) -> Assessment:
    """Assess the flows, which fall at the end of each year unless `flows_at_start`. `income` leaves out interest.

    The actuarial balance is that of the US Social Security trustees. It is the reserve plus income, less expenditure
    and a closing reserve of one year's expenditure, as a share of payroll, all as present values over up to 75 years.
    """
    timing = 1 + returns if flows_at_start else np.ones(len(years))
    reserves = reserve_path(opening_reserve, (income - expenditure) * timing, returns)
    discount = (timing / np.cumprod(1 + returns))[:VALUATION_YEARS]
    income_value, expenditure_value, payroll_value = (
        float(flows[:VALUATION_YEARS] @ discount) for flows in (income, expenditure, payroll)
    )
    target_value = float(expenditure[len(discount) - 1] * discount[-1])
    resources, cost = opening_reserve + income_value, expenditure_value + target_value
    return Assessment(
        first_deficit_year=first_year(years, income < expenditure),
        depletion_year=first_year(years, reserves < 0),
        actuarial_balance=(resources - cost) / payroll_value if payroll_value else None,
        income_rate=resources / payroll_value if payroll_value else None,
        cost_rate=cost / payroll_value if payroll_value else None,
        valuation_years=len(discount),
        opening_reserve=float(opening_reserve),
        income_value=income_value,
        expenditure_value=expenditure_value,
        ending_target_value=target_value,
        payroll_value=payroll_value,
        unfunded_obligation=float(expenditure_value - resources),
    )


def cash_income(fund: Any) -> Any:
    """Return all income but interest, from a table with the columns of `fund.csv`."""
    return sum(fund[name] for name in INCOMES)


def project_fund(fund: Mapping[str, Any], base_year: int) -> tuple[Floats, Assessment]:
    """Return the reserve after the base year and the indicators, from the flows of `fund.csv` and its past reserve."""
    is_ahead = fund["year"] > base_year
    ahead, opening = {name: values[is_ahead] for name, values in fund.items()}, float(fund["reserve"][~is_ahead][-1])
    flows = cash_income(ahead), ahead["expenditure"], ahead["payroll"], ahead["fund_return"]
    reserves = reserve_path(opening, flows[0] - ahead["expenditure"], ahead["fund_return"])
    return reserves, assess(ahead["year"], *flows, opening)


def turning_year(years: Integers, change: Floats) -> int | None:
    """Return the year after which a yearly change is never again a gain, or None unless it was a net gain before."""
    gains = np.flatnonzero(change > 0)
    if not len(gains) or change[: gains[-1] + 1].sum() <= 0:
        return None
    return first_year(years[gains[-1] :], change[gains[-1] :] < 0)


def first_year(years: Integers, happens: np.ndarray) -> int | None:
    return int(years[happens.argmax()]) if happens.any() else None
