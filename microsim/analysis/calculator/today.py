"""Check the figures that someone gives for their record today, and estimate those that they leave out."""

import datetime
import os
from collections.abc import Mapping
from dataclasses import replace

from microsim.analysis.calculator.calculator import Calculator, Record
from microsim.analysis.calculator.career_record import career_record, last_recorded_month
from microsim.analysis.calculator.projection import Today, balance_per_index, index_of
from microsim.files.inputs.career import read_career
from microsim.support.errors import InputError
from microsim.support.groups import PUBLIC
from microsim.support.i18n import Words
from microsim.support.timeline import FIRST_YEAR

_RANGES = {"wage": (100, 1e7), "years": (0, 60), "account": (0, 1e8), "index": (0.1, 4), "transition_years": (0, 60)}
_FIRST_WORKING_AGE = 14
_YEARLY_LOOKING_WAGE = 6  # times the average wage


def this_month() -> int:
    now = datetime.date.today()
    return 12 * now.year + now.month - 1


def refusal(field: str, words: Words, key: str, **values: object) -> InputError:
    return InputError(f"--{field.replace('_', '-')}: {words(key, **values)}")


def given_today(
    calculator: Calculator,
    month: int,
    amounts: Mapping[str, float | None],
    career: str | os.PathLike[str] | None,
    words: Words,
) -> tuple[Today, list[str]]:
    """Return the record, and notes on what had to be assumed. Amounts that are given replace those of a statement."""
    given = {name: float(value) for name, value in amounts.items() if value is not None}
    for name, (low, high) in _RANGES.items():
        if not low <= given.get(name, low) <= high:
            raise refusal(name, words, "out_of_range", low=f"{low:,.10g}", high=f"{high:,.10g}")
    if career:
        today, notes = _from_statement(calculator, month, career, words)
        fields = {"account_balance" if name == "account" else name: value for name, value in given.items()}
        today = Today(today.month, fields.pop("wage", today.wage), replace(today.record, **fields))
    else:
        today, notes = _from_amounts(calculator, month, given, words)
    record, age = today.record, (today.month - calculator.dates.birth_month) / 12
    if record.years > age - _FIRST_WORKING_AGE:
        raise refusal("years", words, "too_many_years", age=int(age))
    if record.transition_years > record.years:
        raise refusal("transition_years", words, "more_than_years")
    law = calculator.laws[today.month // 12 - FIRST_YEAR]
    if not law["base_floor"] <= today.wage <= law["base_cap"]:
        limits = {name: f"{law[f'base_{name}']:,.0f}" for name in ("floor", "cap")}
        notes.append(words("wage_limited", **limits))
    if today.wage > _YEARLY_LOOKING_WAGE * law["last_wage"]:
        notes.append(words("wage_looks_yearly"))
    return today, notes


def _from_amounts(calculator: Calculator, month: int, given: dict[str, float], words: Words) -> tuple[Today, list[str]]:
    if missing := [name for name in ("wage", "years") if name not in given]:
        raise refusal(missing[0], words, "needed")
    years, with_accounts, notes = given["years"], (month + 1 - calculator.accounts_from) / 12, []
    early = given.get("transition_years", float(max(0.0, years - with_accounts)))
    own_index = index = float(index_of(calculator, given["wage"], month))
    if "index" in given:
        own_index = index = given["index"]
    elif years:
        notes.append(words("index_assumed", index=f"{index:.2f}"))
        if calculator.occupation != PUBLIC:
            index += (calculator.resolved.scenario.law.deemed_index - index) * min(early / years, 1)
    if early and "transition_years" not in given:
        notes.append(words("early_years_assumed", years=f"{early:.1f}"))
    usual_balance = own_index * balance_per_index(calculator, month, max(0, round(12 * (years - early))))
    if "account" not in given and years:
        notes.append(words("account_assumed", yuan=f"{usual_balance:,.0f}"))
    elif usual_balance and "index" not in given and not 0.8 < given["account"] / usual_balance < 1.25:
        notes.append(words("account_suggests", index=f"{own_index * given['account'] / usual_balance:.2f}"))
    return Today(month, given["wage"], Record(0.0, index, years, given.get("account", usual_balance), early)), notes


def _from_statement(
    calculator: Calculator, month: int, path: str | os.PathLike[str], words: Words
) -> tuple[Today, list[str]]:
    loaded = read_career(path, calculator.resolved.scenario.read)
    spells = loaded.frame
    end, paid = last_recorded_month(spells), spells[spells["months"] > 0]
    if paid.empty:
        raise refusal("career", words, "nothing_paid")
    if end > month and spells["year"].iloc[-1] == month // 12:  # this year's row, without dates
        end = max(
            month, end - 12 + int((spells["months"] + spells["deemed_months"])[spells["year"] == month // 12].sum())
        )
    month = max(month, end)
    record, notes = career_record(calculator, spells, str(path), month)
    wages, last = calculator.laws["last_wage"], paid.iloc[-1]
    wage = last["monthly_base"] * wages[month // 12 - FIRST_YEAR] / wages[max(int(last["year"]) - FIRST_YEAR, 0)]
    gap = [words("statement_gap", months=month - end)] if month > end else []
    return Today(month, float(wage), record), [*loaded.notes, *map(words.retold, notes), *gap]
