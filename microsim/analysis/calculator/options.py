"""List the months in which someone could retire, with the pension that each would bring."""

from collections.abc import Callable
from typing import Any

import numpy as np

from microsim.analysis.calculator.calculator import Calculator
from microsim.analysis.calculator.projection import Today, break_even_age, projected, real_flows
from microsim.engine.economy import EconomicShocks
from microsim.support.timeline import YEARS, format_month
from microsim.support.vocabulary import Floats

SWING = 0.01  # the range of a pension comes from moving wage growth and the account's interest this much each way
PAYING_ON = "paying_on"


def retirement_options(
    calculator_under: Callable[[EconomicShocks | None], Calculator], today: Today
) -> list[dict[str, Any]]:
    """Describe the earliest, statutory and latest month, none before today.

    For someone short of the minimum period at the statutory age, also describe the first month with a pension.
    """
    usual = calculator_under(None)
    shocked = [
        calculator_under(EconomicShocks(wage_growth=np.where(today.month // 12 < YEARS, way * SWING, 0)))
        for way in (-1, 1)
    ]
    months = {
        name: max(getattr(usual.dates, f"{name}_month"), today.month) for name in ("earliest", "statutory", "latest")
    }
    first = first_eligible_month(usual, today)
    if first > months["statutory"]:
        months[PAYING_ON] = first
    soonest = _option(usual.retiring_in(first), today)[1]
    options = []
    for name, month in months.items():
        found, flows = _option(usual.retiring_in(month), today)
        ends = [
            _option(each.retiring_in(month), today, way * SWING)[0]["total_today"]
            for each in shocked
            for way in (-1, 1)
        ]
        age = break_even_age(flows, soonest) if month > first else None
        ranged = {"low_today": min(ends), "high_today": max(ends), "break_even_age": age and round(age, 1)}
        options.append({"option": name, **found, **ranged})
    return options


def first_eligible_month(calculator: Calculator, today: Today) -> int:
    month = max(calculator.dates.earliest_month, today.month)
    while short := (then := calculator.retiring_in(month)).months_short(projected(then, today).record):
        month += short
    return month


def _option(calculator: Calculator, today: Today, extra_interest: float = 0.0) -> tuple[dict[str, Any], Floats]:
    own, dates = projected(calculator, today, extra_interest), calculator.dates
    record, prices = own.record, float(calculator.law.price_level)
    parts = {name: round(yuan, 2) for name, yuan in calculator.award(record)._asdict().items()}
    parts["total"] = round(sum(parts.values()), 2)
    short = calculator.months_short(record)
    found = {
        "retirement_month": format_month(dates.retirement_month),
        "age_months": dates.retirement_month - dates.birth_month,
        "eligible": not short,
        "months_short": short,
        "minimum_months": dates.minimum_months,
        **parts,
        **{f"{name}_today": round(yuan / prices, 2) for name, yuan in parts.items()},
        "replacement_rate": parts["total"] / own.last_wage,
        "years": record.years,
        "transition_years": record.transition_years,
        "index": record.index,
        "base": record.pension_base,
        "account_balance": record.account_balance,
        "divisor": dates.divisor,
        "price_level": prices,
    }
    return found, real_flows(calculator, own, parts["total"])
