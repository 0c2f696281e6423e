import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

import microsim
from microsim.analysis.provinces import record
from microsim.analysis.provinces.fitting import SCALARS, fitted_scalars
from microsim.analysis.provinces.pooling import central_adjustment, national_pooling
from microsim.files.shipped.provinces import PROVINCES, published


def row(*values):
    return pd.DataFrame([values], dtype=float)


def test_the_central_adjustment_by_hand():
    """Two provinces pay 3% of 90% of 100 x 30 and of 50 x 20, or 81 and 27. The 108 are shared out 1 to 3."""
    moved = central_adjustment(pd.Series([0.03]), row(100, 50), row(30, 20), row(10, 30))
    assert moved.iloc[0].tolist() == pytest.approx([-54, 54])


def test_national_pooling_by_hand():
    assert national_pooling(row(60, 20, -10, -30)).iloc[0].tolist() == pytest.approx([-30, -10, 10, 30])
    assert national_pooling(row(20, -10, -30)).iloc[0].tolist() == pytest.approx([-20, 5, 15])


@given(st.lists(st.integers(-1000, 1000), min_size=1, max_size=31))
def test_pooling_nets_to_zero_and_turns_nobodys_balance(balances):
    moved = national_pooling(row(*balances)).to_numpy()[0]
    after = balances + moved
    assert moved.sum() == pytest.approx(0, abs=1e-8)
    assert (after * balances > -1e-6).all()
    assert min(after.max(), -after.min()) < 1e-8  # the surpluses or the deficits are gone


def test_the_ledger_of_every_province(reform):
    table = reform.tables["provinces"]
    assert list(table.columns[:9]) == [
        "province",
        "year",
        "workers",
        "retirees",
        "contributions",
        "subsidy",
        "expenditure",
        "transfer",
        "reserve",
    ]
    by_year = table.groupby("year")
    assert by_year.transfer.sum().abs().max() < 1
    assert by_year.transfer.max()[2030] > 1e10
    flows = record.revenue(table) + table.transfer - table.expenditure
    ahead = table.year > 2025
    assert table.groupby("province").reserve.diff()[ahead].to_numpy() == pytest.approx(flows[ahead].to_numpy(), abs=10)
    reserve = table.pivot(index="year", columns="province", values="reserve")
    assert reserve.loc[2024, list(PROVINCES)].tolist() == pytest.approx(published("balance").loc[2024].tolist())
    assert reserve["Heilongjiang"][2016] < 0 < reserve["Heilongjiang"][2015]


def test_the_provinces_add_up_to_the_nation(reform):
    sums = reform.tables["provinces"].groupby("year").sum().loc[2025:]
    nation = (
        microsim.run("employer-rate-20", until=2050, agents=50_000, distribution=False)
        .fund.set_index("year")
        .loc[2025:]
    )
    for name, margin in {
        "workers": 0.05,
        "retirees": 0.05,
        "expenditure": 0.05,
        "subsidy": 1e-9,
        "population": 1e-9,
    }.items():
        assert sums[name].to_numpy() == pytest.approx(nation[name].to_numpy(), rel=margin), name


def test_heads_are_the_official_ones_also_where_they_fell(reform):
    heads = reform.tables["backtest"].query("series in ['workers', 'retirees'] and year >= 2005")
    assert (heads.simulated / heads.official - 1).abs().quantile(0.99) < 0.02
    fallen = heads.query("province == 'Guangdong' and series == 'workers' and year == 2019")
    assert fallen.simulated.item() == pytest.approx(39.62e6, rel=0.01)  # 48.68 million in 2016


def test_the_known_payer_and_receivers(reform):
    moved = reform.tables["backtest"].query("series == 'transfer' and year == 2023").set_index("province").simulated
    assert (moved.idxmin(), set(moved.nlargest(2).index)) == ("Guangdong", {"Liaoning", "Heilongjiang"})


def test_a_higher_rate_helps_every_province(reform):
    ranked = reform.tables["ranking"]
    assert (ranked.actuarial_balance_alone > ranked.actuarial_balance_alone_current_law).all()
    assert (ranked.depletion_year_alone.fillna(9999) >= ranked.depletion_year_alone_current_law.fillna(9999)).all()


@pytest.mark.parametrize("lang", ["en", "zh"])
def test_the_report(reform, tmp_path, lang):
    reform.save(tmp_path, lang)
    html = (tmp_path / "report.html").read_text("utf-8")
    assert html.count({"en": "Shaanxi", "zh": "陕西"}[lang]) >= 6  # three tables, two grids and a panel
    assert pd.read_csv(tmp_path / "backtest.csv").columns.tolist() == [
        "province",
        "year",
        "series",
        "official",
        "simulated",
    ]


def test_the_command_without_pooling(cli, tmp_path):
    done = cli(
        "provinces",
        "--pooling",
        "none",
        "--agents",
        1000,
        "--until",
        2027,
        "--workers",
        1,
        "--no-report",
        "--out",
        "all",
    )
    table = pd.read_csv(tmp_path / "all" / "provinces.csv").query("year > 2025")
    assert (done.status, table.transfer.any(), table.reserve.equals(table.reserve_alone)) == (0, False, True)
    cli("run", "--province", "吉林", "--agents", 1000, "--until", 2027, "--out", "one", "--lang", "zh")
    alone = pd.read_csv(tmp_path / "one" / "fund.csv").query("year > 2025")
    assert alone.reserve.tolist() == table.query("province == 'Jilin'").reserve.tolist()
    assert "测算范围为吉林" in (tmp_path / "one" / "report.html").read_text("utf-8")


@pytest.mark.parametrize("key", ["province.name=Jilin", "economy.opening_reserve=0", "province.pooling=some"])
def test_what_cannot_be_split_is_refused(cli, key):
    done = cli("provinces", "--set", key)
    assert (done.status, key.partition("=")[0] in done.err) == (2, True)


def test_a_reform_in_one_province_meets_the_same_lives():
    both = microsim.compare("employer-rate-20", changes={"province.name": "Sichuan"}, agents=2000, until=2035)
    assert not both.fund.query("series in ['workers', 'retirees']").change.any()
    with pytest.raises(microsim.InputError, match=r"province\.name"):
        microsim.compare(microsim.load_scenario(changes={"province.name": "Sichuan"}))


def test_the_fit_finds_planted_values_and_sees_nothing_after_2019(monkeypatch):
    planted = {"extra_indexation": 0.02, "paying_shift": -0.1}
    scenario = microsim.load_scenario(changes={"province.name": "Hunan", "run.agents": 10_000})
    fund = microsim.run(scenario, {"province": planted}, until=2024, distribution=False).fund.set_index("year")
    known = {"expenditure": fund.expenditure, "revenue": record.revenue(fund)}
    monkeypatch.setattr(
        "microsim.analysis.provinces.fitting.published",
        lambda name: {"Hunan": known[name].mask(fund.index > 2019, np.nan)},
    )
    for name, (low, high, deviation) in SCALARS.items():
        monkeypatch.setitem(SCALARS, name, (low, high, 100 * deviation))  # no prior to hold it back
    monkeypatch.setattr("microsim.analysis.provinces.fitting._STEP", 0.005)
    assert fitted_scalars(scenario) == pytest.approx(planted, rel=0.1)
