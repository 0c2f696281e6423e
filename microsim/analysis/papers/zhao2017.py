"""The scorecard of Zhao, Bai, Liu and Hao (2017). Its equations are in `zhao2017_model`.

Fertility and the path of coverage are not printed. Fertility is fitted to the population of 2088, and the insured share
to the employees of 2023 and 2088. The youngest member's age in 1997 is read off the year in which the last retires.
"""

import math
from collections.abc import Iterator
from contextlib import contextmanager

import numpy as np
import pandas as pd

from microsim.analysis.papers import zhao2017_model as model
from microsim.analysis.papers.agent_check import check_agents, own_table, simulate
from microsim.analysis.papers.member_tables import zhaos_life_table
from microsim.analysis.papers.replication import Replication, curves
from microsim.analysis.papers.scorecard import Scorecard, Tolerance
from microsim.analysis.papers.unaided_check import HIGHER_MORTALITY, Group, check_unaided, retiring_a_year_later
from microsim.measures.fund.indicators import reserve_path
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
        suffix, fund, closed = " with delay" * bool(delay), open_group.fund, closed_group.fund
        retirees = transition["old_retirees"] + transition["middle_retirees"]
        for item, computed, simulated, persons, sample in (
            ("contributions", pool["contributions"], fund["contributions"], pool["employees"], open_group),
            ("spending", pool["spending"], fund["expenditure"], pool["beneficiaries"], open_group),
            ("old and middle retirees", retirees, closed_group.heads["retirees"], retirees, closed_group),
            (
                "middle debt",
                transition["middle_debt"],
                closed["expenditure"],
                transition["middle_retirees"],
                closed_group,
            ),
        ):
            check_agents(card, item + suffix, computed, simulated, persons / sample.weight)

        # The old retirees' pensions date from before the engine starts, so their part is the computed one.
        debt, simulated_debt = transition["debt"].loc[2018:], closed["expenditure"] + transition["old_debt"]
        _debt(card, f"Transition debt{suffix}", debt, simulated_debt.loc[2018:])
        net = (pool["contributions"] - pool["spending"] - transition["debt"]).loc[fund.index]
        simulated_net = (fund["contributions"] - fund["expenditure"] - simulated_debt).loc[fund.index]
        _rebuilt_reserve(card, table, net, simulated_net)
        reserves += _printed_reserve(card, table, label)
        printed = _points(card, f"Transition debt{suffix}", "2018", "peak")
        debts.append(curves("", label, printed=printed, computed=debt, agents=simulated_debt.loc[2018:]))
        counts = {"employees": open_group.heads["workers"], "beneficiaries": open_group.heads["retirees"]}
        for name, count in counts.items():
            members.append(curves(name.capitalize(), label, computed=pool[name], agents=count))

    for name, years in (("Employees", (2023, 2088)), ("Beneficiaries", (2018, 2088))):
        members.append(curves(name, _CASES[0][2], printed=_points(card, name, *map(str, years))))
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
    """The pool's beneficiaries are left out: equation 13 applies each step's insured share to them anew."""
    closed, employees = model.transition(), model.pool()["employees"]
    retirees = closed["old_retirees"] + closed["middle_retirees"]
    of_1997 = {
        "middle workers": ("workers", closed["middle_workers"], closed["middle_workers"]),
        "old and middle retirees": ("retirees", retirees, retirees),
        "middle debt": ("expenditure", closed["middle_debt"], closed["middle_retirees"]),
    }
    opening = model.transition_members() * (model.TRANSITION_YEARS < model.REFORM_YEAR)[:, None, None]
    with own_table("demography.life_table", zhaos_life_table(set_back_years=1.5)) as life_table:
        changes = {**life_table, "demography.limit_age": model.INPUTS["limit_age"] + 1}
        yield [
            Group("zhao2017-transition", opening, model.TRANSITION_YEARS, of_1997, changes),
            Group(
                "zhao2017",
                model.joining_employees(),
                model.YEARS,
                {"employees": ("workers", employees, employees)},
                changes,
            ),
        ]


def _doubling(card: Scorecard) -> None:
    """The text can mean both scenarios in the year of the delay's peak, and its own figures then agree with it."""
    usual, delayed = (model.transition(delay)["debt"] for delay in (0, _DELAY))
    card.compare(
        "Peak debt with delay over that without",
        delayed.max() / usual[delayed.idxmax()],
        REBUILT,
        note="Both in the year of the delay's peak.",
        cause=_CREDITED_YEARS,
    )


def _too_many_beneficiaries() -> str:
    """Table 1's flow of 2028 caps them, since there are at most as many employees as at the printed peak of 2023."""
    year, pool, rates = 2028, model.pool(), model.INPUTS
    flow = model.implied_flows("table_1")[list(_STEPS).index(year)] / model.wage(np.array(year))
    most = (rates["contribution_rate"] * pool["employees"][2023] - flow) / rates["replacement_rate"]
    return (
        f"Table 1's flow of {year} allows at most {most / 1e6:.0f} million beneficiaries, and equation 13 gives "
        f"{pool['beneficiaries'][year] / 1e6:.0f} million."
    )


def _postponed(delay: int) -> dict[str, object]:
    """From 1997, which leaves the old retirees as they are."""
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
    card.compare(
        "Employees, 2088, at the printed rates",
        model.pool(fitted=model.INPUTS["fitted"] | printed_share)["employees"][2088],
        REBUILT,
        cause="The printed rates insure 57% of working ages; the printed count needs 45%.",
    )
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
    """From equations 1 to 23, with no use of the tables."""
    cause = _too_many_beneficiaries()
    computed, simulated = (_published(flows[_STEPS].to_numpy(), 3) for flows in (net, simulated_net))
    for year in (2018, 2033, 2048, 2068, 2088):
        item = f"{table}, 3%, {year}, rebuilt"
        card.compare(item, computed[year], REBUILT, agents=simulated[year], cause=cause, by_chance=True)
    item = f"{table}, 3%, first negative year, rebuilt"
    card.compare(item, _depleted(computed), SAME_YEAR, agents=_depleted(simulated), cause=cause, by_chance=True)

    computed, simulated = (_yearly(flows.to_numpy(), 3) for flows in (net, simulated_net))
    cause = f"{_ONE_YEAR_IN_FIVE} {cause}"
    card.compare(
        f"{item}, every year counted", _depleted(computed), SAME_YEAR, cause=cause, agents=_depleted(simulated)
    )
    card.compare(
        f"{table}, 3%, 2088, rebuilt, every year counted", computed[2088], REBUILT, cause=cause, agents=simulated[2088]
    )


def _printed_reserve(card: Scorecard, table: str, panel: str) -> list[pd.DataFrame]:
    """From the cash flows that the table's own 3% column implies."""
    flows, lines = model.implied_flows(table.lower().replace(" ", "_")), []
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
        wages = pd.Series(model.wage(model.YEARS), model.YEARS) * 1e6
        printed = _points(card, name, *map(str, _STEPS))
        lines.append(
            curves(f"{panel}\nas published", f"{percent}%", computed=published / wages, printed=printed / wages)
        )
        lines.append(curves(f"{panel}\nevery year counted", f"{percent}%", computed=corrected / wages))
    return lines


def _published(step_flows: Floats, percent: int) -> pd.Series:
    return pd.Series(model.published_reserve(step_flows, percent / 100), _STEPS)


def _yearly(flows: Floats, percent: int) -> pd.Series:
    """Equation 23."""
    returns = np.full(len(flows), percent / 100)
    return pd.Series(reserve_path(model.INPUTS["opening_reserve"], flows, returns), model.YEARS[1:])


def _depleted(reserve: pd.Series) -> float:
    return float(reserve.index[reserve < 0].min())


def _points(card: Scorecard, name: str, *labels: str) -> pd.Series:
    years = (int(card.printed(f"{name}, year of peak") if label == "peak" else label) for label in labels)
    return pd.Series([card.printed(f"{name}, {label}") for label in labels], list(years))
