"""The scorecard of Xu, Boado-Penas and Turner. Its equations are in `xu2017_model`."""

import math
from dataclasses import replace
from itertools import combinations
from typing import Any

import pandas as pd

from microsim.papers import xu2017_model as model
from microsim.papers.agent_check import check_agents, other_members, simulate
from microsim.papers.replication import Replication, curves
from microsim.papers.scorecard import Scorecard, Tolerance
from microsim.papers.xu2017_model import Case

AMOUNT, RATE, SAME_YEAR = Tolerance(relative=0.02), Tolerance(absolute=0.01), Tolerance()

_NORMAL = Case()
# Table 3: each reform's label, with the field that it changes and the new value.
REFORMS: dict[str, tuple[str, Any]] = {
    **{f"contribution +{n}": ("contribution_rate", _NORMAL.contribution_rate + n / 100) for n in (10, 15, 20)},
    **{f"replacement {n}%": ("replacement_rate", n / 100) for n in (25, 20)},
    **{f"indexation -{n}": ("indexation", _NORMAL.indexation - n / 100) for n in (1, 2)},
    **{f"retirement at {age}": ("retirement_age", age) for age in (62, 64, 66)},
}
_FITTED_TO = {"income": "the wage", "contribution bases": "the wage", "spending": "the average pension"}
_FOLLOW_FROM_FIT = ("initial deficit", "unfunded obligation", "result", "income rate", "cost rate", "actuarial balance")
_HEADCOUNTS = "The paths of contributors and pensioners are not printed."
_OTHER_AGES = "The paper does not say how a later age moves its headcounts."
_AVERAGE_OUTGROWS_WAGE = "Equation 4.1 grows the average pension faster than wages for 75 years."


def replicate(agents: int, seed: int) -> Replication:
    card = Scorecard("xu2017")
    costs = []

    def checked(label: str, case: Case, scenario: str, changes: dict[str, Any] | None = None) -> pd.DataFrame:
        """The agents' fund table under this case, once it has been set against the equations."""
        flows, sample = model.flows(case), simulate(scenario, agents, seed, changes)
        for name, persons in (("contributions", "contributors"), ("expenditure", "pensioners")):
            check_agents(card, f"{name}, {label}", flows[name], sample.fund[name], flows[persons] / sample.weight)
        computed, simulated = (table["expenditure"] / table["payroll"] for table in (flows, sample.fund))
        costs.append(curves("", label.capitalize(), computed=computed, agents=simulated))
        return sample.fund

    for case in (model.unfitted_case("optimistic"), _NORMAL, Case("pessimistic")):
        with other_members(model.members(case.variant), model.YEARS) as members:
            changes = None if case == _NORMAL else members | _levels(case)
            _table_2(card, case, checked(case.variant, case, "xu2017", changes))
    card.compare(
        "Normal: actuarial balance, nothing fitted",
        model.balance(model.unfitted_case("normal")),
        RATE,
        note="With the wage and pension that reproduce the optimistic variant.",
        cause=f"{_HEADCOUNTS} The printed spending needs about a quarter fewer pensioners than the UN's ages give.",
    )
    for label, case, scenario in (
        ("indexed by cohort", Case(pensions="by cohort"), "xu2017-by-cohort"),
        ("Appendix 2's formula", Case(pensions="statutory"), "xu2017-statutory"),
    ):
        simulated = model.assessment(checked(label, case, scenario)).actuarial_balance or math.nan
        item = f"Normal: actuarial balance, {label}"
        card.corrected(item, model.balance(case), RATE, error=_AVERAGE_OUTGROWS_WAGE, agents=simulated)

    for points in (-1, 1):
        moved = Case(wage_growth=_NORMAL.wage_growth + points / 100, indexation=_NORMAL.indexation + points / 100)
        card.compare(f"Wages and indexation {points:+} point", model.balance(moved), RATE, cause=_HEADCOUNTS)
    card.compare(
        "Retirement age that restores balance", model.balancing_age(_NORMAL), Tolerance(absolute=0.5), cause=_OTHER_AGES
    )
    reforms = _table_3(card)
    return Replication(card.rows, {"cost": pd.concat(costs), "reforms": reforms})


def _levels(case: Case) -> dict[str, float]:
    return {"economy.wage_yuan": case.wage, "law.uniform_pension": case.average_pension / (1 + case.indexation)}


def _lines(yearly: pd.DataFrame, dependency_ratio: float) -> dict[str, Any]:
    found = model.assessment(yearly)
    deficit = found.income_value - found.expenditure_value
    return {
        "income": found.income_value,
        "spending": found.expenditure_value,
        "initial deficit": deficit,
        "opening fund": found.opening_reserve,
        "unfunded obligation": deficit + found.opening_reserve,
        "ending target fund": found.ending_target_value,
        "result": deficit + found.opening_reserve - found.ending_target_value,
        "contribution bases": found.payroll_value,
        "income rate": found.income_rate,
        "cost rate": found.cost_rate,
        "actuarial balance": found.actuarial_balance,
        "dependency ratio in 2088": dependency_ratio,
        "first deficit": found.first_deficit_year or math.nan,
        "fund exhausted": found.depletion_year or math.nan,
    }


def _table_2(card: Scorecard, case: Case, fund: pd.DataFrame) -> None:
    """Table 1 is its normal column, with two years added."""
    flows, last = model.flows(case), fund.iloc[-1]
    computed = _lines(flows, (flows["pensioners"] / flows["contributors"]).iloc[-1])
    simulated = _lines(fund, (last["retirees"] - last["awards"]) / (last["workers"] + last["awards"]))
    normal = case.variant == "normal"
    for line, value in computed.items():
        item, agents = f"{case.variant.capitalize()}: {line}", simulated[line]
        tolerance = RATE if line.endswith(("rate", "balance")) else AMOUNT
        if line in ("first deficit", "fund exhausted"):
            if normal:
                card.compare(item, value, SAME_YEAR, agents=agents, cause=_HEADCOUNTS)
        elif normal and line in (*_FITTED_TO, *_FOLLOW_FROM_FIT):
            inputs = _FITTED_TO.get(line, "the wage and the average pension, through the lines above")
            card.fitted(item, value, tolerance, fitted_input=inputs, agents=agents)
        else:
            note = "An input." if line == "opening fund" else ""
            card.compare(item, value, tolerance, agents=agents, note=note, cause=_HEADCOUNTS)


def _table_3(card: Scorecard) -> pd.DataFrame:
    points = []
    for labels in (*combinations(REFORMS, 1), *combinations(REFORMS, 2)):
        changes = dict(REFORMS[label] for label in labels)
        if len(changes) < len(labels):
            continue
        item, balance = f"Table 3: {', '.join(labels)}", model.balance(replace(_NORMAL, **changes))
        later = "retirement_age" in changes
        if changes.keys() <= {"contribution_rate", "replacement_rate"}:
            card.fitted(item, balance, RATE, fitted_input="the normal variant, of which this is arithmetic")
        else:
            card.compare(item, balance, RATE, cause=_OTHER_AGES if later else _HEADCOUNTS)
        series = "With a later retirement age" if later else "Other reforms"
        points.append(curves("", series, computed=pd.Series({card.printed(item): balance})))
    return pd.concat(points)
