"""One person: `pension` and `explain`."""

import os
from collections.abc import Mapping
from dataclasses import asdict
from pathlib import Path
from typing import TYPE_CHECKING, Any

import pandas as pd

from microsim.analysis.calculator import question
from microsim.analysis.calculator.calculator import Calculator
from microsim.analysis.calculator.local_notes import local_notes
from microsim.api.answer import Answer
from microsim.files.reader.dates import given_month
from microsim.files.reader.labels import OCCUPATION_LABELS, SEX_LABELS, given_label
from microsim.files.writing.tables import write_json
from microsim.scenario.loading import ScenarioSource, in_province, load_scenario, scenario_to_run
from microsim.support.i18n import Words, note

if TYPE_CHECKING:
    from microsim.report.kit.style import Chart


class Personal(Answer):
    def _write(self, draft: Path) -> None:
        super()._write(draft)
        write_json(self.summary, draft / "summary.json")
        self._write_record(draft)

    def _loose_charts(self) -> list["Chart"]:
        from microsim.report.person_charts import award_chart, life_chart

        if "years" in self.tables:
            return [life_chart(self.tables["years"])]
        return [award_chart(self.summary)] if self.summary.get("eligible") else []


def pension(
    *,
    born: str,
    sex: str,
    occupation: str,
    retire: str | None = None,
    special: bool = False,
    base: float | None = None,
    index: float | None = None,
    years: float | None = None,
    account: float | None = None,
    transition_years: float | None = None,
    transition_rate: float | None = None,
    transition_index: float | None = None,
    transition_formula: str | None = None,
    children: float | None = None,
    old_formula: float | None = None,
    annuity: float | None = None,
    wage: float | None = None,
    career: str | os.PathLike[str] | None = None,
    scenario: ScenarioSource = "baseline",
    changes: Mapping[str, Any] | None = None,
    province: str | None = None,
    lang: str = "en",
) -> Answer:
    """One person's retirement month, minimum period and divisor; with amounts or a career, the monthly pension."""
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
    record, read_notes = question.given_record(calculator, amounts, career, transition_formula)
    found = question.answer(calculator, record)
    found["notes"] += local_notes(calculator, base is None, lang) if record else []
    if career and base is None and not loaded.province.name:
        found["notes"].append(note("national_base"))
    words = Words(lang)
    found["notes"], read_notes = ([*map(words.retold, notes)] for notes in (found["notes"], read_notes))
    return Personal(
        {"pension": pd.DataFrame([found]).drop(columns="notes")}, found, loaded, [*read_notes, *found["notes"]]
    )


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
    """One agent's life, year by year, and the award worked out."""
    from microsim.analysis.calculator.explain import trace_life  # late: the calculator does without Mesa
    from microsim.runs.provenance import rerun_notes

    loaded = scenario_to_run(scenario, changes, agents=agents, seed=seed, until=until)
    life = trace_life(loaded, str(person), threads)
    tables = {
        "years": pd.DataFrame(life.years),
        "award": pd.DataFrame(life.working, columns=["part", "arithmetic", "yuan"]),
    }
    return Personal(tables, {"id": str(person), **asdict(life)}, loaded, rerun_notes(scenario))
