"""Check the amounts given to `microsim pension`, and assemble its answer."""

import os
from collections.abc import Mapping
from dataclasses import replace
from typing import Any

import pandas as pd

from microsim.analysis.calculator.calculator import Calculator, Record
from microsim.analysis.calculator.career_record import career_record, paying_on
from microsim.files.inputs.career import read_career
from microsim.files.reader.labels import given_label
from microsim.scenario.dated import Range
from microsim.support.errors import InputError
from microsim.support.i18n import note
from microsim.support.timeline import format_month

_RANGES = {
    "base": (1, 1e7),
    "index": (0, 10),
    "years": (0, 70),
    "account": (0, 1e10),
    "transition_years": (0, 70),
    "transition_rate": (0, 0.02),
    "transition_index": (0, 10),
    "children": (0, 20),
    "old_formula": (0, 1e7),
    "annuity": (0, 1e7),
    "wage": (0, 1e8),
}
_FIELDS = {"base": "pension_base", "account": "account_balance"}
_FROM_A_CAREER = {"index", "years", "account_balance"}
_NEEDED = ("base", "index", "years")
_TRANSITION_FORMULAS = {"indexed": "", "mean": ""}
_YOUNGEST_WORKING_AGE = 12


def given_record(
    calculator: Calculator,
    amounts: Mapping[str, float | None],
    career: str | os.PathLike[str] | None,
    formula: str | None,
) -> tuple[Record | None, list[str]]:
    """Return the record, or None if no amount is given, and any notes. Amounts replace those of the `career` file."""
    given, dates, notes = _checked(amounts), calculator.dates, list[str]()
    if given and calculator.resolved.scenario.province.name:
        given = {"base": float(calculator.law.pension_base)} | given
    fields = {_FIELDS.get(name, name): value for name, value in given.items()}
    if formula is not None:
        fields["transition_flat_share"] = given_label("--transition-formula", formula, _TRANSITION_FORMULAS) / 2
    if career:
        loaded = read_career(career, calculator.resolved.scenario.read)
        record, notes = career_record(calculator, loaded.frame, str(career))
        record, notes = replace(record, **fields), [*loaded.notes, *notes]
        if len(later := paying_on(calculator, loaded.frame)) and not fields.keys() & _FROM_A_CAREER:
            whole = career_record(calculator, pd.concat([loaded.frame, later], ignore_index=True), str(career))[0]
            if_paying = sum(round(part, 2) for part in calculator.award(replace(whole, **fields)))
            first = format_month(dates.retirement_month + 1 - len(later))
            notes.append(note("record_ends", months=len(later), first=first, pension=f"{if_paying:,.2f}"))
    elif not given:
        return None, []
    elif missing := [f"--{name}" for name in _NEEDED if name not in given]:
        raise InputError(f"{' and '.join(missing)}: needed with the other amounts, to work out the pension.")
    else:
        record = Record(**fields)
    if record.transition_years > record.years:
        raise InputError(f"--transition-years: {record.transition_years:g} is more than --years, which includes them.")
    if 12 * record.years > dates.retirement_month - dates.birth_month - 12 * _YOUNGEST_WORKING_AGE:
        raise InputError(f"--years: {record.years:g} is more than this person could have worked by retirement.")
    return record, notes


def answer(calculator: Calculator, record: Record | None) -> dict[str, Any]:
    dates, notes = calculator.dates, []
    months = ("statutory_month", "earliest_month", "latest_month", "retirement_month")
    found: dict[str, Any] = {name: format_month(getattr(dates, name)) for name in months}
    found["first_payment_month"] = format_month(dates.retirement_month + 1)
    found |= {"minimum_months": dates.minimum_months, "divisor": dates.divisor}
    if dates.retirement_month > dates.latest_month:
        notes.append(note("after_latest"))
    if record:
        short = calculator.months_short(record)
        yuan = {name: round(part, 2) for name, part in calculator.award(record)._asdict().items()}
        found |= {"base": record.pension_base, "index": record.index, "years": record.years}
        found |= {"account_balance": record.account_balance, "eligible": not short, "months_short": short}
        found |= yuan | {"total": round(sum(yuan.values()), 2)}
        notes += _notes(calculator, record)
    return found | {"notes": notes}


def _notes(calculator: Calculator, record: Record) -> list[str]:
    short, credited = calculator.months_short(record), calculator.care_months(record)
    needs_old = record.old_formula is None and calculator.dates.retirement_month < calculator.law.transition_ends
    notes = {
        note("months_short", months=short): short,
        note("care_credited", months=credited, children=f"{record.children:g}"): credited,
        note("needs_old_formula"): needs_old,
        note("balancing_included"): calculator.is_balanced,
    }
    return [text for text, applies in notes.items() if applies]


def _checked(amounts: Mapping[str, float | None]) -> dict[str, float]:
    given = {name: value for name, value in amounts.items() if value is not None}
    for name, value in given.items():
        try:
            Range(*_RANGES[name]).checked(float(value))
        except ValueError as error:
            raise InputError(f"--{name.replace('_', '-')}: {error}") from None
    return {name: float(value) for name, value in given.items()}
