"""Answer questions about one person: `pension` and `explain`."""

import os
from collections.abc import Mapping
from dataclasses import asdict
from functools import partial
from typing import Any

import pandas as pd

from microsim.analysis.calculator import question
from microsim.analysis.calculator.calculator import Calculator
from microsim.analysis.calculator.local_notes import local_notes
from microsim.api.amounts import Amount, checked_amounts
from microsim.api.answer import Answer, Charts, PagelessAnswer
from microsim.files.reader.dates import given_month
from microsim.files.reader.labels import OCCUPATION_LABELS, SEX_LABELS, given_label
from microsim.report.terminal.person import show_life, show_pension
from microsim.runs.provenance import rerun_notes
from microsim.scenario.loading import ScenarioSource, in_province, load_scenario, scenario_to_run
from microsim.support.i18n import Words, note


def pension(
    *,
    born: str,
    sex: str,
    occupation: str,
    retire: str | None = None,
    special: bool = False,
    base: Amount = None,
    index: Amount = None,
    years: Amount = None,
    account: Amount = None,
    transition_years: Amount = None,
    transition_rate: Amount = None,
    transition_index: Amount = None,
    transition_formula: str | None = None,
    children: Amount = None,
    old_formula: Amount = None,
    annuity: Amount = None,
    wage: Amount = None,
    career: str | os.PathLike[str] | None = None,
    scenario: ScenarioSource = "baseline",
    changes: Mapping[str, Any] | None = None,
    province: str | None = None,
    lang: str = "en",
) -> Answer:
    """Work out one person's retirement month, minimum period and divisor and, given amounts or a career, the pension.

    An amount may be text, such as "1.2万" or "33年6个月".
    """
    loaded = in_province(load_scenario(scenario, changes), province)
    calculator = Calculator(
        loaded,
        given_month("--born", born),
        given_label("--sex", sex, SEX_LABELS),
        given_label("--occupation", occupation, OCCUPATION_LABELS),
        given_month("--retire", retire) if retire else None,
        special,
    )
    amounts = {"base": base, "index": index, "years": years, "account": account, "transition_years": transition_years}
    amounts |= {"transition_rate": transition_rate, "transition_index": transition_index, "children": children}
    amounts |= {"old_formula": old_formula, "annuity": annuity, "wage": wage}
    record, read_notes = question.given_record(calculator, checked_amounts(amounts), career, transition_formula)
    found = question.answer(calculator, record)
    if record:
        found["notes"] += local_notes(calculator, base is None, lang)
    if career and base is None and not loaded.province.name:
        found["notes"].append(note("national_base"))
    words = Words(lang)
    found["notes"], read_notes = ([*map(words.retold, notes)] for notes in (found["notes"], read_notes))
    tables, notes = {"pension": pd.DataFrame([found]).drop(columns="notes")}, [*read_notes, *found["notes"]]
    show, draw = partial(show_pension, found, read_notes), partial(_award_charts, found)
    files = {"summary.json": found}
    return PagelessAnswer(tables, found, loaded, notes, _print=show, _draw=draw, _other_files=files, _run_info={})


def _award_charts(award: dict[str, Any]) -> Charts:
    from microsim.report.person_charts import award_chart

    return [award_chart(award)] if award.get("eligible") else []


def explain(
    person: str | int,
    scenario: ScenarioSource = "baseline",
    changes: Mapping[str, Any] | None = None,
    *,
    agents: int | None = None,
    seed: int | None = None,
    until: int | None = None,
    threads: int | None = None,
) -> Answer:
    """Trace one agent's life year by year, and work out the award."""
    from microsim.analysis.calculator.explain import trace_life  # This imports Mesa, which `pension` does without.

    loaded = scenario_to_run(scenario, changes, agents=agents, seed=seed, until=until)
    life = trace_life(loaded, str(person), threads)
    tables = {
        "years": pd.DataFrame(life.years),
        "award": pd.DataFrame(life.working, columns=["part", "arithmetic", "yuan"]),
    }
    summary, notes = {"id": str(person), **asdict(life)}, rerun_notes(scenario)
    show, draw = partial(show_life, summary, notes), partial(_life_charts, tables["years"])
    files = {"summary.json": summary}
    return PagelessAnswer(tables, summary, loaded, notes, _print=show, _draw=draw, _other_files=files, _run_info={})


def _life_charts(years: pd.DataFrame) -> Charts:
    from microsim.report.person_charts import life_chart

    return [life_chart(years)]
