"""Score Zhao, Bai, Liu and Hao (2017). Its equations are in `zhao2017_model`.

The paper prints neither fertility nor the path of coverage. We fit fertility to its population in 2088, and the insured
share to its employees in 2023 and 2088. The youngest age in 1997 is inferred from the last year of retirement.
"""

import math
from collections.abc import Iterator
from contextlib import contextmanager

import numpy as np
import pandas as pd

from microsim.analysis.papers import zhao2017_model as model
from microsim.analysis.papers.agent_check import check_agents, simulate, table_as_change
from microsim.analysis.papers.member_tables import zhaos_life_table
from microsim.analysis.papers.replication import Replication, curves
from microsim.analysis.papers.scorecard import Scorecard, Tolerance
from microsim.analysis.papers.unaided_check import HIGHER_MORTALITY, Group, check_unaided, retiring_a_year_later
from microsim.measures.fund.indicators import first_year, reserve_path
from microsim.support.vocabulary import Floats

REBUILT = Tolerance(relative=0.10)
TABLE = Tolerance(absolute=0.5e12, relative=0.01)
SAME_YEAR = Tolerance()
RETURNS = (3, 4, 5, 6, 7, 8)  # per cent

_DELAY = model.INPUTS["delay_years"]
_CASES = ((0, "Table 1", "Retirement at 60 and 55"), (_DELAY, "Table 2", "Five years later"))
_STEPS = model.STEP_YEARS[1:]
_ONE_YEAR_IN_FIVE = "The tables add five years of interest but one year's cash flow in each step."
_AGES_OF_1997 = "The members' ages in 1997 are not printed; the nation's stand in."
_CREDITED_YEARS = (
    "Equations 17 to 19 as printed give less. About five more credited years, and five more again under the delay, "
    "come near the printed path, but that is a fit: the best of 64 readings."
)
_LIFE_TABLE = (
    "The paper does not say which of the 2010-2013 life tables it uses; the annuitants' gives about this many."
)
FAULTS = HIGHER_MORTALITY | retiring_a_year_later(**model.INPUTS["retirement_age"])


def replicate(agents: int, seed: int) -> Replication:
    card = Scorecard("zhao2017")
    _headcounts(card)
    with unaided_groups() as unaided:
        check_unaided(card, unaided, FAULTS, agents, seed)
    members, debts, reserves = [], [], []
    for delay, table, label in _CASES:
        pool, transition = model.pool(delay), model.transition(delay)
        open_group = simulate("zhao2017-delay" if delay else "zhao2017", agents, seed)
        closed_group = simulate("zhao2017-transition", agents, seed, _postponed(delay))
        fund, closed = open_group.fund, closed_group.fund
        suffix = " with delay" if delay else ""
        middle_debt = transition["middle_debt"]
        retirees = transition["old_retirees"] + transition["middle_retirees"]
        for item, computed, simulated, persons, sample in (
            ("contributions", pool["contributions"], fund["contributions"], pool["employees"], open_group),
            ("spending", pool["spending"], fund["expenditure"], pool["beneficiaries"], open_group),
            ("old and middle retirees", retirees, closed_group.heads["retirees"], retirees, closed_group),
            ("middle debt", middle_debt, closed["expenditure"], transition["middle_retirees"], closed_group),
        ):
            check_agents(card, item + suffix, computed, simulated, persons / sample.weight)

        # The old retirees' pensions date from before the engine starts, so their debt comes from the equations.
        debt, simulated_debt = transition["debt"].loc[2018:], closed["expenditure"] + transition["old_debt"]
        _debt(card, f"Transition debt{suffix}", debt, simulated_debt.loc[2018:])
        net = (pool["contributions"] - pool["spending"] - transition["debt"]).loc[fund.index]
        simulated_net = (fund["contributions"] - fund["expenditure"] - simulated_debt).loc[fund.index]
        _rebuilt_reserve(card, table, net, simulated_net)
        reserves += _printed_reserve(card, table, label)
        printed = _printed_points(card, f"Transition debt{suffix}", 2018, "peak")
        debts.append(curves("", label, printed=printed, computed=debt, agents=simulated_debt.loc[2018:]))
        for name, column in (("employees", "workers"), ("beneficiaries", "retirees")):
            members.append(curves(name.capitalize(), label, computed=pool[name], agents=open_group.heads[column]))

    for name, years in (("Employees", (2023, 2088)), ("Beneficiaries", (2018, 2088))):
        members.append(curves(name, _CASES[0][2], printed=_printed_points(card, name, *years)))
    _doubling(card)
    groups = model.transition().loc[2018:]
    closed_groups = [
        curves("", name.replace("_", " ").capitalize(), computed=groups[name])
        for name in ("old_retirees", "middle_retirees", "middle_workers")
    ]
    figures = {"members": members, "groups": closed_groups, "debt": debts, "reserve": reserves}
    return Replication(card.rows, {name: pd.concat(parts) for name, parts in figures.items()})


@contextmanager
def unaided_groups() -> Iterator[list[Group]]:
    """Yield the runs to check. Beneficiaries are left out, since equation 13 rescales them at every step."""
    closed, employees = model.transition(), model.pool()["employees"]
    retirees = closed["old_retirees"] + closed["middle_retirees"]
    of_1997 = {
        "middle workers": ("workers", closed["middle_workers"], closed["middle_workers"]),
        "old and middle retirees": ("retirees", retirees, retirees),
        "middle debt": ("expenditure", closed["middle_debt"], closed["middle_retirees"]),
    }
    of_pool = {"employees": ("workers", employees, employees)}
    opening = model.transition_members() * (model.TRANSITION_YEARS < model.REFORM_YEAR)[:, None, None]
    with table_as_change("demography.life_table", zhaos_life_table(set_back_years=1.5)) as life_table:
        changes = {**life_table, "demography.limit_age": model.INPUTS["limit_age"] + 1}
        yield [
            Group("zhao2017-transition", opening, model.TRANSITION_YEARS, of_1997, changes),
            Group("zhao2017", model.joining_employees(), model.YEARS, of_pool, changes),
        ]


def _doubling(card: Scorecard) -> None:
    """Score the claim that a delay doubles the debt. It fits the paper's figures in the year of the delay's peak."""
    usual, delayed = (model.transition(delay)["debt"] for delay in (0, _DELAY))
    ratio, note = delayed.max() / usual[delayed.idxmax()], "Both in the year of the delay's peak."
    card.compare("Peak debt with delay over that without", ratio, REBUILT, note=note, cause=_CREDITED_YEARS)


def _too_many_beneficiaries() -> str:
    """Explain how Table 1's flow for 2028 caps the beneficiaries, given that employees peak in 2023."""
    year, pool, rates = 2028, model.pool(), model.INPUTS
    flow = model.implied_flows("table_1")[list(_STEPS).index(year)] / model.wage(np.array(year))
    most = (rates["contribution_rate"] * pool["employees"][2023] - flow) / rates["replacement_rate"]
    return (
        f"Table 1's flow of {year} allows at most {most / 1e6:.0f} million beneficiaries, and equation 13 gives "
        f"{pool['beneficiaries'][year] / 1e6:.0f} million."
    )


def _postponed(delay: int) -> dict[str, object]:
    """Return the scenario change that delays retirement from 1997, and so leaves the old retirees alone."""
    male, female = (age + delay for age in model.INPUTS["retirement_age"].values())
    final_age = {"male": male, "female_cadre": female, "female_worker": female}
    return {"law.retirement.further": {"starts": "1997-01", "step_months": 0, "final_age": final_age}}


def _headcounts(card: Scorecard) -> None:
    groups = model.leslie_population(model.INPUTS["fitted"]["total_fertility"])
    population, pool = pd.Series(groups.sum(axis=(1, 2)), model.STEP_YEARS), model.pool()
    for year in (2018, 2028):
        card.compare(f"Population, {year}", population[year], REBUILT)
    card.fitted("Population, 2088", population[2088], REBUILT, fitted_input="total fertility")
    for year in (2023, 2088):
        card.fitted(f"Employees, {year}", pool["employees"][year], REBUILT, fitted_input=f"the insured share in {year}")
    printed_share = {"insured_share_2088": math.prod(model.INPUTS["final_rates"].values())}
    employees = model.pool(fitted=model.INPUTS["fitted"] | printed_share)["employees"]
    cause = "The printed rates insure 57% of working ages; the printed count needs 45%."
    card.compare("Employees, 2088, at the printed rates", employees[2088], REBUILT, cause=cause)
    for year in (2018, 2088):
        card.compare(f"Beneficiaries, {year}", pool["beneficiaries"][year], REBUILT, cause=_LIFE_TABLE)

    transition = model.transition()
    middle = transition["middle_retirees"]
    card.compare("Middle retirees, 2018", middle[2018], REBUILT, cause=_AGES_OF_1997)
    card.compare("Middle retirees, peak", middle.max(), REBUILT, cause=_AGES_OF_1997)
    card.compare("Middle retirees, year of peak", middle.idxmax(), SAME_YEAR, cause=_AGES_OF_1997)
    for name, persons in (
        ("Old retirees", transition["old_retirees"]),
        ("Middle workers", transition["middle_workers"]),
        ("Middle workers with delay", model.transition(_DELAY)["middle_workers"]),
        ("Middle retirees", middle),
    ):
        item, gone = f"{name}, year gone", persons.index[persons > 0][-1] + 1
        if name == "Middle workers":
            card.fitted(item, gone, SAME_YEAR, fitted_input="a youngest age of 21 in 1997")
        else:
            card.compare(item, gone, SAME_YEAR)


def _debt(card: Scorecard, name: str, debt: pd.Series, simulated: pd.Series) -> None:
    card.compare(f"{name}, 2018", debt[2018], REBUILT, agents=simulated[2018], cause=_AGES_OF_1997)
    card.compare(f"{name}, peak", debt.max(), REBUILT, agents=simulated.max(), cause=_CREDITED_YEARS)
    card.compare(f"{name}, year of peak", debt.idxmax(), SAME_YEAR, agents=simulated.idxmax(), cause=_CREDITED_YEARS)


def _rebuilt_reserve(card: Scorecard, table: str, net: pd.Series, simulated_net: pd.Series) -> None:
    """Score the reserve as rebuilt from equations 1 to 23 alone, without the paper's tables."""
    cause = _too_many_beneficiaries()
    computed, simulated = (_published(flows[_STEPS].to_numpy(), 3) for flows in (net, simulated_net))
    for year in (2018, 2033, 2048, 2068, 2088):
        item = f"{table}, 3%, {year}, rebuilt"
        card.compare(item, computed[year], REBUILT, agents=simulated[year], cause=cause, by_chance=True)
    item = f"{table}, 3%, first negative year, rebuilt"
    card.compare(item, _depleted(computed), SAME_YEAR, agents=_depleted(simulated), cause=cause, by_chance=True)

    computed, simulated = (_yearly(flows.to_numpy(), 3) for flows in (net, simulated_net))
    cause = f"{_ONE_YEAR_IN_FIVE} {cause}"
    item = f"{item}, every year counted"
    card.compare(item, _depleted(computed), SAME_YEAR, cause=cause, agents=_depleted(simulated))
    item = f"{table}, 3%, 2088, rebuilt, every year counted"
    card.compare(item, computed[2088], REBUILT, cause=cause, agents=simulated[2088])


def _printed_reserve(card: Scorecard, table: str, panel: str) -> list[pd.DataFrame]:
    """Score a table against the cash flows implied by its own 3% column, and return the curves to draw."""
    flows, lines = model.implied_flows(table.lower().replace(" ", "_")), []
    wages = pd.Series(model.wage(model.YEARS), model.YEARS) * 1e6
    for percent in RETURNS:
        name = f"{table}, {percent}%"
        published, corrected = _published(flows, percent), _yearly(model.every_year(flows), percent)
        if percent == RETURNS[0]:
            item = f"{name}, first negative year, every year counted"
            card.corrected(item, _depleted(corrected), SAME_YEAR, error=_ONE_YEAR_IN_FIVE)
        else:
            for year, reserve in published.items():
                note, cause = "Flows from the 3% column.", "A small balance, in which that column's rounding shows."
                card.compare(f"{name}, {year}", reserve, TABLE, note=note, cause=cause)
        card.corrected(f"{name}, 2088, every year counted", corrected[2088], TABLE, error=_ONE_YEAR_IN_FIVE)
        printed = _printed_points(card, name, *_STEPS) / wages
        lines.append(curves(f"{panel}\nas published", f"{percent}%", computed=published / wages, printed=printed))
        lines.append(curves(f"{panel}\nevery year counted", f"{percent}%", computed=corrected / wages))
    return lines


def _published(step_flows: Floats, percent: int) -> pd.Series:
    return pd.Series(model.published_reserve(step_flows, percent / 100), _STEPS)


def _yearly(flows: Floats, percent: int) -> pd.Series:
    """Return the reserve under equation 23, which counts every year's cash flow."""
    returns = np.full(len(flows), percent / 100)
    return pd.Series(reserve_path(model.INPUTS["opening_reserve"], flows, returns), model.YEARS[1:])


def _depleted(reserve: pd.Series) -> float:
    return float(first_year(reserve.index.to_numpy(), reserve.to_numpy() < 0) or math.nan)


def _printed_points(card: Scorecard, name: str, *labels: int | str) -> pd.Series:
    years = (int(card.printed(f"{name}, year of peak") if label == "peak" else label) for label in labels)
    return pd.Series([card.printed(f"{name}, {label}") for label in labels], list(years))
