"""Print the results of `pension`, `plan` and `explain`."""

from collections.abc import Iterable, Mapping
from typing import Any

import pandas as pd

from microsim.support.i18n import Words
from microsim.support.terminal import say, show_table, warn

_AWARD_ROWS = (
    *("statutory_month", "earliest_month", "latest_month", "retirement_month", "first_payment_month", "minimum_months"),
    *("divisor", "base", "index", "years", "account_balance", "basic", "account", "transitional", "total"),
)
_WORKING_COLUMNS = ("monthly_wage", "monthly_base", "months_paid", "contributions", "account_balance")
_LIFE_COLUMNS = (*_WORKING_COLUMNS, "monthly_pension", "pension_paid")


def show_pension(award: Mapping[str, Any], reading_notes: Iterable[str], lang: str) -> None:
    words = Words(lang, "terminal")
    warn(reading_notes, lang)
    show_table("", (), [(words(f"award_{name}"), _cell(name, award[name])) for name in _AWARD_ROWS if name in award])
    for note in award["notes"]:
        say(words.retold(note))


def _cell(name: str, value: Any) -> str:
    if isinstance(value, str | int):
        return str(value)
    return f"{value:.4g}" if name in ("divisor", "index", "years") else f"{value:,.2f}"


def show_plan(plan: Mapping[str, Any], table: pd.DataFrame, lang: str) -> None:
    """A plan is already worded, so it is printed in the language that `plan` was given, whatever `lang` is."""
    say(plan["headline"] + "\n")
    show_table("", list(table), table.to_numpy().tolist())
    for line in plan["advice"]:
        say(line + "\n")
    say(Words(plan["lang"], "plan")("assumptions"))
    for line in plan["notes"]:
        say(f"- {line}")


def show_life(life: Mapping[str, Any], notes: Iterable[str], lang: str) -> None:
    words, facts = Words(lang, "terminal"), life["facts"]
    warn(notes, lang)
    kinds = words("item_gap").join(words(f"life_{facts[name]}") for name in ("sex", "occupation", "cohort"))
    say(words("life_member", id=life["id"], facts=kinds))
    say(words("life_weight", weight=f"{facts['weight']:,.6g}"))
    events = {"born": "birth_month", "joined": "entry_month", "retired": "retirement_month"}
    events["left" if facts["status"] == "left" else "died"] = "exit_month"
    dates = (words(f"life_{event}", month=facts[name]) for event, name in events.items() if facts[name])
    say(words("item_gap").join(dates).capitalize())
    headers = (words("year"), words("age"), *(words(f"life_{name}") for name in _LIFE_COLUMNS))
    rows = [
        (str(year["year"]), str(year["age"]), *(f"{year[name]:,.0f}" if year[name] else "" for name in _LIFE_COLUMNS))
        for year in life["years"]
    ]
    show_table("\n" + words("life_caption"), headers, rows)
    if working := life["working"]:
        parts = [(words(f"part_{row['part'].lower()}"), row["arithmetic"], f"{row['yuan']:,.2f}") for row in working]
        show_table(words("the_award"), (), parts)
        if facts["bought_months"]:
            say(words("months_bought", months=facts["bought_months"]))
        if annuity := life["award"]["annuity"]:
            say(words("annuity_adds", yuan=f"{annuity:,.2f}"))
    elif facts["retirement_month"]:
        say(words("joined_retired"))
