"""Ask the five papers' questions of today's law. `measure_figures.py` calls this."""

from collections.abc import Iterator

import numpy as np
import pandas as pd

import microsim

Figures = Iterator[tuple[str, float | None]]
SEEDS = range(1, 9)
LIMITS = ("pre-2015", "post-2015", "social-security-fund", "none")


def at_once(male: int, female_cadre: int, female_worker: int) -> dict:
    """Return the changes that raise the retirement ages with no phasing in, as the papers do."""
    ages = {"male": male, "female_cadre": female_cadre, "female_worker": female_worker}
    return {"law.retirement.further": {"enabled": True, "starts": "2026-01", "step_months": 0, "final_age": ages}}


def run(changes: dict | None = None, scenario: str = "baseline") -> microsim.Results:
    return microsim.run(scenario, changes, distribution=False)


def debts() -> Figures:
    for label, changes in (
        ("", {}),
        ("_at_4", {"economy.fund_return": 0.04}),
        ("_at_5", {"economy.fund_return": 0.05}),
    ):
        results = run(changes)
        summary, gdp = results.summary, results.fund.set_index("year")["gdp"][2025]
        yield from (
            (name + label, summary[name]) for name in ("implicit_debt", "transition_debt", "unfunded_obligation")
        )
        yield f"unfunded_obligation_alone{label}", summary["without_subsidy"]["unfunded_obligation"]
    yield "gdp", gdp
    fund = run().fund.set_index("year").loc[2026:]
    yield "transition_cost_discounted", (fund["transition_cost"] / (1 + fund["fund_return"]).cumprod()).sum()


def zhao2017() -> Figures:
    runs = {"law": run(), "old": run(scenario="no-2025-reform"), "later": run(at_once(68, 63, 60))}
    runs["rich"] = run({"economy.fund_return": 0.08})
    for name, results in runs.items():
        yield f"depletion_{name}", results.summary["depletion_year"]
        yield f"depletion_alone_{name}", results.summary["without_subsidy"]["depletion_year"]
    law, later = (runs[name].fund.set_index("year") for name in ("law", "later"))
    cost, share = law["transition_cost"], law["transition_cost"] / law["gdp"]
    yield from {"cost_peak": cost.max(), "cost_peak_year": cost.idxmax(), "cost_2025": cost[2025]}.items()
    yield from {"cost_share_2025": share[2025], "cost_share_2050": share[2050]}.items()
    yield "transitional_peak_year", law["transitional_pensions"].idxmax()
    year = later["transition_cost"].idxmax()
    yield "cost_multiple_with_delay", later["transition_cost"][year] / cost[year]


def xu2017() -> Figures:
    cases = {"law": run(), "at_66": run(at_once(66, 66, 66)), "prices": run(at_once(66, 66, 66), "price-indexation")}
    yield from (
        (f"balance_{name}", each.summary["without_subsidy"]["actuarial_balance"]) for name, each in cases.items()
    )


def chen2020() -> Figures:
    def turns(seed: int, changes: dict | None = None) -> pd.Series:
        return microsim.compare("no-2025-reform", "baseline", changes=changes, seed=seed).headlines.iloc[1]

    by_seed, unindexed = pd.DataFrame(map(turns, SEEDS)), turns(1, {"law.indexation": 0})
    for sex in ("male", "female"):
        years = by_seed[f"{sex}_balance_turning_year"]
        yield from {f"turn_{sex}_first": years.min(), f"turn_{sex}_last": years.max()}.items()
        yield f"turn_{sex}_unindexed", unindexed[f"{sex}_balance_turning_year"]
        yield f"turn_{sex}_ledger_seeds", by_seed[f"{sex}_ledger_balance_turning_year"].notna().sum()


def yu2014() -> Figures:
    for label, options in (("", {}), ("_same_age", {"retirement_age": 63})):
        table = (
            microsim.annuity("baseline", **options).tables["entry_ages"].set_index(["sex", "occupation", "entry_age"])
        )
        for age in (18, 48):
            for sex in ("male", "female"):
                yield f"annuity_{sex}_{age}{label}", table["replacement_rate"][sex, "worker", age]
    yield from table.loc["male", "worker", 18].filter(like="change_per_point").items()


def zhao2021() -> Figures:
    answer = microsim.alm("baseline", years=[2025, 2040], limits=LIMITS, points=100)
    yield from ((f"funding_{row.year}", row.funding_ratio) for row in answer.tables["funding"].itertuples())
    later = microsim.alm(
        "no-2025-reform", "baseline", microsim.load_scenario(changes=at_once(65, 65, 65)), years=[2025]
    )
    old, law, at_65 = (
        later.tables["liabilities"].query("status == 'active'").groupby("scenario", sort=False)["liability"].sum()
    )
    yield from {"actives_rise_law": law / old - 1, "actives_rise_65": at_65 / old - 1}.items()
    table = answer.tables["frontiers"]
    actual = table.query("model == 'given'").iloc[0]
    yield from {"actual_return": actual["expected_return"], "multiple": actual["liability_over_assets"]}.items()
    for (limits, model), rows in table.query("model != 'given'").groupby(["limits", "model"]):
        risk = rows["asset_liability_volatility"]
        yield f"safest_{model}_{limits}", risk.iloc[0]
        if model == "asset_liability":
            yield f"return_{limits}", np.interp(actual["asset_liability_volatility"], risk, rows["expected_return"])


def papers_today() -> dict[str, pd.DataFrame]:
    figures = dict(pair for each in (debts, zhao2017, xu2017, chen2020, yu2014, zhao2021) for pair in each())
    return {"papers_today": pd.DataFrame({"figure": figures.keys(), "value": pd.to_numeric(list(figures.values()))})}
