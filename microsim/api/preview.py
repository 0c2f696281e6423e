"""`Preview`: a reform's effect on the fund, within a tenth of a second."""

from collections.abc import Mapping
from dataclasses import asdict
from typing import Any

import pandas as pd

from microsim.api.answer import Answer
from microsim.measures.fund.indicators import project_fund
from microsim.runs.kept_past import KeptPast
from microsim.runs.same_lives import check_projects, check_same_lives
from microsim.runs.single_run import run
from microsim.runs.stepping import finished_fund
from microsim.scenario.loading import ScenarioSource, load_scenario, with_run_options
from microsim.support.i18n import note

_ADDED = ["workers", "retirees", "payroll", "contributions", "subsidy", "other_income", "expenditure", "reserve", "gdp"]


class Preview:
    """Runs the scenario once in full. `of` then adds the change that a reform makes to a run with few `agents`."""

    def __init__(self, scenario: ScenarioSource = "baseline", *, agents: int = 20_000) -> None:
        self._scenario = load_scenario(scenario)
        check_projects(self._scenario)
        self._small = with_run_options(self._scenario, agents=agents)
        self._past = KeptPast(self._small, threads=1)
        full = run(self._scenario, distribution=False).fund
        self._correction = full[_ADDED] - self._small_fund({})[_ADDED]

    def of(self, changes: Mapping[str, Any]) -> Answer:
        """Return the fund's main columns and its indicators. They are provisional, so quote those of `run` instead."""
        small = self._small_fund(changes)
        fund = pd.concat([small[["year", "fund_return"]], small[_ADDED] + self._correction], axis="columns")
        base_year = self._scenario.run.base_year
        reserves, assessment = project_fund({name: column.to_numpy() for name, column in fund.items()}, base_year)
        fund.loc[fund["year"] > base_year, "reserve"] = reserves
        return Answer({"fund": fund}, asdict(assessment), notes=[note("provisional")])

    def _small_fund(self, changes: Mapping[str, Any]) -> pd.DataFrame:
        reform = load_scenario(self._small, changes)
        check_same_lives(self._small, reform)
        return finished_fund(self._past.model_for(reform))[0]
