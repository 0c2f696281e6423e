"""Turn one person's statement of contributions into the `Record` that a pension is worked out from."""

import numpy as np
import pandas as pd

from microsim.analysis.calculator.calculator import Calculator, Record
from microsim.files.shipped.national import official
from microsim.files.shipped.province_record import relative_wages
from microsim.law.employee.contributions import account_after_year, contribution_base
from microsim.scenario.dated import by_year, by_year_or_rule
from microsim.support.errors import InputError
from microsim.support.groups import OCCUPATIONS, PUBLIC
from microsim.support.i18n import note
from microsim.support.timeline import FIRST_YEAR, YEARS, format_month


def career_record(
    calculator: Calculator, career: pd.DataFrame, source: str, until: int | None = None
) -> tuple[Record, list[str]]:
    """Return the record at retirement, or at the month `until`, and notes on where the law changed the statement.

    Where the statement gives no wage or rate, the model's own is used.
    """
    until = calculator.dates.retirement_month if until is None else until
    keys, laws = calculator.resolved.scenario.law, calculator.laws
    spells, notes = _with_last_months(career, until, source), []
    at, paid = np.maximum(spells["year"] - FIRST_YEAR, 0), spells["months"] > 0
    wage = spells["average_wage"].fillna(spells["year"].map(contribution_wages(calculator)))
    if len(unknown := spells["year"][paid & wage.isna()]):
        raise InputError(f"{source}: year {unknown.iloc[0]}: column average_wage: no national wage is known; give it.")
    own = getattr(calculator.resolved.scenario.occupations, OCCUPATIONS[calculator.occupation])
    floor, cap = (
        wage * by_year_or_rule(getattr(own, key), by_year(getattr(keys, key)))[at] for key in ("base_floor", "base_cap")
    )
    limited = pd.Series(map(contribution_base, spells["monthly_base"], floor, cap), spells.index)
    base = limited.where(spells["is_pay"] & paid, spells["monthly_base"])
    if (cut := paid & (base != spells["monthly_base"])).any():
        notes.append(note("pay_limited", years=spells["year"][cut].nunique()))
    elif (paid & (base > 1.01 * cap) & spells["average_wage"].notna()).any():
        notes.append(note("bases_above_cap"))

    # Service before the accounts is deemed, unless the record gives it a rate of credit.
    accounts_from = calculator.accounts_from
    before = (accounts_from - (spells["last"] - spells["months"] + 1)).clip(0, spells["months"])
    before = before.where(~(spells["account_rate"] > 0), 0)
    if calculator.occupation == PUBLIC and before.any():
        notes.append(note("months_deemed", months=before.sum(), month=format_month(accounts_from)))
    credits = spells.assign(
        months=spells["months"] - before,
        credit=base * spells["account_rate"].fillna(pd.Series(laws["account_rate"][at])),
    )
    worked, deemed = (spells["months"] + spells["deemed_months"]).sum(), spells["deemed_months"].sum()
    return Record(
        pension_base=float(calculator.law.pension_base),
        index=float(((spells["months"] * base / wage)[paid].sum() + deemed * keys.deemed_index) / worked),
        years=float(worked / 12),
        account_balance=_balance(credits, laws["notional_rate"], until),
        transition_years=float((deemed + before.sum()) / 12),
    ), notes


def last_recorded_month(career: pd.DataFrame) -> int:
    last = career.iloc[-1]
    return 12 * int(last["year"]) + int(11 if pd.isna(last["last_month"]) else last["last_month"])


def paying_on(calculator: Calculator, career: pd.DataFrame) -> pd.DataFrame:
    """Return a row for each month from the statement's end to retirement, paid at the last base and index."""
    paid, end = career[career["months"] > 0], calculator.dates.retirement_month
    if paid.empty:
        return paid
    last, months = paid.iloc[-1], np.arange(last_recorded_month(career) + 1, end + 1)
    wage = last["average_wage"] if pd.notna(last["average_wage"]) else contribution_wages(calculator).get(last["year"])
    same = {"months": 1, "monthly_base": last["monthly_base"], "deemed_months": 0, "average_wage": wage}
    return pd.DataFrame({"year": months // 12, "last_month": months % 12, **same, "is_pay": last["is_pay"]})


def _with_last_months(career: pd.DataFrame, retirement_month: int, source: str) -> pd.DataFrame:
    """Add each spell's `last` month. Spells without dates take the last months of their year, in the file's order."""
    worked, january = career["months"] + career["deemed_months"], 12 * career["year"]
    later_in_year = worked[::-1].groupby(career["year"]).cumsum() - worked
    last = (january + career["last_month"]).fillna(np.minimum(january + 11, retirement_month) - later_in_year)
    if (too_late := (last > retirement_month) | (last - worked + 1 < january)).any():
        raise InputError(
            f"{source}: year {career['year'][too_late].iloc[0]}: the record runs past retirement in "
            f"{format_month(retirement_month)}. Give fewer months, or a later --retire."
        )
    if not worked.any():
        raise InputError(f"{source}: no month is paid or deemed.")
    return career.assign(last=last.astype(int))


def contribution_wages(calculator: Calculator) -> pd.Series:
    """Return the legal contribution wage by year. Its definition changed in 2019, which a run phases in instead."""
    resolved, staff_wage = calculator.resolved, official("wage_staff_and_workers").rename(lambda year: year + 1) / 12
    by_law = calculator.laws["last_wage"] * by_year(resolved.scenario.law.contribution_wage_ratio)
    if province := resolved.scenario.province.name:
        staff_wage *= relative_wages()[province].iloc[0]
    return pd.Series(by_law, YEARS).iloc[1:].combine_first(staff_wage)


def _balance(credits: pd.DataFrame, notional_rates: np.ndarray, retirement_month: int) -> float:
    by_year_paid, balance = dict(list(credits.groupby("year"))), 0.0
    for year in range(min(by_year_paid), retirement_month // 12 + 1):
        spells, last = by_year_paid.get(year, credits[:0]), min(12 * year + 11, retirement_month)
        given = spells["interest_rate"].dropna()
        rate = given.iloc[-1] if len(given) else notional_rates[max(year - FIRST_YEAR, 0)]
        balance = account_after_year(balance, 0.0, 0, last % 12 + 1, rate)
        for spell in spells.itertuples():
            waited = spell.credit * spell.months * rate / 12 * (last - spell.last)
            balance += account_after_year(0.0, spell.credit, spell.months, spell.months, rate) + waited
    return float(balance)
