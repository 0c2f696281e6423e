"""Simulate each province as a run of its own, in parallel processes."""

from collections.abc import Sequence
from dataclasses import replace
from typing import Any, NamedTuple, get_args

import pandas as pd

from microsim.measures.fund.ledgers import fund_and_summary
from microsim.model.memory import bytes_needed, check_unsharded
from microsim.model.pension_model import PensionModel
from microsim.runs.parallel.pool import finished_tasks
from microsim.runs.stepping import Progress
from microsim.scenario.keys import with_values
from microsim.scenario.layers import named_files
from microsim.scenario.province_schema import SubsidyBy
from microsim.scenario.schema import DEFAULT_AGENTS, Scenario
from microsim.support.errors import InputError

AGENTS_PER_PROVINCE = 50_000
_SECONDS_PER_AGENT = 1e-5


class ProvinceRun(NamedTuple):
    fund: pd.DataFrame  # by year
    summary: dict[str, Any]
    depletion_by_rule: dict[str, int | None]  # the depletion year under each value of `province.subsidy_by`
    notes: tuple[str, ...]


def check_can_split(scenario: Scenario) -> None:
    """Refuse a scenario that cannot be run province by province."""
    check_unsharded(scenario)
    causes = {
        "membership: a file of members has no provinces.": not scenario.is_national,
        "province.name: this runs every province. For one, use `microsim run --province`.": scenario.province.name,
        "economy.opening_reserve: each province starts from its own.": scenario.economy.opening_reserve is not None,
    }
    for cause, holds in causes.items():
        if holds:
            raise InputError(f"{scenario.name}: {cause}")


def with_province_keys(scenario: Scenario, **keys: Any) -> Scenario:
    """Set keys of `[province]` without checking them, which is quicker than loading the scenario again."""
    return with_values(scenario, {f"province.{key}": value for key, value in keys.items()})


def run_all(
    scenarios: Sequence[Scenario],
    scheduler: str | None = None,
    workers: int | None = None,
    progress: Progress | None = None,
) -> list[ProvinceRun]:
    agents, finished = max(each.run.agents or DEFAULT_AGENTS for each in scenarios), {}
    with finished_tasks(
        run_province,
        scenarios,
        scheduler=scheduler,
        workers=workers,
        task_seconds=0.2 + agents * _SECONDS_PER_AGENT,
        task_bytes=bytes_needed(agents),
        files=named_files(scenarios[0]),
    ) as results:
        for position, own in results:
            finished[position] = own
            if progress:
                progress(len(finished), len(scenarios))
    return [finished[position] for position in range(len(scenarios))]


def run_province(scenario: Scenario) -> ProvinceRun:
    model = PensionModel(scenario, threads=1, lifetimes=False)
    model.run_to(scenario.run.until)
    totals, resolved = (model.totals, model.reference_totals), model.resolved
    model.release()
    cases = {rule: with_province_keys(scenario, subsidy_by=rule) for rule in get_args(SubsidyBy)}
    by_rule = {rule: fund_and_summary(*totals, replace(resolved, scenario=case)) for rule, case in cases.items()}
    fund, summary = by_rule[scenario.province.subsidy_by]
    depletion = {rule: own["depletion_year"] for rule, (_, own) in by_rule.items()}
    return ProvinceRun(fund.set_index("year"), summary, depletion, resolved.notes)
