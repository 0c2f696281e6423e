from collections import Counter
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

import microsim
from microsim import stochastic
from microsim.analysis.calibration.files import shipped_fits
from microsim.analysis.stochastic import future, spread
from microsim.analysis.stochastic.design import Design
from microsim.demography.projection import project_population
from microsim.files.writing.tables import read_result_table
from microsim.scenario.uncertainty_schema import PRACTICES, SOURCES, Uncertainty
from microsim.support.timeline import FIRST_YEAR

MEMBERS = Path(__file__).parents[2] / "samples" / "members.csv"
OFF = {f"uncertainty.{source}": False for source in SOURCES if source not in PRACTICES}
CALM = {f"uncertainty.{key}": 0 for key in Uncertainty.model_fields if key.endswith(("_shock", "_mean", "_drift"))}
PRACTICE_SHOCKS = tuple(
    f"{name}_shock" for name in ("coverage", "leniency", "declared", "paying", "indexation", "notional", "subsidy")
)


def only(*sources):
    return {f"uncertainty.{source}": source in sources for source in SOURCES}


@pytest.mark.parametrize(
    ("scenario", "changes", "until"),
    [
        ("baseline", OFF, 2060),
        ("automatic-balancing", only("demography", "economy", *PRACTICES) | CALM, 2040),
        ("baseline", OFF | {"law.employer_rate": {"2015": 0.1}}, 2030),
        ("baseline", OFF | {"membership.members_file": MEMBERS, "membership.entrants": True}, 2040),
        ("zhao2017", OFF, 2030),
    ],
)
def test_with_nothing_drawn_each_future_is_the_ordinary_run(scenario, changes, until):
    ordinary = microsim.run(scenario, changes, agents=2000, until=until)
    futures = stochastic(scenario, changes, runs=2, agents=2000, until=until, workers=1)
    for column in (*spread.QUANTILES, "central"):
        table = futures.fan.pivot(index="year", columns="series", values=column).reset_index()
        assert np.array_equal(table[ordinary.fund.columns], ordinary.fund, equal_nan=True)
    assert (futures.runs["actuarial_balance"] == ordinary.summary["actuarial_balance"]).all()
    whole = ordinary.distribution.query("sex == occupation == cohort == quintile == age_group == 'all'")
    gap = whole.query("measure == 'pension_gender_gap' and year == @until and birth_decade == 'all'")["value"]
    assert futures.runs[f"pension_gender_gap_{until}"][1] == pytest.approx(gap.item())
    returns = whole.query("measure == 'internal_rate_of_return' and birth_decade != 'all'")
    own = futures.runs.filter(like=future.COHORT_RETURN).iloc[1]
    assert own.to_numpy() == pytest.approx(returns["value"].to_numpy())


@pytest.mark.parametrize(
    ("source", "moved", "unmoved"),
    [
        ("sampling", ["retirees"], ["population", "average_wage"]),
        ("calibration", ["contributions"], ["population", "average_wage"]),
        ("demography", ["population", "deaths"], ["average_wage", "fund_return"]),
        ("economy", ["average_wage", "price_level", "fund_return"], ["population", "retirees"]),
    ],
)
def test_each_source_moves_its_own_series_and_takes_all_the_variance(source, moved, unmoved):
    futures = stochastic(changes=only(source), runs=4, agents=5000, until=2030, workers=1)
    fan = futures.fan.set_index(["year", "series"])
    widths = fan["p90"] - fan["p10"]
    assert (widths[2030][moved] > 0).all()
    assert (widths[2030][unmoved] == 0).all()
    assert (widths[2025].max() == 0) == (source in ("demography", "economy"))
    shares = futures.variance.query("measure == 'actuarial_balance'").set_index("source")["share"]
    assert shares.to_dict() == {name: float(name == source) for name in SOURCES}


@pytest.mark.parametrize(
    ("source", "moved", "unmoved"),
    [
        ("coverage", ["workers", "retirees"], ["population", "subsidy"]),
        ("compliance", ["contributors", "share_at_floor"], ["entrants", "average_wage"]),
        ("indexation", ["mean_pension"], ["contributions", "account_reserve"]),
        ("notional_rate", ["account_reserve"], ["contributions", "retirees"]),
        ("subsidy", ["enterprise_subsidy", "public_subsidy"], ["other_income", "expenditure"]),
    ],
)
def test_each_practice_moves_its_own_series_and_takes_all_the_variance(source, moved, unmoved):
    own = {key: value for key, value in CALM.items() if not key.endswith(PRACTICE_SHOCKS)}
    futures = stochastic(changes=only(source, PRACTICES[source]) | own, runs=4, agents=5000, until=2030, workers=1)
    fan = futures.fan.set_index(["year", "series"])
    widths = fan["p90"] - fan["p10"]
    assert (widths[2030][moved] > 0).all()
    assert (widths[2030][unmoved] == 0).all()
    assert widths[2025].max() == 0
    shares = futures.variance.query("measure == 'actuarial_balance'").set_index("source")["share"]
    assert shares[source] == 1


def test_a_future_does_not_depend_on_how_many_there_are(reference_folder, small):
    few, more = stochastic(runs=2, **small).runs, read_result_table(reference_folder / "runs.csv")
    for name in ("fit", "seed", "actuarial_balance", "population_2030", "mean_wage_growth"):
        assert few[name].tolist() == more[name][:2].tolist()
        assert more[name].is_unique
    assert stochastic(runs=1, seed=2, **small).runs["mean_wage_growth"][0] not in set(more["mean_wage_growth"])


def test_the_fan_is_the_quantiles_of_the_futures_however_few_columns_are_read(reference_folder, small, monkeypatch):
    monkeypatch.setattr(spread, "CELLS_AT_ONCE", 100)
    futures = stochastic(runs=6, variance_pairs=2, checkpoint=reference_folder, **small)
    pd.testing.assert_frame_equal(futures.fan, read_result_table(reference_folder / "fan.csv"), check_exact=True)
    ordered, last = sorted(futures.runs["population_2030"]), futures.fan.query("series == 'population'").iloc[-1]
    assert last[["p10", "p50"]].tolist() == pytest.approx([sum(ordered[:2]) / 2, sum(ordered[2:4]) / 2], rel=1e-12)


def test_every_fit_has_its_turn_and_each_history_is_simulated_once(monkeypatch):
    design, fits = Design([microsim.load_scenario()]), len(shipped_fits())
    assert Counter(design.fit(design.future(number + 1)) for number in range(3 * fits)) == dict.fromkeys(range(fits), 3)
    histories = {design.history_key(0, design.future(number + 1)) for number in range(200)}
    assert len(histories) == len({seed for _, _, seed in histories}) <= 48
    made, model = [], future.PensionModel
    monkeypatch.setattr(future, "PensionModel", lambda *given, **named: made.append(1) or model(*given, **named))
    stochastic(changes=only("economy"), runs=4, agents=1000, until=2026, workers=1)
    assert len(made) == 1


@pytest.mark.parametrize("change", [{"law.employer_rate": 0.2}, {"careers.paying_chance": 0.95}])
def test_a_reform_meets_the_same_futures_and_the_same_past(change, small):
    futures = stochastic(microsim.load_scenario(changes=change), against="baseline", runs=2, workers=1, **small)
    gaps = futures.difference_fan.set_index(["year", "series"]).sort_index().fillna(0)
    assert not gaps.loc[:2025].any(axis=None)
    assert not gaps.loc[2030].loc[["population", "average_wage", "fund_return"]].any(axis=None)
    assert gaps.loc[(2030, "contributions"), "p2_5"] > 0
    row, runs = futures.differences.set_index("measure").loc["actuarial_balance"], futures.runs
    assert row["p50"] == pytest.approx((runs["actuarial_balance"] - runs["against_actuarial_balance"]).mean())
    assert row["share_higher"] == 1


def test_the_80_percent_population_interval_is_as_wide_as_the_uns(shared, monkeypatch):
    """This uses the same draws that futures 1 to 500 get."""
    design, years = Design([microsim.load_scenario()]), np.array([2050, 2100])
    monkeypatch.setattr(future, "resolve", lambda scenario, opening, shocks, rates: project_population(*rates))
    tasks = (design.task(0, design.future(number + 1)._replace(economy=0), "") for number in range(500))
    totals = [future._resolved(task, FIRST_YEAR).persons[years - FIRST_YEAR].sum(axis=(1, 2)) for task in tasks]
    un = pd.read_csv(shared / "reference" / "wpp2024_china_indicators.csv").set_index(["measure", "variant", "year"])
    low, high = (1000 * un["value"]["population_thousands"][variant][years] for variant in ("p10", "p90"))
    assert np.ptp(np.quantile(totals, [0.1, 0.9], axis=0), axis=0) == pytest.approx((high - low).to_numpy(), rel=0.3)
