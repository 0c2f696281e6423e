"""Run several scenarios on the same lives, to find the change in the fund, and who gains and who loses."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import Any, NamedTuple

import pandas as pd

from microsim.analysis.reforms.accounts import account_changes, turning_years
from microsim.analysis.reforms.comparison import Comparison
from microsim.analysis.reforms.groupings import Grouping, group_columns
from microsim.analysis.reforms.indirect_effects import Averages, yardstick
from microsim.analysis.reforms.winners import (
    LIFE_COLUMNS,
    OWN_GROUP,
    net_benefits,
    own_groups_table,
    paired,
    winners_table,
)
from microsim.measures.microdata.request import ExportRequest
from microsim.model.behaviour import Behaviours, behaviour_of_each
from microsim.model.memory import check_unsharded
from microsim.model.pension_model import PensionModel
from microsim.model.worker import Worker
from microsim.runs.headlines import WITHOUT_SUBSIDY, headline_row, headline_table
from microsim.runs.provenance import rerun_notes
from microsim.runs.results import Results
from microsim.runs.same_lives import changed_keys, check_projects, check_same_lives, distinct_names
from microsim.runs.single_run import run_loaded
from microsim.runs.stepping import Progress
from microsim.scenario.loading import BASELINE, ScenarioSource, scenario_to_run
from microsim.scenario.schema import Scenario

# A member's lifetime values cannot differ until one of these columns of the fund table does.
_FELT_BY_MEMBERS = ["workers", "retirees", "contributions", "expenditure", "account_reserve", "price_level"]
YARDSTICKS = {"same_prices": "price_level", "same_wages": "average_wage", "same_fund_return": "fund_return"}


def compare(
    first: ScenarioSource,
    *others: ScenarioSource,
    changes: Mapping[str, Any] | None = None,
    by: Grouping | Sequence[Grouping] = (),
    behaviour: Behaviours = None,
    agents: int | None = None,
    seed: int | None = None,
    until: int | None = None,
    threads: int | None = None,
    progress: Progress | None = None,
) -> Comparison:
    """Compare each of `others` with `first`, or `first` alone with the baseline. `changes` apply to them all.

    `by` also splits the winners by groups of your own, such as ["birth_year=1975-1985", "sex", "quintile"].
    `behaviour` is one `Worker` subclass for all the scenarios, or a list with a subclass or None for each.
    """
    sources = (first, *others) if others else (BASELINE, first)
    scenarios = [scenario_to_run(each, changes, agents=agents, seed=seed, until=until) for each in sources]
    for scenario in scenarios:
        check_unsharded(scenario)
        check_same_lives(scenarios[0], scenario)
    check_projects(scenarios[0])
    kinds, groupings = behaviour_of_each(behaviour, len(sources)), [by] if isinstance(by, str) or callable(by) else by
    runs: dict[str, Results] = {}
    funds, headlines, winners, groups, accounts = [], [], [], [], []

    def overall_progress(done: int, total: int) -> None:
        if progress:
            progress(len(runs) * total + done, len(scenarios) * total)

    for name, source, scenario, kind in zip(distinct_names(scenarios), sources, scenarios, kinds, strict=True):
        own = _run_scenario(scenario, kind, threads, notes=rerun_notes(source), by=groupings, progress=overall_progress)
        runs[name] = own.results
        if len(runs) == 1:
            reference = own
            order = {name: labels.cat.categories for name, labels in own.groups.items()}
        differs_from = _first_difference(reference.results.fund, own.results.fund)
        by_sex = account_changes(reference.results.fund, own.results.fund)
        turning = turning_years(by_sex)
        headlines.append({"scenario": name, **_headline(reference, own), "differs_from": differs_from, **turning})
        if len(runs) > 1:
            accounts.append(_named(name, by_sex))
            from_year = differs_from or scenario.run.base_year + 1
            lives = paired(reference.lives, _with_averages_held(reference, own, threads))
            funds.append(_named(name, _fund_changes(reference.results.fund, own.results.fund)))
            winners.append(_named(name, winners_table(lives, from_year)))
            if order:
                groups.append(_named(name, own_groups_table(lives, from_year, order)))
    table = headline_table(headlines).astype(dict.fromkeys(["differs_from", *turning], "Int64"))
    for balance in ("actuarial_balance", f"actuarial_balance{WITHOUT_SUBSIDY}"):
        table.insert(table.columns.get_loc(balance) + 1, f"{balance}_change", table[balance] - table[balance][0])
    fund, by_usual_groups, by_sex = (pd.concat(each, ignore_index=True) for each in (funds, winners, accounts))
    by_own_groups = pd.concat(groups, ignore_index=True) if groups else None
    return Comparison(fund, table, by_usual_groups, runs, by_own_groups, tuple(order), by_sex)


class _ScenarioRun(NamedTuple):
    results: Results
    behaviour: type[Worker] | None
    lives: pd.DataFrame
    groups: pd.DataFrame
    averages: Averages


def _run_scenario(
    scenario: Scenario,
    behaviour: type[Worker] | None,
    threads: int | None,
    held: Averages | None = None,
    notes: Sequence[str] = (),
    by: Sequence[Grouping] = (),
    progress: Progress | None = None,
) -> _ScenarioRun:
    averages = []

    def at_opening(model: PensionModel) -> None:
        averages.append(Averages.of(model))
        if held:
            held.hold_in(model)

    request = ExportRequest.checked(["persons"], "parquet", None)
    results = run_loaded(
        scenario,
        request,
        threads=threads,
        behaviour=behaviour,
        distribution=False,
        notes=notes,
        at_opening=at_opening,
        progress=progress,
    )
    groups = group_columns(persons := results.exports["persons"], by)
    lives = persons[list(LIFE_COLUMNS)].join(groups.add_prefix(OWN_GROUP))
    # The export is dropped, so that only a few sets of lives are held at a time.
    return _ScenarioRun(replace(results, exports={}), behaviour, lives, groups, averages[0])


def _with_averages_held(reference: _ScenarioRun, own: _ScenarioRun, threads: int | None) -> pd.DataFrame:
    """Return the scenario's lives, with the net benefits that each would get if the scheme's averages did not move."""
    scenario = own.results.scenario
    benchmark = yardstick(reference.results.scenario, scenario)
    alike = (run for run in (own, reference) if run.behaviour is reference.behaviour)
    known = (run.averages for run in alike if not changed_keys(benchmark, run.results.scenario))
    averages = next(known, None) or _run_scenario(benchmark, reference.behaviour, threads).averages
    held = own if averages.equal(own.averages) else _run_scenario(scenario, own.behaviour, threads, averages)
    return own.lives.assign(held_net_benefits=net_benefits(held.lives))


def _first_difference(reference: pd.DataFrame, fund: pd.DataFrame) -> int | None:
    years = fund["year"][(fund[_FELT_BY_MEMBERS] != reference[_FELT_BY_MEMBERS]).any(axis=1)]
    return int(years.iloc[0]) if len(years) else None


def _headline(reference: _ScenarioRun, own: _ScenarioRun) -> dict[str, Any]:
    usual, results = reference.results, own.results
    keys = changed_keys(usual.scenario, results.scenario)
    if own.behaviour is not reference.behaviour:
        keys = [*keys, "behaviour"]
    return {
        **headline_row(results.summary),
        **{flag: results.fund[series].equals(usual.fund[series]) for flag, series in YARDSTICKS.items()},
        "changed_keys": " ".join(keys),
    }


def _fund_changes(reference: pd.DataFrame, fund: pd.DataFrame) -> pd.DataFrame:
    table = reference.melt("year", var_name="series", value_name="reference")
    table["value"] = fund.melt("year")["value"]
    table["change"] = table["value"] - table["reference"]
    return table.dropna(subset=["reference", "value"], how="all")


def _named(name: str, table: pd.DataFrame) -> pd.DataFrame:
    return table.assign(scenario=name)[["scenario", *table.columns]]
