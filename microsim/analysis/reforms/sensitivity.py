"""How the headline figures move with each assumption, across the equally good fits, and with the seed."""

from collections.abc import Callable
from operator import attrgetter
from typing import Any

import pandas as pd

from microsim.analysis.calibration.files import under_each_fit
from microsim.runs.headlines import WITHOUT_SUBSIDY, headline_row
from microsim.runs.single_run import run
from microsim.scenario.dated import after_year
from microsim.scenario.layers import leaf_fields, range_of
from microsim.scenario.loading import changed, with_run_options
from microsim.scenario.schema import Scenario

# Each key is moved down and up by this much: dated keys after the base year, the others throughout.
STEPS = {
    "economy.wage_growth": 0.01,
    "economy.inflation": 0.01,
    "economy.fund_return": 0.01,
    "economy.gdp_extra_growth": 0.005,
    "economy.subsidy_gdp_share": 0.005,
    "economy.other_income_gdp_share": 0.001,
    "law.notional_wage_share": 0.25,
    "law.indexation_wage_share": 0.25,
    "law.indexation_flat_share": 0.3,
    "law.indexation_years_ratio": 0.5,
    "law.indexation_age_ratio": 0.125,
    "demography.fertility_shift": 0.3,
    "demography.mortality_scale": 0.15,
    "demography.insured_mortality_ratio": 0.1,
    "membership.coverage_gain": 0.08,
    "membership.coverage_half_life_years": 2,
    "membership.coverage_age_decline": 0.01,
    "membership.late_entry_pace": 0.1,
    "membership.highest_coverage": 0.02,
    "membership.entry_delay_years": 1,
    "membership.female_coverage_ratio": 0.1,
    "membership.older_female_coverage": 0.15,
    "membership.older_women_born_by": 10,
    "membership.flexible_share": 0.1,
    "membership.buy_in_half_life_years": 8,
    "membership.recent_years": 2,
    "careers.paying_chance": 0.08,
    "careers.declared_scale": 0.1,
    "careers.declared_trend_until": 3,
    "careers.full_declaring_share": 0.2,
    "careers.flexible_early_share": 0.3,
    "careers.short_delay_pull": 0.5,
    "careers.special_early_share": 0.05,
    "careers.keep_paying_share": 0.3,
    "history.local_rates_until": 2,
    "history.national_rate_from": 2,
    "history.public_transfer_years": 1,
    "history.joining_pay_link": 0.5,
    "history.opening_age_decline": 0.03,
    "history.direct_age_decline": 0.06,
    "history.public_age_decline": 0.02,
}
# The past dates of these keys are moved earlier and later by so many years.
DATE_STEPS = {"careers.paying_chance": 2, "membership.flexible_share": 3}
SEEDS = 12


def sensitivity(
    scenario: Scenario, threads: int | None = None, progress: Callable[[int, int], None] | None = None
) -> pd.DataFrame:
    """One row a run. `kind` is central, assumption, fit or seed; `case` is the key, or the fit's or seed's number."""
    central = run(scenario, threads=threads, distribution=False)
    fund = central.fund.set_index("year")
    base = fund.loc[scenario.run.base_year]
    held = {f"economy.{name}_gdp_share": base[name] / base["gdp"] for name in ("subsidy", "other_income")}
    cases: list[tuple[str, str, float, Scenario]] = [
        ("assumption", key, change, _moved(scenario, key, change, held.get(key, 0.0)))
        for key, step in STEPS.items()
        for change in (-step, step)
    ]
    cases += [
        ("assumption", f"{key} (years)", change, _redated(scenario, key, change))
        for key, step in DATE_STEPS.items()
        for change in (-step, step)
    ]
    cases += [("fit", str(number), 0.0, fit) for number, fit in enumerate(under_each_fit(scenario))]
    seeds = [(scenario.run.seed + further) % 2**32 for further in range(SEEDS)]
    cases += [("seed", str(seed), 0.0, with_run_options(scenario, seed=seed)) for seed in seeds]
    rows = [{"kind": "central", "case": scenario.name, "change": 0.0, **_headline(central.summary, fund)}]
    for done, (kind, case, change, varied) in enumerate(cases, start=1):
        results = run(varied, threads=threads, distribution=False)
        rows.append(
            {"kind": kind, "case": case, "change": change, **_headline(results.summary, results.fund.set_index("year"))}
        )
        if progress:
            progress(done, len(cases))
    return pd.DataFrame(rows).astype({"depletion_year": "Int64", "depletion_year_without_subsidy": "Int64"})


def _moved(scenario: Scenario, key: str, change: float, by_rule: float) -> Scenario:
    """A step stops at the end of the key's range."""
    allowed, value = range_of(leaf_fields()[key]), attrgetter(key)(scenario)
    assert allowed

    def moved(number: float | str) -> float:
        return min(max((by_rule if isinstance(number, str) else number) + change, allowed.low), allowed.high)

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


def _headline(summary: dict[str, Any], fund: pd.DataFrame) -> dict[str, Any]:
    row = headline_row(summary)
    names = [name + case for case in ("", WITHOUT_SUBSIDY) for name in ("depletion_year", "actuarial_balance")]
    return {name: row[name] for name in names} | {
        "retirees_per_worker_2050": (fund["retirees"] / fund["workers"]).get(2050)
    }
