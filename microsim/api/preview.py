"""`Preview`: a reform's effect on the fund within a tenth of a second."""

from collections.abc import Mapping
from dataclasses import asdict
from typing import Any

import pandas as pd

from microsim.analysis.reforms.solve import finished_fund
from microsim.api.answer import Answer
from microsim.measures.fund.indicators import assess, reserve_path
from microsim.runs.kept_past import KeptPast
from microsim.runs.same_lives import check_projects, check_same_lives
from microsim.runs.single_run import run
from microsim.scenario.loading import ScenarioSource, load_scenario, with_run_options
from microsim.support.i18n import note

_SERIES = [
    "workers",
    "retirees",
    "payroll",
    "contributions",
    "subsidy",
    "other_income",
    "expenditure",
    "reserve",
    "gdp",
]


class Preview:
    """Runs the scenario once in full. `of` adds to that the change that a reform makes to a run of few `agents`."""

    def __init__(self, scenario: ScenarioSource = "baseline", *, agents: int = 20_000) -> None:
        self._scenario = load_scenario(scenario)
        check_projects(self._scenario)
        self._small = with_run_options(self._scenario, agents=agents)
        self._past = KeptPast(self._small, threads=1)
        full = run(self._scenario, distribution=False).fund
        self._correction = full[_SERIES] - self._small_fund({})[_SERIES]

    def of(self, changes: Mapping[str, Any]) -> Answer:
        """The main columns of `fund`, and the indicators of `summary`. They are provisional: quote those of `run`."""
        small = self._small_fund(changes)
        fund = pd.concat([small[["year", "fund_return"]], small[_SERIES] + self._correction], axis="columns")
        is_ahead = fund["year"] > self._scenario.run.base_year
        ahead, opening = fund[is_ahead], fund["reserve"][~is_ahead].iloc[-1]
        income = ahead["contributions"] + ahead["subsidy"] + ahead["other_income"]
        years, spending, payroll, returns = (
            ahead[name].to_numpy() for name in ("year", "expenditure", "payroll", "fund_return")
        )
        fund.loc[is_ahead, "reserve"] = reserve_path(opening, income.to_numpy() - spending, returns)
        summary = asdict(assess(years, income.to_numpy(), spending, payroll, returns, opening))
        return Answer({"fund": fund}, summary, notes=[note("provisional")])

    def _small_fund(self, changes: Mapping[str, Any]) -> pd.DataFrame:
        reform = load_scenario(self._small, changes)
        check_same_lives(self._small, reform)
        return finished_fund(self._past.model_for(reform))[0]
