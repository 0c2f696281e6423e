"""What the scheme owes each living member for service to date, at the end of a year.

Payments are discounted at the fund's return from the end of their year, when the reserve pays them. Mortality is by
sex, birth year and pay rank. The future is the scenario's, its later reforms included. Simplifications:

- Actives are valued by projected unit credit: today's service, index and account, with the pension base, rates and
  divisor of the planned retirement month. All are taken to reach the minimum period, and none to leave the scheme.
- What is not earned by the year (a flat-rate pension, care credits, the flat part of rises) accrues evenly.
- The sums in a rise depend on the mean pension. That is taken to follow the rises, except that each year a twentieth
  of it is renewed at a level that follows wages. Pensioners' mean service stays as it is, and the sum for the old is
  spread over all. With no pensioners yet, all rises are proportional.
- Cuts that automatic balancing has made stay; later ones are not foreseen.
- A minimum, a cap and a user's rules act on the pension of a whole career at today's index, and accrue evenly. They
  are followed year by year, without their effect on the mean pension or on the account.
- Left out: death grants and the second pillar.
- Direct pensioners of the middle cohort have no deemed years, so no transition debt.

For closed groups of pensioners, or of members who have stopped paying, the values are within 0.4% of the discounted
payments that the simulation goes on to make; with the baseline's sums in the rises, within 1.4%.
"""

from itertools import pairwise
from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from microsim.engine.totals import TOTAL_NAMES
from microsim.law.employee.award import is_plain
from microsim.measures.liabilities.kernel import RANK_STEPS, Outlook, mark_groups, value_rows
from microsim.model.rule_faults import check_rules
from microsim.support.runtime.threads import run_in_lanes
from microsim.support.timeline import FIRST_YEAR, YEARS
from microsim.support.vocabulary import MAX_AGE, Floats, Integers

if TYPE_CHECKING:
    from microsim.model.pension_model import PensionModel

_AHEAD = np.arange(1, MAX_AGE + 1)  # years after the valuation
_PAID_SHARE_OF_LAST_YEAR = 6.5 / 12  # on average, since the month of death is paid
_PARTS_PER_THREAD = 16  # the young take longer to value than the old
_YEARLY_TURNOVER = 0.05  # of pensioners: an assumption, for about twenty years in retirement


class Liabilities(NamedTuple):
    """Yuan for each person, unweighted."""

    accrued: Floats  # all three parts of the pension, with its rises
    transition: Floats  # the part of `accrued` that is owed for service before the accounts
    account: Floats  # the account pension for life, as awarded (rises fall to the pool), and what heirs get


def value_liabilities(model: "PensionModel", rows: Integers) -> Liabilities:
    """For these rows of `model.roster.people` at the end of `model.year`; zero for those not living."""
    roster = model.roster
    values = np.zeros((len(Liabilities._fields), len(rows)))
    group_of_row = np.zeros(len(roster.people.status), np.int8)
    rows = np.ascontiguousarray(rows, dtype=np.int64)
    if len(rows) and not 0 <= rows.min() <= rows.max() < len(group_of_row):
        raise IndexError("These are not rows of the model's roster.")
    mark_groups(roster.blocks, group_of_row)
    shared = (roster.people, model.resolved.tables, outlook_of(model), rows, group_of_row, values)
    parts = list(pairwise(np.linspace(0, len(rows), _PARTS_PER_THREAD * roster.threads + 1).astype(np.int64)))

    def value_lane(lane: int) -> None:
        for part in parts[lane :: roster.threads]:
            value_rows(*shared, *part)

    run_in_lanes(value_lane, roster.threads)
    check_rules(model.resolved.scenario, values)
    return Liabilities(*values)


def outlook_of(model: "PensionModel") -> Outlook:
    ahead = np.minimum(model.year - FIRST_YEAR + _AHEAD, len(YEARS) - 1)
    terms = model.resolved.terms[ahead, 0]  # those read here are the same for all occupations
    linked, flat = _rises(model, ahead)
    growth = _from(1, np.cumprod(1 + terms["notional_rate"]))
    retired_rate = terms["retired_notional_rate"]
    retired_growth = _from(1, np.cumprod(1 + retired_rate))
    drawn = _from(0, np.cumsum(12 * (1 + retired_rate / 2) / retired_growth[1:]))

    lived = 0.0 if model.resolved.scenario.run.timing == "yearly" else _PAID_SHARE_OF_LAST_YEAR
    alive, dying = _discounted_chances(model, ahead)
    paid = 12 * (alive - (1 - lived) * dying)
    growth_at_death, retired_growth_at_death, drawn_at_death = (
        path[:-1] + lived * np.diff(path) for path in (growth, retired_growth, drawn)
    )
    inherited = dying * terms["inherited_share"]
    retired_inherited = inherited * retired_growth_at_death
    yearly = (
        *(paid, paid * linked[1:], *(paid * yuan[1:] for yuan in flat.reshape(-1, flat.shape[-1]))),
        *(inherited * growth_at_death, retired_inherited, retired_inherited * drawn_at_death),
    )
    sums = np.zeros((*paid.shape[:-1], len(_AHEAD) + 1, len(yearly)))
    np.cumsum(np.stack(yearly, axis=-1), axis=-2, out=sums[..., 1:, :])
    return Outlook(
        year=model.year,
        award_scale=float(model.rises.award_scale),
        is_plain=all(is_plain(own) and not own.award_rule for own in model.resolved.tables.terms[ahead, 0]),
        linked=linked,
        flat=flat,
        yearly_rise=_year_by_year(linked, flat),
        growth=growth,
        retired_growth=retired_growth,
        drawn=drawn,
        years_lasted=np.searchsorted(drawn_at_death, np.arange(int(drawn[-1]) + 2) + 0.5),
        sums=sums,
    )


def _discounted_chances(model: "PensionModel", ahead: Integers) -> tuple[Floats, Floats]:
    """By [sex, age now, rank, year ahead]: of being alive at the start of that year, and of dying in it."""
    resolved = model.resolved
    ages = np.minimum(np.arange(MAX_AGE + 1)[:, None] + _AHEAD, MAX_AGE)
    lines = resolved.tables.mortality[ahead, :, ages].transpose(3, 2, 0, 1)[:, :, :, None]
    dies = np.minimum(lines[0] + lines[1] * np.linspace(0, 1, RANK_STEPS + 1)[:, None], 1)
    alive = np.ones(dies.shape)
    np.cumprod(1 - dies[..., :-1], axis=-1, out=alive[..., 1:])
    alive /= np.cumprod(1 + resolved.economy.fund_return[ahead])
    return alive, alive * dies


def _rises(model: "PensionModel", ahead: Integers) -> tuple[Floats, Floats]:
    """A pension of p today will be p * linked[year ahead] + sums[fund, kind, year ahead] for each unit of that kind."""
    resolved, totals, rises = model.resolved, model.totals[-1].copy(), model.rises
    wage, rise = resolved.economy.wage, resolved.terms["indexation"][ahead, 0]
    workers, retirees = (totals[:, TOTAL_NAMES.index(name)] for name in ("workers", "retirees"))
    totals[retirees == 0] = totals.sum(axis=0)  # a fund with no pensioners yet goes by the other's
    years = FIRST_YEAR + ahead
    in_sums = np.array([rises.rise_in_sums(*each) for each in zip(years, rise, strict=True)]) * retirees.any()
    linked = _from(1, np.cumprod(1 + rise - in_sums))
    turnover = _YEARLY_TURNOVER if workers.any() else 0.0
    mean_growth = [1.0]
    for yearly_rise, wage_growth in zip(rise[:-1], wage[ahead] / wage[model.year - FIRST_YEAR], strict=False):
        mean_growth.append((1 - turnover) * mean_growth[-1] * (1 + yearly_rise) + turnover * wage_growth)
    yuan = np.stack([rises.sums_per_unit_rise(year, totals, by_age=False) for year in years], axis=-1)[:, :2]
    added = np.cumsum(yuan * in_sums * mean_growth / linked[1:], axis=-1)
    return linked, linked * np.pad(added, ((0, 0), (0, 0), (1, 0)))


def _year_by_year(linked: Floats, flat: Floats) -> Floats:
    rises, growth = np.zeros((len(flat), len(linked), 3)), linked[1:] / linked[:-1]
    rises[:, 1:, 0], rises[:, 1:, 1:] = growth - 1, (flat[..., 1:] - flat[..., :-1] * growth).transpose(0, 2, 1)
    return rises


def _from(today: float, later: Floats) -> Floats:
    return np.concatenate([[today], later])
