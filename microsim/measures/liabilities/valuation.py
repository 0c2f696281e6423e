"""Value what the scheme owes each living member for service to date, at the end of a year.

Payments are discounted at the fund's return from the end of their year, when the reserve pays them. Mortality is by
sex, birth year and pay rank. The future is the scenario's, its later reforms included. Simplifications:

- Actives are valued by projected unit credit: today's service, index and account, with the pension base, rates and
  divisor of the planned retirement month. All are taken to reach the minimum period, and none to leave the scheme.
- What is not earned by the year (a flat-rate pension, care credits, the flat part of rises) accrues evenly.
- The fixed sums in a rise depend on the mean pension. That mean is taken to follow the rises, except that each year a
  twentieth of pensioners are replaced by new ones whose pensions follow wages. Mean service stays as it is, and the
  extra sum for the old is spread over all. With no pensioners yet, all rises are proportional.
- Cuts that automatic balancing has made stay; later ones are not foreseen.
- A minimum, a cap and a user's rules act on the pension of a whole career at today's index, and accrue evenly. They
  are followed year by year, without their effect on the mean pension or on the account.
- Left out: death grants and the second pillar.
- Direct pensioners of the middle cohort have no deemed years, so no transition debt.

For closed groups of pensioners, or of members who have stopped paying, the values are within 0.4% of the discounted
payments that the simulation goes on to make; with the baseline's sums in the rises, within 1.4%.
"""

from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from microsim.law.employee.in_payment import has_plain_rises
from microsim.measures.liabilities.kernel import RANK_STEPS, Outlook, value_members
from microsim.schemes.employee.indexation import rise_in_sums, sums_per_unit_rise
from microsim.schemes.employee.rule_faults import check_rules
from microsim.support.groups import FUNDS
from microsim.support.timeline import FIRST_YEAR, YEARS
from microsim.support.vocabulary import MAX_AGE, Floats, Integers

if TYPE_CHECKING:
    from microsim.model.pension_model import PensionModel

_AHEAD = np.arange(1, MAX_AGE + 1)  # years after the valuation
_PAID_SHARE_OF_LAST_YEAR = 6.5 / 12  # on average, since the month of death is paid
_YEARLY_TURNOVER = 0.05  # the share of pensioners replaced each year; assumed, from twenty years in retirement


class Liabilities(NamedTuple):
    """Yuan for each agent, not weighted."""

    accrued: Floats  # all three parts of the pension, with its rises
    transition: Floats  # the part of `accrued` that is owed for service before the accounts
    account: Floats  # the account pension for life, as awarded (rises fall to the pool), and what heirs get


def value_liabilities(model: "PensionModel", rows: Integers) -> Liabilities:
    """Value the members in these rows at the end of `model.year`. Anyone who has died or left is owed nothing."""
    records, terms = model.employee.records, model.employee.terms
    if len(rows) and not 0 <= np.min(rows) <= np.max(rows) < len(records.status):
        raise IndexError("These are not rows of the model's population.")
    values, outlook = np.zeros((len(Liabilities._fields), len(records.status))), outlook_of(model)
    model.population.in_threads(lambda blocks: value_members(blocks, records, terms, outlook, values))
    check_rules(model.resolved.scenario, values[:, rows])
    return Liabilities(*values[:, rows])


def outlook_of(model: "PensionModel") -> Outlook:
    ahead = np.minimum(model.year - FIRST_YEAR + _AHEAD, len(YEARS) - 1)
    laws = model.employee.terms.laws[0, ahead]  # the fields read here are the same for all occupations
    linked, flat = _rises(model, ahead)
    growth = _starting_with(1, np.cumprod(1 + laws["notional_rate"]))
    retired_rate = laws["retired_notional_rate"]
    retired_growth = _starting_with(1, np.cumprod(1 + retired_rate))
    drawn = _starting_with(0, np.cumsum(12 * (1 + retired_rate / 2) / retired_growth[1:]))

    lived = 0.0 if model.resolved.scenario.run.timing == "yearly" else _PAID_SHARE_OF_LAST_YEAR
    alive, dying = _discounted_chances(model, ahead)
    paid = 12 * (alive - (1 - lived) * dying)
    growth_at_death, retired_growth_at_death, drawn_at_death = (
        path[:-1] + lived * np.diff(path) for path in (growth, retired_growth, drawn)
    )
    inherited = dying * laws["inherited_share"]
    retired_inherited = inherited * retired_growth_at_death
    yearly = (
        *(paid, paid * linked[1:], *(paid * yuan[1:] for yuan in flat.reshape(-1, flat.shape[-1]))),
        *(inherited * growth_at_death, retired_inherited, retired_inherited * drawn_at_death),
    )
    sums = np.zeros((*paid.shape[:-1], len(_AHEAD) + 1, len(yearly)))
    np.cumsum(np.stack(yearly, axis=-1), axis=-2, out=sums[..., 1:, :])
    return Outlook(
        year=model.year,
        award_scale=model.employee.award_scale,
        is_plain=all(has_plain_rises(law) and not law.award_rule for law in laws),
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
    """Return the discounted chances of starting a year alive and of dying in it, by [sex, age, rank, year ahead]."""
    resolved = model.resolved
    ages = np.minimum(np.arange(MAX_AGE + 1)[:, None] + _AHEAD, MAX_AGE)
    lines = resolved.lives.mortality[ahead, :, ages].transpose(3, 2, 0, 1)[:, :, :, None]
    dies = np.minimum(lines[0] + lines[1] * np.linspace(0, 1, RANK_STEPS + 1)[:, None], 1)
    alive = np.ones(dies.shape)
    np.cumprod(1 - dies[..., :-1], axis=-1, out=alive[..., 1:])
    alive /= np.cumprod(1 + resolved.economy.fund_return[ahead])
    return alive, alive * dies


def _rises(model: "PensionModel", ahead: Integers) -> tuple[Floats, Floats]:
    """Return `Outlook.linked` and `Outlook.flat`. A pension of p today will be p * linked, plus the flat sums."""
    laws, wage = model.employee.terms.laws[0, ahead], model.resolved.economy.wage
    totals = model.employee.last_totals.copy()
    rise, has_workers, has_retirees = laws["indexation"], totals["workers"].any(), totals["retirees"].any()
    by_fund = totals.view(np.float64).reshape(len(FUNDS), -1)
    by_fund[totals["retirees"] == 0] = by_fund.sum(axis=0)  # a fund with no pensioners yet goes by the other's
    in_sums = rise_in_sums(laws, rise) * has_retirees
    linked = _starting_with(1, np.cumprod(1 + rise - in_sums))
    turnover = _YEARLY_TURNOVER if has_workers else 0.0
    mean_growth = [1.0]
    for yearly_rise, wage_growth in zip(rise[:-1], wage[ahead] / wage[model.year - FIRST_YEAR], strict=False):
        mean_growth.append((1 - turnover) * mean_growth[-1] * (1 + yearly_rise) + turnover * wage_growth)
    yuan = np.stack([sums_per_unit_rise(law, totals, by_age=False) for law in laws], axis=-1)[:, :2]
    added = np.cumsum(yuan * in_sums * mean_growth / linked[1:], axis=-1)
    return linked, linked * np.pad(added, ((0, 0), (0, 0), (1, 0)))


def _year_by_year(linked: Floats, flat: Floats) -> Floats:
    rises, growth = np.zeros((len(flat), len(linked), 3)), linked[1:] / linked[:-1]
    rises[:, 1:, 0], rises[:, 1:, 1:] = growth - 1, (flat[..., 1:] - flat[..., :-1] * growth).transpose(0, 2, 1)
    return rises


def _starting_with(today: float, later: Floats) -> Floats:
    return np.concatenate([[today], later])
