"""Stepping a model to its end, and what it has added up by then."""

from collections.abc import Callable
from typing import Any, NamedTuple

import pandas as pd

from microsim.measures.distribution.debts import count_debts
from microsim.measures.distribution.observer import Observer
from microsim.measures.distribution.quintiles import unranked
from microsim.measures.distribution.sums import DistributionSums
from microsim.measures.fund.flows import YearlyTotals
from microsim.measures.fund.ledgers import fund_and_summary
from microsim.model.pension_model import PensionModel
from microsim.schemes.employee.rule_faults import check_rules
from microsim.support.vocabulary import Floats

Progress = Callable[[int, int], None]  # is called with the steps done, and the steps in all


class RunSums(NamedTuple):
    totals: YearlyTotals
    reference_totals: YearlyTotals | None
    distribution: DistributionSums | None
    debts: Floats | None  # as `Debts.by_fund`, at the base year
    lives: int
    threads: int


def run_to_end(model: PensionModel, distribution: bool, look: Callable[[], None] = lambda: None) -> RunSums:
    """`look` is called at the opening, and after each year."""
    observer, run, debts = Observer(model) if distribution else None, model.resolved.scenario.run, None
    for year in range(model.year, run.until + 1):
        model.run_to(year)
        look()
        if observer:
            observer.observe()
        if year == run.base_year:
            debts = observer.debts if observer else count_debts(model, unranked(model.population))
    if debts:  # checked last, since a failure within a year of the run gives a more useful message
        check_rules(model.resolved.scenario, debts.cells.sums)
    return RunSums(
        totals=model.totals,
        reference_totals=model.reference_totals,
        distribution=observer.finish() if observer else None,
        debts=debts.by_fund if debts else None,
        lives=int(model.population.layout.size.sum()),
        threads=model.population.threads,
    )


def fund_of(model: PensionModel) -> tuple[pd.DataFrame, dict[str, Any]]:
    """Return the table of `fund.csv` and the indicators, for the years that the model has simulated."""
    return fund_and_summary(model.totals, model.reference_totals, model.resolved)


def finished_fund(model: PensionModel) -> tuple[pd.DataFrame, dict[str, Any]]:
    """Run the model to its last year, return `fund_of` it, and release it."""
    try:
        model.run_to(model.resolved.scenario.run.until)
        return fund_of(model)
    finally:
        model.release()
