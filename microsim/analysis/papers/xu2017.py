"""Score the paper of Xu, Boado-Penas and Turner. Its equations are in `xu2017_model`.

We approximate the UN's 2015 revision, with its fertility and five-year groups, and come within 3% of its headcounts.
The UN's own figures give actuarial balances of -38.4% (normal variant) and -48.8% (pessimistic), and simpler
approximations give -36.6% to -40.0% (normal). The paper does not say how a later retirement age changes its headcounts,
so no cell with a later age counts as a match.

The scenarios count members at their actual ages, with the wage and the average pension fitted to the normal variant.
`xu2017-statutory` starts with 44% more spending, and serves only to check the agents.
"""

import math
from dataclasses import replace
from itertools import combinations
from typing import Any, get_args

import pandas as pd

from microsim.analysis.papers import xu2017_model as model
from microsim.analysis.papers.agent_check import Sample, check_agents, other_members, simulate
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
_WHOLE_POPULATION = (
    "The printed ratio is not that of the printed present values. It resembles the whole population's, aged 53 or "
    "more over 16-52."
)
_AVERAGE_OUTGROWS_WAGE = (
    "Equation 4.1 grows the average pension faster than wages for 75 years. Here only pensions in payment rise at "
    "that rate, from the same spending in 2014."
)
FAULTS = HIGHER_MORTALITY | retiring_a_year_later(model.INPUTS["retirement_age"], model.INPUTS["retirement_age"])


def replicate(agents: int, seed: int) -> Replication:
    card = Scorecard("xu2017")
    costs = []

    def checked(label: str, case: Case, scenario: str, changes: dict[str, Any] | None = None) -> Sample:
        """Simulate a case, check the run against the equations, and return it."""
        flows, sample = model.flows(case), simulate(scenario, agents, seed, changes)
        for name, persons in (("contributions", "contributors"), ("expenditure", "pensioners")):
            check_agents(card, f"{name}, {label}", flows[name], sample.fund[name], flows[persons] / sample.weight)
        computed, simulated = (table["expenditure"] / table["payroll"] for table in (flows, sample.fund))
        costs.append(curves("", label.capitalize(), computed=computed, agents=simulated))
        return sample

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
    simulated = model.assessment(checked("indexed by cohort", by_cohort, "xu2017-by-cohort").fund).actuarial_balance
    item = "Normal: actuarial balance, indexed by cohort"
    card.corrected(item, model.balance(by_cohort), RATE, error=_AVERAGE_OUTGROWS_WAGE, agents=simulated or math.nan)
    checked("Appendix 2's formula", Case(pensions="statutory"), "xu2017-statutory")
    check_unaided(card, unaided_groups(), FAULTS, agents, seed)

    for points in (-1, 1):
        item, step = f"Wages and indexation {points:+} point", points / 100
        moved = replace(_NORMAL, wage_growth=_NORMAL.wage_growth + step, indexation=_NORMAL.indexation + step)
        card.compare(item, model.balance(moved), RATE, reading=_READING, cause=_HEADCOUNTS)
    item = "Retirement age that restores balance"
    card.compare(item, model.balancing_age(_NORMAL), Tolerance(absolute=0.5), cause=_OTHER_AGES, by_chance=True)
    reforms = _table_3(card)
    return Replication(card.rows, {"cost": pd.concat(costs), "reforms": reforms})


def unaided_groups() -> list[Group]:
    """Return one run for contributors and one for pensioners, at their actual ages and without migration.

    The paper insures a smaller share of the old than of workers, so each run scales all adults to its own count.
    """
    members = model.members("normal", net_migration=False)
    entry_age, retired = model.INPUTS["entry_age"], model.INPUTS["retirement_age"] <= AGES
    adults = model.population("normal", net_migration=False)[model.YEARS - FIRST_YEAR, :, 1:] * (entry_age <= AGES)
    groups = []
    for item, column, ages in (("contributors", "workers", ~retired), ("pensioners", "retirees", retired)):
        count = pd.Series(yearly_sum(members * ages), model.YEARS)
        joining = opening_and_entrants(adults * count.iloc[0] / (adults[0] * ages).sum(), entry_age)
        groups.append(Group("xu2017", joining, model.YEARS, {item: (column, count, count)}))
    return groups


def _levels(case: Case) -> dict[str, float]:
    return {"economy.wage_yuan": case.wage, "law.uniform_pension": case.average_pension / (1 + case.indexation)}


def _table_2_lines(yearly: pd.DataFrame, dependency_ratio: float) -> dict[str, Any]:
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


def _table_2(card: Scorecard, case: Case, sample: Sample) -> None:
    """Score one variant's column of Table 2. Table 1 is the normal column plus the years of deficit and depletion."""
    flows, last = model.flows(case), sample.heads.iloc[-1]
    computed = _table_2_lines(flows, (flows["pensioners"] / flows["contributors"]).iloc[-1])
    simulated = _table_2_lines(sample.fund, last["retirees"] / last["workers"])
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
            cause=_WHOLE_POPULATION if line == "dependency ratio in 2088" else _HEADCOUNTS,
        )


def _table_3(card: Scorecard) -> pd.DataFrame:
    points = []
    for labels in (*combinations(REFORMS, 1), *combinations(REFORMS, 2)):
        changes = dict(REFORMS[label] for label in labels)
        if len(changes) < len(labels):  # both reforms set the same field
            continue
        item, balance = f"Table 3: {', '.join(labels)}", model.balance(replace(_NORMAL, **changes))
        later = "retirement_age" in changes
        cause = _OTHER_AGES if later else _HEADCOUNTS
        card.compare(item, balance, RATE, reading=_READING, cause=cause, by_chance=later)
        series = "With a later retirement age" if later else "Other reforms"
        points.append(curves("", series, computed=pd.Series({card.printed(item): balance})))
    return pd.concat(points)
