"""Score Chen (2020), which prints curves but no numerical results. Its equations are in `chen2020_model`.

National age structure and UN mortality replace the paper's urban sample and model life table. The retirement age in
force is assumed to rise evenly through each year.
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
from microsim.support.groups import FEMALE, MALE, SEXES

# For each series: the headcounts that it rests on, and the matching column of the fund table.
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
    for sex, group in enumerate(("men", "women")):
        panel = group.capitalize()
        samples = _runs(sex, max(agents // len(SEXES), 100), seed)
        monthly = {delay: model.accounts(sex, delay, monthly_interest=True) for delay in samples}
        for delay, sample in samples.items():
            label = f"{group}, {delay} months a year" if delay else f"{group}, no delay"
            for name, (persons, column) in _SERIES.items():
                item = f"{name.replace('_', ' ')}, {label}"
                expected_agents = monthly[delay][persons].sum(axis=1) / sample.weight
                check_agents(card, item, monthly[delay][name], sample.fund[column], expected_agents)
        for name in ("income", "middle_spending", "new_spending"):
            simulated = samples[0].fund[_SERIES[name][1]].loc[monthly[0].index]
            series = name.replace("_", " persons' ").capitalize()
            flows.append(curves(panel, series, computed=monthly[0][name], agents=simulated))

        for delay in model.DELAYS:
            published = _balance(model.accounts(sex, delay)) - _balance(model.accounts(sex))
            computed = _balance(monthly[delay]) - _balance(monthly[0])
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
            income, series = monthly[0]["income"], f"{delay} months a year"
            changes.append(curves(panel, series, computed=computed / income, agents=simulated / income))
    return Replication(card.rows, {"accounts": pd.concat(flows), "delay": pd.concat(changes)})


def unaided_groups() -> list[Group]:
    members, retired = model.members(), by_sex(model.INPUTS["retirement_age"]) <= AGES
    workers, retirees = (pd.Series(yearly_sum(members * ages), model.YEARS) for ages in (~retired, retired))
    money = model.accounts(MALE, monthly_interest=True) + model.accounts(FEMALE, monthly_interest=True)
    expected = {
        "employees": ("workers", workers, workers),
        "retirees": ("retirees", retirees, retirees),
        "income": ("account_contributions", money["income"], money["contributors"]),
        "spending": ("account_pensions", money["spending"], money["middle_retirees"] + money["new_retirees"]),
    }
    joining = opening_and_entrants(members, model.INPUTS["entry_age"])
    # A member starts their last year at the paper's limit age, and is a year older at its end.
    return [Group("chen2020", joining, model.YEARS, expected, {"demography.limit_age": model.INPUTS["limit_age"] + 2})]


def schedule(delay: int) -> dict[str, float]:
    """Return the change that makes `chen2020-delay` raise the age in force by `delay` months a calendar year."""
    return {"law.retirement.further.step_months": (12 - delay) / delay}  # the age keeps rising while a cohort waits


def _runs(sex: int, agents: int, seed: int) -> dict[int, Sample]:
    """Run one sex under each delay, on the same lives. Sexes run apart because the fund table is not split by sex."""
    with other_members(model.members() * (np.arange(len(SEXES)) == sex)[:, None], model.YEARS) as members:
        delayed = {delay: simulate("chen2020-delay", agents, seed, members | schedule(delay)) for delay in model.DELAYS}
        return {0: simulate("chen2020", agents, seed, members), **delayed}


def _balance(accounts: pd.DataFrame) -> pd.Series:
    return accounts["income"] - accounts["spending"]


def _simulated_balance(sample: Sample) -> pd.Series:
    return sample.fund["account_contributions"] - sample.fund["account_pensions"]
