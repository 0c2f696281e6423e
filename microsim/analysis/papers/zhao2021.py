"""Score Zhao and Sutcliffe (2021): the individual accounts' liabilities, and portfolios that allow for them.

The `agents` column values a national run at the end of 2016, on the run's own balances, mortality and rates. It is a
second opinion, and is not expected to match.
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
BALANCES_TOLERANCE = Tolerance(relative=0.1)  # the official figure may or may not cover the public sector

_LAW_OF_THE_TIME, _AGENTS = "no-2025-reform", 100_000
_LAST_RECORDED_YEAR = 2015
_OWN_BASIS = (
    "The agents' figure is an independent valuation, not a check: the national run's own balances and mortality, "
    "with level account pensions and what heirs get."
)
_MONTHLY = "Equation 1a divides by a divisor in months and values the result as a yearly pension."


def replicate() -> list[Row]:
    """Return the scorecard. If the solver is not installed, one `skipped` row replaces the frontiers."""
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
    from microsim.analysis.alm.run_valuation import value_run  # imported late, because it loads the engine

    groups = valuation()
    table = published_liabilities(groups)
    simulated = value_run(load_scenario(_LAW_OF_THE_TIME, {"run.agents": _AGENTS}), (_LAST_RECORDED_YEAR, groups.year))
    owed, funding = simulated.groups.set_index(["year", "status", "group"]), simulated.funding.set_index("year")
    for row in table.itertuples():
        item, agents = f"Liability: {row.status} {row.group}", owed["liability"][groups.year, row.status, row.group]
        if row.status == "active":
            card.compare(item, row.as_published, LIABILITY_TOLERANCE, cause=_unprinted_inputs_note(groups, row.group))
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


def _unprinted_inputs_note(basis: Valuation, name: str) -> str:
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
        # Compare the ratio: in the amount, an error in the reform's effect could cancel one in the starting level.
        card.compare(
            f"Retirement at 65: liability of active {after.name}, multiple of before",
            _with_growth_from_35(after, before, now) / _with_growth_from_35(before, before, now),
            LIABILITY_TOLERANCE,
            reading="salary growth is taken over the years from 35 to the old age, and kept at 65 (one of 7 tried)",
            cause="The ages of 2016 and the span of salary growth are not printed.",
        )
