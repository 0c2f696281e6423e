"""Project one person's pension from today's figures."""

import os
from collections.abc import Callable, Mapping
from functools import partial
from typing import Any

import pandas as pd

from microsim.analysis.calculator import plan_text
from microsim.analysis.calculator.calculator import Calculator
from microsim.analysis.calculator.options import retirement_options
from microsim.analysis.calculator.today import given_today, refusal, this_month
from microsim.api.amounts import Amount, amount_or_nan
from microsim.api.answer import Answer, Charts, PagelessAnswer
from microsim.files.reader.dates import given_month
from microsim.files.reader.labels import OCCUPATION_LABELS, SEX_LABELS, given_label
from microsim.report.terminal.person import show_plan
from microsim.scenario.loading import ScenarioSource, in_province, load_scenario
from microsim.support.errors import InputError
from microsim.support.i18n import Words
from microsim.support.timeline import FIRST_YEAR, LAST_PROJECTED_YEAR, format_month

_CATALOGUES = ("provinces", "terminal", "plan")
_AGES = range(15, 86)


def plan(
    *,
    born: str,
    sex: str,
    occupation: str,
    wage: Amount = None,
    years: Amount = None,
    account: Amount = None,
    province: str | None = None,
    career: str | os.PathLike[str] | None = None,
    index: Amount = None,
    transition_years: Amount = None,
    as_of: str | None = None,
    scenario: ScenarioSource = "baseline",
    changes: Mapping[str, Any] | None = None,
    lang: str = "en",
) -> Answer:
    """Project the pension at the earliest, statutory and latest month from today's monthly wage, years and account.

    `career` is a contribution statement to take those figures from. `as_of` is the month that counts as today.
    """
    words, loaded = Words(lang, *_CATALOGUES), in_province(load_scenario(scenario, changes), province)

    def read(field: str, advice: str, reader: Callable[..., int], *given: Any) -> int:
        try:
            return reader(field, *given)
        except InputError:
            raise refusal(field, words, advice) from None

    month = this_month() if as_of is None else read("as_of", "not_a_month", given_month, as_of)
    if not FIRST_YEAR < month // 12 <= LAST_PROJECTED_YEAR:
        raise refusal("as_of", words, "out_of_range", low=FIRST_YEAR + 1, high=LAST_PROJECTED_YEAR)
    birth_month = read("born", "not_a_month", given_month, born)
    if (month - birth_month) // 12 not in _AGES:
        raise refusal("born", words, "not_of_age", first=_AGES[0], last=_AGES[-1])
    person = (
        read("sex", "not_a_sex", given_label, sex, SEX_LABELS),
        read("occupation", "not_an_occupation", given_label, occupation, OCCUPATION_LABELS),
    )
    calculator_under = partial(Calculator, loaded, birth_month, *person, None, False)
    typed = {"wage": wage, "years": years, "account": account, "index": index, "transition_years": transition_years}
    amounts = {name: amount_or_nan(value) for name, value in typed.items()}
    calculator, base_year = calculator_under(None), loaded.run.base_year
    today, guesses = given_today(calculator, month, amounts, career, words)
    options = retirement_options(calculator_under, today)
    summary: dict[str, Any] = {
        "as_of": format_month(today.month),
        "base_year": base_year,
        "lang": lang,
        "headline": plan_text.headline(options, base_year, words),
        "options": options[:3],
        "paying_on": options[3] if options[3:] else None,
        "advice": plan_text.advice(calculator, today, options, words),
        "notes": [*guesses, *plan_text.assumptions(calculator, today, words)],
    }
    header, *rows = plan_text.table_rows(options, base_year, words)
    tables = {"plan": pd.DataFrame(options), "shown": pd.DataFrame(rows, columns=header)}
    show, draw = partial(show_plan, summary, tables["shown"]), partial(_charts, tables["plan"], base_year, lang)
    notes, files = summary["notes"], {"summary.json": summary}
    return PagelessAnswer(tables, summary, loaded, notes, _print=show, _draw=draw, _other_files=files, _run_info={})


def _charts(options: pd.DataFrame, base_year: int, lang: str) -> Charts:
    from microsim.report.person_charts import plan_chart

    return [plan_chart(options, base_year, Words(lang, *_CATALOGUES))]
