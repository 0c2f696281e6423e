import pickle

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

import microsim
from microsim.measures.distribution.headlines import pension_gender_gap, returns_by_birth_decade
from microsim.measures.distribution.histograms import PENSION_BITS, PERCENTILES, bin_count, bin_of, percentiles_and_gini
from microsim.measures.distribution.observer import Observer
from microsim.measures.distribution.quintiles import PayRanks
from microsim.measures.distribution.sums import merge_shards
from microsim.measures.distribution.table import distribution_table
from microsim.measures.liabilities.valuation import value_liabilities


def stepped(model, year):
    while model.year < year:
        model.step()
    return model


def small_model(**run):
    changes = {f"run.{key}": value for key, value in ({"agents": 8000} | run).items()}
    return microsim.PensionModel(microsim.load_scenario(changes=changes))


def exact_gini(values, weights):
    """Return half the mean difference between two persons, over the mean."""
    differences = np.abs(values[:, None] - values) * weights[:, None] * weights
    return differences.sum() / (2 * weights.sum() * (weights @ values))


def test_wholes_are_the_funds(exported_run, pick):
    fund = exported_run.fund.set_index("year")
    for measure in ("workers", "retirees", "mean_pension"):
        values = pick(exported_run.distribution, measure)
        assert list(values.index) == list(range(2000, 2101, 5))
        np.testing.assert_allclose(values, fund[measure][values.index], rtol=1e-11)


@pytest.mark.parametrize(
    "split",
    [("sex",), ("quintile", "birth_decade"), ("cohort", "age_group"), ("sex", "occupation", "cohort", "quintile")],
)
def test_parts_sum_to_wholes(exported_run, pick, split):
    table = exported_run.distribution
    for measure in ("retirees", "workers", *(() if "age_group" in split else ("lives", "transition_debt"))):
        for column in ("value", "agents"):
            parts = pick(table, measure, *split, column=column).groupby("year").sum()
            np.testing.assert_allclose(parts, pick(table, measure, column=column), rtol=1e-11)


def test_rows_are_unique_and_have_values(exported_run):
    table = exported_run.distribution
    assert not table.drop(columns=["value", "agents", "standard_error"]).duplicated().any()
    assert np.isfinite(table.value).all()
    assert (table.agents > 0).all()


def test_pensions_agree_with_the_persons_sorted(exported_run, pick):
    table, histories = exported_run.distribution, exported_run.exports["histories"]
    retirees = histories[(histories.year == 2050) & (histories.status == "retired")]
    retirees = retirees.merge(exported_run.exports["persons"][["id", "sex"]])
    for sex, own in retirees.groupby("sex"):
        yearly, at = 12 * own.monthly_pension.to_numpy(), (2050, sex)
        for share in PERCENTILES:
            exact = np.percentile(yearly, share)
            assert pick(table, f"pension_p{share}", "sex")[at] == pytest.approx(exact, rel=0.005)
        assert pick(table, "pension_gini", "sex")[at] == pytest.approx(
            exact_gini(yearly, own.weight.to_numpy()), abs=3e-4
        )
        assert pick(table, "pension_gini", "sex", column="agents")[at] == len(own)
    means = retirees.groupby("sex").monthly_pension.mean()
    assert pick(table, "pension_gender_gap")[2050] == pytest.approx(1 - means.female / means.male)


def summarised(values, weights):
    places = [bin_of(value, PENSION_BITS) for value in values]
    return percentiles_and_gini(np.bincount(places, weights, bin_count(PENSION_BITS))[None])[0]


@given(st.lists(st.tuples(st.floats(0.01, 30), st.integers(1, 1000)), min_size=1, max_size=40))
def test_histograms_are_within_one_bin_of_sorting(persons):
    values, weights = np.array(persons).T
    *percentiles, gini = summarised(values, weights)
    for share, found in zip(PERCENTILES, percentiles, strict=True):
        low, high = np.percentile(values, [share - 1e-6, share + 1e-6], weights=weights, method="inverted_cdf")
        assert low / 1.016 <= found <= high * 1.016
    assert gini == pytest.approx(exact_gini(values, weights), abs=0.008)


def test_what_lies_beyond_the_histogram_gets_no_value():
    *percentiles, gini = summarised([0.0, 1.0, 1000.0], [0.2, 0.6, 0.2])
    assert list(np.isnan([*percentiles, gini])) == [True, False, False, False, True, True]


def test_quintiles_agree_with_sorting_and_stay_fresh():
    model = small_model(agents=20_000)
    ranks = PayRanks(model.employee)
    for year in range(2000, 2051, 5):
        stepped(model, year)
        quintiles = ranks.quintiles()
        np.testing.assert_array_equal(quintiles, PayRanks(model.employee).quintiles())
    records, rows = model.employee.records, model.population.rows()
    months = (records.paid_months + records.deemed_months)[rows]
    pay = np.where(
        months > 0,
        records.lifetime.relative_pay_sum[rows] / np.maximum(months, 1),
        np.exp(records.life.permanent_pay[rows]),
    )
    by_birth_year = pd.Series(pay).groupby(records.life.birth_month[rows] // 12)
    exact = 5 * (by_birth_year.rank() - 0.5) // by_birth_year.transform("size")
    assert (quintiles[rows] == exact).mean() > 0.99


def test_liabilities_are_the_sum_over_persons(exported_run, pick):
    model = stepped(small_model(), 2025)
    rows = model.population.rows()
    owed, weights = value_liabilities(model, rows), model.population.weights(rows)
    for measure, values in zip(("accrued_liability", "transition_debt", "account_liability"), owed, strict=True):
        assert pick(exported_run.distribution, measure).to_dict() == {2025: pytest.approx(weights @ values)}


def test_neither_threads_nor_watching_change_a_figure(exported_run):
    threaded, unwatched = microsim.run(agents=8000, threads=3), microsim.run(agents=8000, distribution=False)
    pd.testing.assert_frame_equal(threaded.distribution, exported_run.distribution, check_exact=True)
    pd.testing.assert_frame_equal(unwatched.fund, exported_run.fund, check_exact=True)
    assert unwatched.distribution is None
    assert unwatched.run_info["person_years"] == exported_run.run_info["person_years"]


def test_years_before_a_reform_are_identical(exported_run):
    reformed = microsim.run(changes={"law.accrual_rate": {2041: 0.008}}, agents=8000).distribution
    before = [
        table[(table.year <= 2040) & ~table.measure.str.contains("liability|debt")].reset_index(drop=True)
        for table in (exported_run.distribution, reformed)
    ]
    pd.testing.assert_frame_equal(*before, check_exact=True)
    assert not reformed.equals(exported_run.distribution)


def test_the_base_year_and_the_last_are_always_there(pick):
    table = microsim.run(changes={"run.distribution_step": 20}, agents=500, until=2043).distribution
    assert list(pick(table, "retirees").index) == [2000, 2020, 2025, 2040, 2043]
    assert list(pick(microsim.run(agents=100, until=1997).distribution, "retirees").index) == [1997]


def test_shards_average_totals_and_add_agents(pick):
    def sums(seed):
        model = small_model(agents=2000, seed=seed, until=2030)
        observer = Observer(model)
        while model.running:
            model.step()
            observer.observe()
        return pickle.loads(pickle.dumps(observer.finish()))

    shards = [sums(seed) for seed in (1, 2, 3)]
    tables, merged = (
        map(distribution_table, shards),
        distribution_table(merge_shards([merge_shards(shards[:2]), shards[2]])),
    )
    tables = list(tables)
    for measure in ("retirees", "lives", "accrued_liability"):
        np.testing.assert_allclose(pick(merged, measure), sum(pick(table, measure) for table in tables) / 3)
        agents = [pick(table, measure, column="agents") for table in (merged, *tables)]
        assert agents[0].equals(sum(agents[1:]))
    error, own_error = (pick(table, "mean_pension", column="standard_error") for table in (merged, tables[0]))
    assert (error / own_error).mean() == pytest.approx(3**-0.5, rel=0.1)


def test_headlines_of_a_fork_are_the_tables(exported_run, pick):
    past = stepped(small_model(), 2025)
    model, table = stepped(past.fork(past.resolved), 2100), exported_run.distribution
    assert pension_gender_gap(model) == pytest.approx(pick(table, "pension_gender_gap")[2100])
    expected = pick(table, "internal_rate_of_return", "birth_decade")[2100].to_dict()
    assert returns_by_birth_decade(model).to_dict() == pytest.approx(expected)
    assert (model.year, model.totals["workers"].shape[1], len(model.datacollector.model_vars["year"])) == (
        2100,
        105,
        105,
    )


def test_members_who_join_at_the_highest_age_are_not_counted_after_it(tmp_path, pick):
    rows = [
        f"{year},{sex},{age},1000" for year in range(2025, 2036) for sex in ("male", "female") for age in range(111)
    ]
    (tmp_path / "expected.csv").write_text("\n".join(["year,sex,age,population", *rows]))
    changes = {"membership.expected_file": str(tmp_path / "expected.csv")}
    results = microsim.run(changes=changes, agents=2000, until=2035, export="histories")
    assert pick(results.distribution, "retirees")[2035] == pytest.approx(results.fund.retirees.iloc[-1])
    assert results.exports["histories"].age.max() == 110


def test_standard_errors_are_the_spread_over_seeds():
    tables = pd.concat(microsim.run(agents=10_000, seed=seed, until=2060).distribution for seed in range(16))
    tables = tables[tables.year.isin((2025, 2060)) & (tables.agents >= 200)].dropna(subset="standard_error")
    rows = tables.groupby(list(tables.columns[:8]))
    multiples = (rows.value.std() / rows.standard_error.mean())[(rows.size() == 16) & (rows.value.std() > 0)]
    by_measure = multiples.groupby("measure").agg(["median", "size"]).query("size >= 30")["median"]
    assert len(by_measure) >= 10
    assert by_measure.between(0.7, 1.15).all(), by_measure
