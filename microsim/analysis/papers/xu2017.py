"""The scorecard of Xu, Boado-Penas and Turner. Its equations are in `xu2017_model`.

Our stand-in for the UN's 2015 revision has its fertility and five-year groups, and follows its headcounts within 3%.
The UN's own figures give -38.4 and -48.8, and plainer stand-ins -36.6 to -40.0 for the normal variant. The paper does
not say how a later age moves its headcounts, so no such cell counts as a match.
The scenarios take heads by their own ages, with the wage and the average pension fitted to the normal variant.
`xu2017-statutory` starts from 44% more spending, and is only a check of the agents.
"""

import math
from dataclasses import replace
from itertools import combinations
from typing import Any, get_args

import pandas as pd

from microsim.analysis.papers import xu2017_model as model
from microsim.analysis.papers.agent_check import check_agents, other_members, simulate
from microsim.analysis.papers.cohorts import AGES, yearly_sum
from microsim.analysis.papers.replication import Replication, curves
from microsim.analysis.papers.scorecard import Scorecard, Tolerance
from microsim.analysis.papers.unaided_check import (
    HIGHER_MORTALITY,
    Group,
    check_unaided,
    opening_and_entrants,
    retiring_a_year_later,
)
from microsim.analysis.papers.xu2017_model import Case
from microsim.support.timeline import FIRST_YEAR

AMOUNT, RATE, SAME_YEAR = Tolerance(relative=0.02), Tolerance(absolute=0.01), Tolerance()

_NORMAL = model.unfitted_case("normal", "inferred ages")
# Table 3: each reform's label, with the field that it changes and the new value.
REFORMS: dict[str, tuple[str, Any]] = {
    **{f"contribution +{n}": ("contribution_rate", _NORMAL.contribution_rate + n / 100) for n in (10, 15, 20)},
    **{f"replacement {n}%": ("replacement_rate", n / 100) for n in (25, 20)},
    **{f"indexation -{n}": ("indexation", _NORMAL.indexation - n / 100) for n in (1, 2)},
    **{f"retirement at {age}": ("retirement_age", age) for age in (62, 64, 66)},
}
_READING = "contributors follow the population aged 15-64, and pensioners that aged 53-79 (one of 19 tried)"
_HEADCOUNTS = "The paths of contributors and pensioners are not printed. The inferred ones only come near them."
_OTHER_AGES = (
    "The paper does not say how a later age moves its headcounts. Its cost falls by 27% from 53 to 62, and then by "
    "31% in two years; none of 8 readings gives that."
)
_CAUSES = {
    "dependency ratio in 2088": "The printed ratio is not that of the printed present values. It resembles the whole "
    "population's, aged 53 or more over 16-52.",
}
_AVERAGE_OUTGROWS_WAGE = (
    "Equation 4.1 grows the average pension faster than wages for 75 years. Here only pensions in payment rise at "
    "that rate, from the same spending in 2014."
)
FAULTS = HIGHER_MORTALITY | retiring_a_year_later(model.INPUTS["retirement_age"], model.INPUTS["retirement_age"])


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

    for variant in get_args(model.Variant):
        case = model.unfitted_case(variant, _NORMAL.heads)
        with other_members(model.members(variant, case.heads), model.YEARS) as members:
            _table_2(card, case, checked(variant, case, "xu2017", members | _levels(case)))
    card.compare(
        "Normal: actuarial balance, heads by their own ages",
        model.balance(model.unfitted_case("normal")),
        RATE,
        note="Contributors follow the population aged 16-52, and pensioners that aged 53 or more.",
        cause="The printed spending needs about a quarter fewer pensioners than those ages give.",
    )
    by_cohort = Case(pensions="by cohort")
    simulated = model.assessment(checked("indexed by cohort", by_cohort, "xu2017-by-cohort")).actuarial_balance
    item = "Normal: actuarial balance, indexed by cohort"
    card.corrected(item, model.balance(by_cohort), RATE, error=_AVERAGE_OUTGROWS_WAGE, agents=simulated or math.nan)
    checked("Appendix 2's formula", Case(pensions="statutory"), "xu2017-statutory")
    check_unaided(card, unaided_groups(), FAULTS, agents, seed)

    for points in (-1, 1):
        moved = replace(
            _NORMAL, wage_growth=_NORMAL.wage_growth + points / 100, indexation=_NORMAL.indexation + points / 100
        )
        card.compare(
            f"Wages and indexation {points:+} point", model.balance(moved), RATE, reading=_READING, cause=_HEADCOUNTS
        )
    card.compare(
        "Retirement age that restores balance",
        model.balancing_age(_NORMAL),
        Tolerance(absolute=0.5),
        cause=_OTHER_AGES,
        by_chance=True,
    )
    reforms = _table_3(card)
    return Replication(card.rows, {"cost": pd.concat(costs), "reforms": reforms})


def unaided_groups() -> list[Group]:
    """Headcounts by their own ages, and without migration, which members don't have.

    The paper insures a smaller share of the old than of those at work, so each count has its own run of all adults.
    """
    members = model.members("normal", net_migration=False)
    entry_age, retired = model.INPUTS["entry_age"], model.INPUTS["retirement_age"] <= AGES
    adults = model.population("normal", net_migration=False)[model.YEARS - FIRST_YEAR, :, 1:] * (entry_age <= AGES)
    groups = []
    for item, column, own in (("contributors", "workers", ~retired), ("pensioners", "retirees", retired)):
        count = pd.Series(yearly_sum(members * own), model.YEARS)
        joining = opening_and_entrants(adults * count.iloc[0] / (adults[0] * own).sum(), entry_age)
        groups.append(Group("xu2017", joining, model.YEARS, {item: (column, count, count)}))
    return groups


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
    for line, value in computed.items():
        is_year, is_input = line in ("first deficit", "fund exhausted"), line == "opening fund"
        if is_year and case.variant != "normal":
            continue
        card.compare(
            f"{case.variant.capitalize()}: {line}",
            value,
            SAME_YEAR if is_year else RATE if line.endswith(("rate", "balance")) else AMOUNT,
            agents=simulated[line],
            note="An input." if is_input else "",
            reading="" if is_input or case.variant == "optimistic" else _READING,
            cause=_CAUSES.get(line, _HEADCOUNTS),
        )


def _table_3(card: Scorecard) -> pd.DataFrame:
    points = []
    for labels in (*combinations(REFORMS, 1), *combinations(REFORMS, 2)):
        changes = dict(REFORMS[label] for label in labels)
        if len(changes) < len(labels):
            continue
        item, balance = f"Table 3: {', '.join(labels)}", model.balance(replace(_NORMAL, **changes))
        later = "retirement_age" in changes
        card.compare(
            item, balance, RATE, reading=_READING, cause=_OTHER_AGES if later else _HEADCOUNTS, by_chance=later
        )
        series = "With a later retirement age" if later else "Other reforms"
        points.append(curves("", series, computed=pd.Series({card.printed(item): balance})))
    return pd.concat(points)
