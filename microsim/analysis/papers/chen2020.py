"""The scorecard of Chen (2020), which prints shapes and no results. Its equations are in `chen2020_model`.

The nation's ages and the UN's mortality stand in for the paper's urban sample and model life table. The age in force is
taken to rise evenly through each year.
"""

import math

import numpy as np
import pandas as pd

from microsim.analysis.papers import chen2020_model as model
from microsim.analysis.papers.agent_check import Sample, check_agents, other_members, simulate
from microsim.analysis.papers.cohorts import AGES, by_sex, yearly_sum
from microsim.analysis.papers.replication import Replication, curves
from microsim.analysis.papers.scorecard import Scorecard, Tolerance
from microsim.analysis.papers.unaided_check import (
    HIGHER_MORTALITY,
    Group,
    check_unaided,
    opening_and_entrants,
    retiring_a_year_later,
)
from microsim.support.groups import SEXES

_GROUPS = ("men", "women")
# Each series, with the persons behind it and its column in the fund table.
_SERIES = {
    "income": (["contributors"], "account_contributions"),
    "spending": (["middle_retirees", "new_retirees"], "account_pensions"),
    "middle_spending": (["middle_retirees"], "pensions_middle"),
    "new_spending": (["new_retirees"], "pensions_new"),
}
FAULTS = {
    **HIGHER_MORTALITY,
    **retiring_a_year_later(**model.INPUTS["retirement_age"]),
    "a divisor of 139 at every age": {"law.divisor": {1997: 139}},
}


def replicate(agents: int, seed: int) -> Replication:
    card = Scorecard("chen2020")
    card.corrected(
        "Insured employees, 2018",
        model.INPUTS["employees_2018"],
        Tolerance(relative=0.01),
        error="A digit is dropped from the official 265.026 million, which is the paper's 88.04% of all workers.",
    )
    check_unaided(card, unaided_groups(), FAULTS, agents, seed)
    changes, flows = [], []
    for sex, group in enumerate(_GROUPS):
        samples = _runs(sex, max(agents // len(SEXES), 100), seed)
        lawful = {delay: model.accounts(sex, delay, monthly_interest=True) for delay in samples}
        for delay, sample in samples.items():
            label = f"{group}, {delay} months a year" if delay else f"{group}, no delay"
            for name, (persons, column) in _SERIES.items():
                behind = lawful[delay][persons].sum(axis=1) / sample.weight
                check_agents(
                    card, f"{name.replace('_', ' ')}, {label}", lawful[delay][name], sample.fund[column], behind
                )
        for name in ("income", "middle_spending", "new_spending"):
            simulated = samples[0].fund[_SERIES[name][1]].loc[lawful[0].index]
            series = name.replace("_", " persons' ").capitalize()
            flows.append(curves(group.capitalize(), series, computed=lawful[0][name], agents=simulated))

        for delay in model.DELAYS:
            published = _balance(model.accounts(sex, delay)) - _balance(model.accounts(sex))
            computed = _balance(lawful[delay]) - _balance(lawful[0])
            simulated = (_simulated_balance(samples[delay]) - _simulated_balance(samples[0])).loc[computed.index]
            crossing = model.crossing_year(published)
            card.unprinted(
                f"First year of lasting loss, {group}, {delay} months a year",
                crossing,
                holds=math.isfinite(crossing),
                note="The paper shows a gain first and a loss up to 2095. With monthly interest, as the agents "
                f"have it, the equations give {model.crossing_year(computed):.0f}.",
                agents=model.crossing_year(simulated),
            )
            income = lawful[0]["income"]
            changes.append(
                curves(
                    group.capitalize(), f"{delay} months a year", computed=computed / income, agents=simulated / income
                )
            )
    return Replication(card.rows, {"accounts": pd.concat(flows), "delay": pd.concat(changes)})


def unaided_groups() -> list[Group]:
    members, retired = model.members(), by_sex(model.INPUTS["retirement_age"]) <= AGES
    workers, retirees = (pd.Series(yearly_sum(members * own), model.YEARS) for own in (~retired, retired))
    money = sum(model.accounts(sex, monthly_interest=True) for sex in range(len(SEXES)))
    assert isinstance(money, pd.DataFrame)
    expected = {
        "employees": ("workers", workers, workers),
        "retirees": ("retirees", retirees, retirees),
        "income": ("account_contributions", money["income"], money["contributors"]),
        "spending": ("account_pensions", money["spending"], money["middle_retirees"] + money["new_retirees"]),
    }
    joining = opening_and_entrants(members, model.INPUTS["entry_age"])
    # The last year lived starts at the paper's limit, and ends a year older.
    return [Group("chen2020", joining, model.YEARS, expected, {"demography.limit_age": model.INPUTS["limit_age"] + 2})]


def schedule(delay: int) -> dict[str, float]:
    """The change to `chen2020-delay`. While a cohort waits, the age goes on rising."""
    return {"law.retirement.further.step_months": (12 - delay) / delay}


def _runs(sex: int, agents: int, seed: int) -> dict[int, Sample]:
    """The fund table is not split by sex, so each sex runs alone. All its runs meet the same lives."""
    with other_members(model.members() * (np.arange(len(SEXES)) == sex)[:, None], model.YEARS) as members:
        delayed = {delay: simulate("chen2020-delay", agents, seed, members | schedule(delay)) for delay in model.DELAYS}
        return {0: simulate("chen2020", agents, seed, members), **delayed}


def _balance(accounts: pd.DataFrame) -> pd.Series:
    return accounts["income"] - accounts["spending"]


def _simulated_balance(sample: Sample) -> pd.Series:
    return sample.fund["account_contributions"] - sample.fund["account_pensions"]
