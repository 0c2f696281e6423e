"""Simulate one future (Monte Carlo run), by forking a simulated past that several futures share."""

import threading
from dataclasses import fields
from typing import NamedTuple

import mesa
import numpy as np
import pandas as pd

from microsim.analysis.stochastic.design import CENTRAL, Task
from microsim.analysis.stochastic.economic_paths import draw_shocks
from microsim.analysis.stochastic.practice_paths import with_drawn_practice
from microsim.demography.insured import central_rates
from microsim.demography.uncertainty import DemographicVolatility, draw_future
from microsim.measures.distribution.headlines import pension_gender_gap, returns_by_birth_decade
from microsim.measures.fund.flows import ratio
from microsim.measures.fund.indicators import cash_income
from microsim.model.pension_model import PensionModel
from microsim.model.resolved import ResolvedScenario, resolve
from microsim.runs import seeds
from microsim.runs.headlines import EVENT_YEARS, headline_row
from microsim.runs.stepping import fund_of
from microsim.support.timeline import FIRST_YEAR
from microsim.support.vocabulary import Floats

GENDER_GAP, COHORT_RETURN = "pension_gender_gap_", "internal_rate_of_return_"  # a year or a birth decade follows
_GAP_STEP_YEARS = 10


class Outcome(NamedTuple):
    years: list[int]
    series: list[str]
    cells: Floats  # by [series, year]
    measures: dict[str, float]


class _History:
    """Each worker process keeps one simulated past. Tasks come sorted by their past, so each is simulated once."""

    def __init__(self) -> None:
        self._lock = threading.RLock()
        self._model: PensionModel | None = None
        self._made_from: tuple = ()

    def forked(self, task: Task) -> PensionModel:
        with self._lock:
            if self._model is None or self._made_from != (task.inputs, task.history, task.behaviour):
                self.forget()
                model = PensionModel(task.history, behaviour=task.behaviour, threads=1)
                model.run_to(task.history.run.base_year)
                self._model, self._made_from = model, (task.inputs, task.history, task.behaviour)
            return self._model.fork(_resolved(task, self._model.resolved.opening_year))

    def forget(self) -> None:
        with self._lock:
            if self._model is not None:
                self._model.release()
            self._model = None


history = _History()


def simulate(task: Task) -> Outcome:
    model, gaps = history.forked(task), {}
    model.datacollector = mesa.DataCollector()  # a future's figures are read from its totals instead
    while model.running:
        model.run_to((model.year // _GAP_STEP_YEARS + 1) * _GAP_STEP_YEARS)
        gaps[f"{GENDER_GAP}{model.year}"] = pension_gender_gap(model)
    fund, summary = fund_of(model)
    returns = {f"{COHORT_RETURN}{decade}": rate for decade, rate in returns_by_birth_decade(model).items()}
    headlines = {  # an event that never happens is in an infinite year
        name: (np.inf if name.startswith(EVENT_YEARS) else np.nan) if value is None else value
        for name, value in headline_row(summary).items()
        if name != "valuation_years"
    }
    measures = headlines | _conditions(model.resolved, fund) | gaps | returns
    model.release()
    series = _series(fund)
    cells = np.array(list(series.values()), dtype=float)
    return Outcome(fund["year"].tolist(), list(series), cells, {name: float(value) for name, value in measures.items()})


def _resolved(task: Task, opening_year: int) -> ResolvedScenario:
    scenario, draw = seeds.reseeded(task.history, task.lives_seed), task.draw
    shocks = rates = None
    for source, purpose in seeds.PRACTICES.items():
        if (number := getattr(draw, source)) != CENTRAL:
            scenario = with_drawn_practice(scenario, source, seeds.generator(task.seed, purpose, number))
    if draw.economy != CENTRAL:
        shocks = draw_shocks(seeds.generator(task.seed, seeds.ECONOMY, draw.economy), scenario)
    if draw.demography != CENTRAL:
        sizes = {key.name: getattr(scenario.uncertainty, key.name) for key in fields(DemographicVolatility)}
        generator = seeds.generator(task.seed, seeds.DEMOGRAPHY, draw.demography)
        rates = draw_future(generator, *central_rates(scenario), scenario.run.base_year, DemographicVolatility(**sizes))
    return resolve(scenario, opening_year, shocks, rates)


def _conditions(resolved: ResolvedScenario, fund: pd.DataFrame) -> dict[str, float]:
    """Return the future's last population, and its compound yearly wage growth, inflation and return."""
    run = resolved.scenario.run
    projected = slice(run.base_year + 1 - FIRST_YEAR, run.until + 1 - FIRST_YEAR)
    return {f"population_{run.until}": fund["population"].iloc[-1]} | {
        f"mean_{name}": np.expm1(np.log1p(getattr(resolved.economy, name)[projected]).mean())
        for name in ("wage_growth", "inflation", "fund_return")
    }


def _series(fund: pd.DataFrame) -> dict[str, Floats]:
    """Return the columns of `fund.csv`, and some ratios, whose quantiles cannot be worked out from the columns' own."""
    own = dict(zip(fund.columns, fund.to_numpy(float).T, strict=True))
    del own["year"]
    money = {
        "cash_balance": cash_income(own) - own["expenditure"],
        "expenditure": own["expenditure"],
        "reserve": own["reserve"],
    }
    return own | {
        "retirees_per_worker": ratio(own["retirees"], own["workers"]),
        "cost_rate": ratio(own["expenditure"], own["payroll"]),
        **{f"{name}_gdp_share": yuan / own["gdp"] for name, yuan in money.items()},
        **{f"real_{name}": yuan / own["price_level"] for name, yuan in money.items()},
        "real_mean_pension": own["mean_pension"] / own["price_level"],
    }
