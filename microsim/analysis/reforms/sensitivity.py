"""Measure how the headline figures move with each assumption, across the equally good fits, and with the seed."""

from operator import attrgetter
from typing import Any

import pandas as pd

from microsim.analysis.calibration.files import under_each_fit
from microsim.runs.headlines import WITHOUT_SUBSIDY, headline_row
from microsim.runs.results import Results
from microsim.runs.single_run import Progress, run
from microsim.scenario.dated import after_year
from microsim.scenario.keys import keys_with, leaf_fields, range_of
from microsim.scenario.loading import changed, with_run_options
from microsim.scenario.schema import Scenario

SEEDS = 12


def sensitivity(scenario: Scenario, threads: int | None = None, progress: Progress | None = None) -> pd.DataFrame:
    """Return a row for each run. `kind` is central, assumption, fit or seed; `case` names the key, fit or seed."""
    central = run(scenario, threads=threads, distribution=False)
    base = central.fund.set_index("year").loc[scenario.run.base_year]
    rule_values = {f"economy.{name}_gdp_share": base[name] / base["gdp"] for name in ("subsidy", "other_income")}
    cases: list[tuple[str, str, float, Scenario]] = []
    for key, traits in keys_with("sensitivity_step").items():
        for change in (-traits.sensitivity_step, traits.sensitivity_step):
            cases.append(("assumption", key, change, _moved(scenario, key, change, rule_values.get(key, 0.0))))
    for key, traits in keys_with("sensitivity_years").items():
        for years in (-traits.sensitivity_years, traits.sensitivity_years):
            cases.append(("assumption", f"{key} (years)", years, _redated(scenario, key, years)))
    cases += [("fit", str(number), 0.0, fit) for number, fit in enumerate(under_each_fit(scenario))]
    seeds = [(scenario.run.seed + further) % 2**32 for further in range(SEEDS)]
    cases += [("seed", str(seed), 0.0, with_run_options(scenario, seed=seed)) for seed in seeds]
    rows = [_row("central", scenario.name, 0.0, central)]
    for done, (kind, case, change, varied) in enumerate(cases, start=1):
        rows.append(_row(kind, case, change, run(varied, threads=threads, distribution=False)))
        if progress:
            progress(done, len(cases))
    return pd.DataFrame(rows).astype({"depletion_year": "Int64", "depletion_year_without_subsidy": "Int64"})


def _moved(scenario: Scenario, key: str, change: float, rule_value: float) -> Scenario:
    """Add `change` to a key, but stay within its range. Where the key is "rule", start from `rule_value`."""
    allowed, value = range_of(leaf_fields()[key]), attrgetter(key)(scenario)
    assert allowed

    def moved(number: float | str) -> float:
        return min(max((rule_value if isinstance(number, str) else number) + change, allowed.low), allowed.high)

    if isinstance(value, dict):
        future = after_year(value, scenario.run.base_year)
        return changed(scenario, {key: {date: moved(number) for date, number in future.items()}}, "sensitivity")
    return changed(scenario, {key: moved(value)}, "sensitivity")


def _redated(scenario: Scenario, key: str, years: int) -> Scenario:
    dated, end = attrgetter(key)(scenario), str(scenario.run.base_year + 1)
    (start, first), *later = dated.items()
    past = {f"{int(date[:4]) + years}{date[4:]}": value for date, value in later if date < end}
    kept = {date: value for date, value in past.items() if start < date < end}
    return changed(scenario, {key: {start: first} | kept | after_year(dated, scenario.run.base_year)}, "sensitivity")


def _row(kind: str, case: str, change: float, results: Results) -> dict[str, Any]:
    headlines, fund = headline_row(results.summary), results.fund.set_index("year")
    names = [name + suffix for suffix in ("", WITHOUT_SUBSIDY) for name in ("depletion_year", "actuarial_balance")]
    row = {"kind": kind, "case": case, "change": change} | {name: headlines[name] for name in names}
    return row | {"retirees_per_worker_2050": (fund["retirees"] / fund["workers"]).get(2050)}
