"""Stepping a model to its end, and what it has then added up."""

from collections.abc import Callable, Iterable
from typing import NamedTuple

import numpy as np

from microsim.engine.rounds import YEARS_AHEAD
from microsim.measures.distribution.debts import count_debts
from microsim.measures.distribution.observer import Observer, cross_section_years
from microsim.measures.distribution.quintiles import unranked
from microsim.measures.distribution.sums import DistributionSums
from microsim.model.pension_model import PensionModel
from microsim.model.rule_faults import check_rules
from microsim.support.vocabulary import Floats

Progress = Callable[[int, int], None]  # steps done, and steps in all


class Tally(NamedTuple):
    totals: Floats  # by [year, fund, total]
    reference_totals: Floats | None
    sums: DistributionSums | None
    debts: Floats | None  # as `Debts.by_fund`, at the base year
    lives: int
    threads: int


def run_to_end(
    model: PensionModel, distribution: bool, look: Callable[[], None] = lambda: None, stops: Iterable[int] = ()
) -> Tally:
    """`look` is called at the opening, in the years of `stops`, and at least once in ten years."""
    observer, run = Observer(model) if distribution else None, model.resolved.scenario.run
    years = {
        model.year,
        min(run.base_year, run.until),
        run.until,
        *stops,
        *(cross_section_years(model) if observer else ()),
    }
    years |= {year for year in range(model.year, run.until) if year % YEARS_AHEAD == 0}
    debts = None
    for year in sorted(years):
        model.run_to(year)
        look()
        if observer:
            observer.observe()
        if year == run.base_year:
            debts = observer.debts if observer else count_debts(model, unranked(model.roster.people))
    if debts:  # only now, since a year of the run can say better what failed
        check_rules(model.resolved.scenario, debts.cells.sums)
    return Tally(
        totals=np.array(model.totals),
        reference_totals=None if model.reference_totals is None else np.array(model.reference_totals),
        sums=observer.finish() if observer else None,
        debts=debts.by_fund if debts else None,
        lives=int(model.roster.blocks.size.sum()),
        threads=model.roster.threads,
    )
