"""Run all 31 provinces, with the transfers between them."""

from collections.abc import Mapping
from typing import TYPE_CHECKING, Any

import pandas as pd

from microsim.analysis.provinces import outlook, record
from microsim.analysis.provinces.runs import AGENTS_PER_PROVINCE, check_can_split, run_all, with_province_keys
from microsim.api.answer import Answer
from microsim.files.shipped.provinces import CHINESE_NAMES, PROVINCES
from microsim.report.kit.table import show_tables
from microsim.report.provinces.text import ProvincesText
from microsim.runs.presentable import Files
from microsim.runs.provenance import rerun_notes
from microsim.runs.same_lives import changed_keys, check_projects
from microsim.runs.stepping import Progress
from microsim.scenario.loading import ScenarioSource, load_scenario, with_run_options
from microsim.scenario.schema import DEFAULT_AGENTS, Scenario
from microsim.support.terminal import say, say_notes

if TYPE_CHECKING:
    from microsim.report.kit.page import Page

_POOLING_KEYS = ("pooling", "adjustment_rate")
_COMPARED_UNTIL = 2050


class ProvincesAnswer(Answer):
    def describe(self, lang: str = "en") -> list[str]:
        text = self._text(lang)
        return [text.headline(), *text.cautions(), text.adding_up(), *super().describe(lang)]

    def show(self, lang: str = "en") -> None:
        text, (headline, *cautions) = self._text(lang), self.describe(lang)
        say(headline + "\n")
        show_tables(text.ranking_table(), text.reform_table())
        say_notes(cautions, lang)

    def _files(self) -> Files:
        return super()._files() | {"summary.json": self.summary} | self._rerun_files({})

    def _text(self, lang: str) -> ProvincesText:
        assert self.scenario
        return ProvincesText(self.tables, self.summary, self.scenario, lang)

    def _page(self, lang: str) -> "Page":
        from microsim.report.provinces.page import provinces_page

        return provinces_page(self._text(lang))


def province_names() -> pd.DataFrame:
    """Return the provinces' names in the official order, in the columns "en" and "zh"."""
    return pd.DataFrame(CHINESE_NAMES.items(), columns=["en", "zh"])


def provinces(
    scenario: ScenarioSource = "baseline",
    changes: Mapping[str, Any] | None = None,
    *,
    against: ScenarioSource = "baseline",
    agents: int | None = None,
    seed: int | None = None,
    until: int | None = None,
    scheduler: str | None = None,
    workers: int | None = None,
    progress: Progress | None = None,
) -> Answer:
    """Run every province, with `agents` in each, and pool their funds. A reform is compared with `against`."""
    loaded = load_scenario(scenario, changes)
    agents = agents if agents is not None else loaded.run.agents or AGENTS_PER_PROVINCE
    loaded = with_run_options(loaded, agents=agents, seed=seed, until=until)
    check_can_split(loaded)
    check_projects(loaded)
    current = _run_like(loaded, load_scenario(against))
    check_can_split(current)
    differing = set(changed_keys(current, loaded))
    cases = [loaded, current] if differing - {f"province.{key}" for key in _POOLING_KEYS} else [loaded]
    whole = with_run_options(loaded, agents=max(agents, DEFAULT_AGENTS))
    tasks = [with_province_keys(case, name=name) for case in cases for name in PROVINCES]
    nation, *finished = run_all([whole, *tasks], scheduler, workers, progress)
    runs, usual = (dict(zip(PROVINCES, part, strict=False)) for part in (finished, finished[-len(PROVINCES) :]))

    yearly, base_year = outlook.yearly_table(loaded, runs), loaded.run.base_year
    ranked, added_up = outlook.ranking(loaded, runs, yearly), outlook.against_the_nation(yearly, nation)
    if differing:
        ranked_under_current_law = outlook.ranking(current, usual, outlook.yearly_table(current, usual))
        ranked = outlook.beside_current_law(ranked, ranked_under_current_law)
    compared_until = min(max(_COMPARED_UNTIL, base_year + 1), loaded.run.until)
    census_file = loaded.province.census_file
    census_notes = [note for note in finished[0].notes if census_file and census_file in note]
    summary = {
        "scenario": loaded.name,
        "base_year": base_year,
        "until": loaded.run.until,
        "pooling": loaded.province.pooling,
        "national_depletion_year": nation.summary["depletion_year"],
        "largest_gap_to_nation": outlook.largest_gap(added_up, base_year, compared_until),
        "compared_until": compared_until,
        "notes": [*rerun_notes(scenario), *nation.notes, *census_notes],
    }
    backtest = record.backtest_table(yearly, base_year)
    tables = {"ranking": ranked, "provinces": yearly, "nation": added_up, "backtest": backtest}
    return ProvincesAnswer(tables, summary, loaded, summary["notes"])


def _run_like(scenario: Scenario, usual: Scenario) -> Scenario:
    """Return `usual` with the run options and provincial assumptions of `scenario`, but with its own pooling rules."""
    same = usual.model_copy(update={"run": scenario.run, "read": scenario.read, "province": scenario.province})
    return with_province_keys(same, **{key: getattr(usual.province, key) for key in _POOLING_KEYS})
