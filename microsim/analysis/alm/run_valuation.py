"""The liability of the individual accounts and the funding ratio, valued person by person in the course of a run."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass

import numpy as np
import pandas as pd

from microsim.law.employee.retirement import retirement_category
from microsim.measures.fund.flows import ratio
from microsim.measures.fund.reserve import project_reserves
from microsim.measures.liabilities.valuation import value_liabilities
from microsim.model.pension_model import PensionModel
from microsim.scenario.schema import Scenario
from microsim.schemes.employee.columns import (
    RETIRED,
    is_member,
)
from microsim.support.errors import InputError
from microsim.support.groups import (
    GROUP_OCCUPATION,
    GROUP_SEX,
)
from microsim.support.timeline import FIRST_YEAR

GROUP_NAMES = ("men", "female cadres", "female workers")
STATUS_NAMES = ("active", "retired")
_AMOUNTS = ("balances", "liability", "accrued_pensions", "transition_debt")  # accrued pensions are the implicit debt
_DEFAULT_STEP_YEARS = 5


@dataclass(frozen=True)
class RunValuation:
    """Persons and nominal yuan at the end of each year valued."""

    groups: pd.DataFrame  # a row for each year, status and group
    funding: pd.DataFrame  # a row for each year: the groups' totals, the reserve and the funding ratios
    notes: tuple[str, ...]


def value_run(
    scenario: Scenario,
    years: Iterable[int] = (),
    threads: int | None = None,
    progress: Callable[[int, int], None] | None = None,
) -> RunValuation:
    """Simulate as far as the last of `years`. By default they are the base year, every fifth year, and the last."""
    model = PensionModel(scenario, threads=threads, lifetimes=False)
    opening_year, wanted = model.year, sorted(set(years)) or _default_years(scenario)
    if outside := [year for year in wanted if not opening_year <= year <= scenario.run.until]:
        raise InputError(
            f"--year {outside[0]}: {scenario.name} runs from the end of {opening_year} to {scenario.run.until}."
        )
    tables = []
    for year in wanted:
        while model.year < year:
            model.step()
            if progress:
                progress(model.year - opening_year, wanted[-1] - opening_year)
        tables.append(_groups(model))
    groups = pd.concat(tables, ignore_index=True)
    notes = (*model.membership.notes, *model.resolved.notes)
    funding = _funding(groups, model, opening_year)
    model.release()
    return RunValuation(groups.assign(implicit_debt=groups["accrued_pensions"]), funding, notes)


def _default_years(scenario: Scenario) -> list[int]:
    until = scenario.run.until
    first = min(scenario.run.base_year, until)
    return sorted({first, until, *(year for year in range(first, until) if year % _DEFAULT_STEP_YEARS == 0)})


def _groups(model: PensionModel) -> pd.DataFrame:
    """Sum the members by status and group. Women count as cadres or workers by the retirement table that applies."""
    law = model.resolved.scenario.law.retirement
    named_group = np.array([retirement_category(law, *own) for own in zip(GROUP_SEX, GROUP_OCCUPATION, strict=True)])
    records, rows = model.employee.records, model.population.rows()
    rows = rows[is_member(records.status[rows])]
    cell = named_group[model.population.groups(rows)] + len(GROUP_NAMES) * (records.status[rows] == RETIRED)
    owed, weight = value_liabilities(model, rows), model.population.weights(rows)
    amounts = dict(zip(_AMOUNTS, (records.account[rows], owed.account, owed.accrued, owed.transition), strict=True))
    index = pd.MultiIndex.from_product([[model.year], STATUS_NAMES, GROUP_NAMES], names=["year", "status", "group"])
    sums = {name: np.bincount(cell, weight * each, len(index)) for name, each in ({"members": 1} | amounts).items()}
    return pd.DataFrame({"agents": np.bincount(cell, minlength=len(index)), **sums}, index).reset_index()


def _funding(groups: pd.DataFrame, model: PensionModel, opening_year: int) -> pd.DataFrame:
    resolved = model.resolved
    reserve = project_reserves(np.arange(opening_year, model.year + 1), model.totals, model.reference_totals, resolved)
    funding = groups.groupby("year", as_index=False)[list(_AMOUNTS)].sum()
    years = funding["year"].to_numpy()
    known = resolved.scenario.is_national | (years >= resolved.scenario.run.base_year)
    for suffix, balance in (("", reserve.balance), ("_without_subsidy", reserve.without_subsidy)):
        funding[f"reserve{suffix}"] = assets = np.where(known, balance.sum(axis=0)[years - opening_year], np.nan)
        funding[f"funding_ratio{suffix}"] = ratio(assets, funding["liability"].to_numpy())
    prices = resolved.economy.price_level[years - FIRST_YEAR]
    return funding.assign(price_level=prices, implicit_debt=funding["accrued_pensions"])
