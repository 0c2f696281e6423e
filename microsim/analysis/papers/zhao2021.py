"""Zhao and Sutcliffe (2021): the liabilities of the individual accounts, and portfolios that allow for them.

Its frontiers use population covariances, 14/15 of those in Table 3. The deviation of the liabilities is not printed,
and is backed out of the hedging effectiveness. The `agents` column values the nation at the end of 2016, on its own
balances, mortality and rates: a second opinion, which is not expected to match.
"""

from dataclasses import replace

from microsim.analysis.alm.average_members import (
    MONTHS_PER_YEAR,
    ActiveGroup,
    Valuation,
    active_liability,
    funding_ratio,
)
from microsim.analysis.alm.frontier import MissingSolverError
from microsim.analysis.papers.scorecard import Row, Scorecard, Tolerance
from microsim.analysis.papers.zhao2021_frontiers import frontiers, given_portfolios
from microsim.analysis.papers.zhao2021_model import LATER_RETIREMENT_AGE, PAPER, published_liabilities, valuation
from microsim.scenario.loading import load_scenario

LIABILITY_TOLERANCE = Tolerance(relative=0.005)
DIVISOR_TOLERANCE = Tolerance(absolute=0.03)
BALANCES_TOLERANCE = Tolerance(relative=0.1)  # The record's coverage of the public sector is not known.

_LAW_OF_THE_TIME, _AGENTS = "no-2025-reform", 100_000
_LAST_RECORDED_YEAR = 2015
_OWN_BASIS = (
    "The agents' figure is an independent valuation, not a check: the national run's own balances and mortality, "
    "with level account pensions and what heirs get."
)
_MONTHLY = "Equation 1a divides by a divisor in months and values the result as a yearly pension."


def replicate() -> list[Row]:
    """The scorecard. Without the solver the frontiers give way to one `skipped` row."""
    card = Scorecard(PAPER)
    _liabilities(card)
    _retirement_at_65(card)
    given_portfolios(card)
    try:
        frontiers(card)
    except MissingSolverError as error:
        card.skipped("Tables 4-6: efficient frontiers", str(error))
    return card.rows


def _liabilities(card: Scorecard) -> None:
    from microsim.analysis.alm.run_valuation import value_run  # the calculator needs no engine

    groups = valuation()
    table = published_liabilities(groups)
    simulated = value_run(load_scenario(_LAW_OF_THE_TIME, {"run.agents": _AGENTS}), (_LAST_RECORDED_YEAR, groups.year))
    owed, funding = simulated.groups.set_index(["year", "status", "group"]), simulated.funding.set_index("year")
    for row in table.itertuples():
        item, agents = f"Liability: {row.status} {row.group}", owed["liability"][groups.year, row.status, row.group]
        if row.status == "active":
            card.compare(item, row.as_published, LIABILITY_TOLERANCE, cause=_unprinted(groups, row.group))
            item, error = f"{item}, twelve payments a year", f"{_MONTHLY} {_OWN_BASIS}"
            card.corrected(item, row.liability, LIABILITY_TOLERANCE, error=error, agents=agents)
        else:
            unprinted = "the share of the pension that is valued (8%), with a discount rate of 3% and inflation of 2%"
            card.fitted(
                item, row.liability, LIABILITY_TOLERANCE, fitted_input=unprinted, note=_OWN_BASIS, agents=agents
            )
    published, corrected = (funding_ratio(groups.assets_yuan, table[name]) for name in ("as_published", "liability"))
    card.compare("Funding ratio", published, LIABILITY_TOLERANCE, cause="It follows from the active liabilities.")
    card.corrected(
        "Funding ratio, twelve payments a year",
        corrected,
        LIABILITY_TOLERANCE,
        error=f"{_MONTHLY} This is no estimate of the true ratio: the paper's balances far exceed the recorded ones. "
        + _OWN_BASIS,
        agents=funding["funding_ratio"][groups.year],
    )
    balances = funding["balances"][_LAST_RECORDED_YEAR]
    papers_balances = sum(group.members * group.account_yuan for group in groups.active)
    card.compare(
        f"Recorded account balances, {_LAST_RECORDED_YEAR} (official, not in the paper)",
        balances,
        BALANCES_TOLERANCE,
        note=f"Computed by the agents, whose calibration gives it no weight; the official figure is unchecked. The "
        f"paper's method gives active members {papers_balances / 1e12:.1f} trillion a year later.",
        agents=balances,
    )


def _with_growth_from_35(group: ActiveGroup, usual: ActiveGroup, basis: Valuation) -> float:
    return active_liability(group, replace(basis, notional_rate=basis.account_growth(usual.retirement_age - 35)))


def _unprinted(basis: Valuation, name: str) -> str:
    group = next(group for group in basis.active if group.name == name)
    return (
        "The ages of 2016, the bond yields and the span of salary growth are not printed. With growth over the years "
        f"from 35 to retirement it is {_with_growth_from_35(group, group, basis) / MONTHS_PER_YEAR / 1e9:,.0f} billion."
    )


def _retirement_at_65(card: Scorecard) -> None:
    now = valuation()
    later = now.retiring_at(LATER_RETIREMENT_AGE)
    for before, after in zip(now.active, later.active, strict=True):
        card.compare(f"Retirement at 65: divisor of {after.name}", after.divisor_months, DIVISOR_TOLERANCE)
        # A ratio, because in the amount itself this gap and the gap in the starting level can cancel.
        card.compare(
            f"Retirement at 65: liability of active {after.name}, multiple of before",
            _with_growth_from_35(after, before, now) / _with_growth_from_35(before, before, now),
            LIABILITY_TOLERANCE,
            reading="salary growth is taken over the years from 35 to the old age, and kept at 65 (one of 7 tried)",
            cause="The ages of 2016 and the span of salary growth are not printed.",
        )
