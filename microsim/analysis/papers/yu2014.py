"""Compute and score the enterprise annuity's replacement rates in Yu, Xie, Huang, Xu and Ralescu (2014).

"A Study on the Chinese Enterprise Annuity Replacement Rate Problem", Journal of Systems Science and Information 2(1).
"""

from collections.abc import Mapping
from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd

from microsim.analysis.alm.annuity_pricing import (
    AnnuityPlan,
    contribution_values,
    elasticity,
    replacement_rate,
    survival_weighted_replacement_rate,
)
from microsim.analysis.papers.cohorts import paper_inputs
from microsim.analysis.papers.scorecard import Row, Scorecard, Tolerance
from microsim.support.groups import SEXES
from microsim.support.paths import DATA_DIR
from microsim.support.vocabulary import MAX_AGE, Floats

PAPER = "yu2014"
LAST_AGE = 105
RATE_TOLERANCE = Tolerance(absolute=2e-6)  # two units in the last printed digit
ELASTICITY_TOLERANCE = Tolerance(absolute=1e-3)  # the paper computes elasticities from rounded rates

_FIRST_YEAR_LEFT_OUT = "the first year's contribution is left out"
_NOT_CUMULATIVE = "Table 2 holds one-year survival probabilities, which the paper uses as cumulative ones."


def base_plan() -> AnnuityPlan:
    """Return the base case of Table 3."""
    return AnnuityPlan(**paper_inputs(PAPER)["plan"])


def life_table() -> Floats:
    """Return Table 2 as qx[sex, exact age], the same for both sexes. Ages under 18 take the rate at 18."""
    return np.tile(1 - _printed_survival("table_2"), (len(SEXES), 1))


def published_rate(
    plan: AnnuityPlan,
    table: Floats,
    *,
    first_contribution: bool = True,
    first_pension: bool = True,
    divided: bool = True,
) -> float:
    """Apply equation 10 as the paper does: treat `table` as cumulative survival, and round the discount factor.

    The paper's tables differ in whether they count the first contribution and the first pension, and in whether
    survival is `divided` by its value at entry and at retirement.
    """
    entry, retirement = plan.entry_age, plan.retirement_age
    at_entry, at_retirement = (table[entry], table[retirement]) if divided else (1, 1)
    saved = contribution_values(plan) * table[entry:retirement] / at_entry
    discount = round(1 / (1 + plan.fund_return), 4)
    paid = discount ** np.arange(LAST_AGE - retirement) * table[retirement:LAST_AGE] / at_retirement
    return float(saved[0 if first_contribution else 1 :].sum() / paid[0 if first_pension else 1 :].sum())


def agents_replacement_rate(changes: Mapping[str, Any] | None = None) -> float:
    """Run the scenario `yu2014`, and return the first year's annuity divided by the last year's pay."""
    from microsim.runs.single_run import run  # imported late, so that `microsim annuity` need not load the engine

    fund = run(PAPER, changes).fund.set_index("year")
    year = int(fund["awards"].idxmax())
    # Those who retire in December have paid for the whole year, and those who die do so on 1 January.
    pay = fund["payroll"][year] / fund["awards"][year]
    return float(fund["annuity_pensions"][year + 1] / fund["retirees"][year + 1] / pay)


def replicate() -> list[Row]:
    card = Scorecard(PAPER)
    plan, table, qx = base_plan(), _printed_survival("table_2"), life_table()[0]
    base = published_rate(plan, table, first_contribution=False)
    card.compare("Base case", base, RATE_TOLERANCE, reading=_FIRST_YEAR_LEFT_OUT)
    card.corrected(
        "Base case, cumulative survival",
        survival_weighted_replacement_rate(plan, qx),
        RATE_TOLERANCE,
        error=f"{_NOT_CUMULATIVE} Here they are multiplied up, and every contribution counts.",
    )
    card.corrected(
        "Base case, member who reaches retirement",
        replacement_rate(plan, qx),
        RATE_TOLERANCE,
        error="Equation 4 also weights contributions by survival, though a member who retires has paid them all.",
        agents=agents_replacement_rate(),
    )
    _table_4(card, plan, table)
    _table_5(card, plan, table, base)
    _table_8(card, plan)
    return card.rows


def _table_4(card: Scorecard, plan: AnnuityPlan, table: Floats) -> None:
    for step in (-1, -2):
        card.compare(
            f"Table 4: entry_age {step:+}",
            published_rate(_moved(plan, "entry_age", step), table, first_pension=False),
            RATE_TOLERANCE,
            reading="the first pension payment is left out (one of 11 tried)",
            cause="Survival under 18 is not printed; that at 18 stands in.",
        )
    for step in (1, 2):
        card.compare(
            f"Table 4: retirement_age {step:+}",
            published_rate(_moved(plan, "retirement_age", step), table, divided=False),
            RATE_TOLERANCE,
            reading="survivors are divided neither by those at entry nor by those at retirement (one of 11 tried)",
            note="The row is labelled as a change in the entry age.",
        )


def _table_5(card: Scorecard, plan: AnnuityPlan, table: Floats, base: float) -> None:
    step = 0.01
    for parameter in ("wage_growth", "fund_return", "contribution_rate", "fee"):
        rate = published_rate(_moved(plan, parameter, step), table, first_contribution=False)
        card.compare(f"Table 5: {parameter} {step:+}", rate, RATE_TOLERANCE, reading=_FIRST_YEAR_LEFT_OUT)
        item, response = f"Table 5: {parameter}, elasticity", elasticity(base, rate, getattr(plan, parameter), step)
        if parameter == "fee":
            error = "Raising the fee from 2% to 3% is a change of 50%, which the table enters as 0.5%."
            card.corrected(item, response, ELASTICITY_TOLERANCE, error=error)
        else:
            card.compare(item, response, ELASTICITY_TOLERANCE, reading=_FIRST_YEAR_LEFT_OUT)


def _table_8(card: Scorecard, plan: AnnuityPlan) -> None:
    by_sex = paper_inputs(PAPER)["by_sex"]
    for sex in SEXES:
        table = _printed_survival(by_sex[sex]["survival"])
        for entry_age in by_sex["entry_ages"]:
            career = replace(plan, entry_age=entry_age, retirement_age=by_sex[sex]["retirement_age"])
            card.compare(
                f"Table 8: {sex}, entry at {entry_age}",
                published_rate(career, table),
                RATE_TOLERANCE,
                note="As published: Tables 6 and 7 are not cumulative either.",
            )


def _moved(plan: AnnuityPlan, parameter: str, step: float) -> AnnuityPlan:
    return replace(plan, **{parameter: getattr(plan, parameter) + step})


def _printed_survival(column: str) -> Floats:
    """Read one of the paper's survival tables, extended to all ages by repeating its first and last values."""
    table = pd.read_csv(DATA_DIR / "papers" / f"{PAPER}_survival.csv", index_col="age")[column]
    return table.reindex(range(MAX_AGE + 1), method="nearest").to_numpy()
