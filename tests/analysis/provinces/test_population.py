import numpy as np
import pandas as pd
import pytest

import microsim
from microsim.demography.insured import project_demography
from microsim.demography.provinces import province_shares
from microsim.files.shipped.provinces import CHINESE_NAMES, PROVINCES
from microsim.support.timeline import FIRST_YEAR


def persons(**changes):
    """Return the persons by [year, province, sex, age]."""
    scenario = microsim.load_scenario(changes={f"province.{key}": value for key, value in changes.items()})
    shares = province_shares(scenario)[0]
    return shares * project_demography(scenario).nation[: len(shares), None]


def test_the_provinces_add_up_to_the_nation_at_every_age():
    own = persons(migration_scale=3)
    assert own.min() >= 0
    assert own.sum(axis=1) == pytest.approx(project_demography(microsim.load_scenario()).persons[: len(own)])


def test_the_census_of_2020_is_met():
    """The figures are from communiques 3 and 5 of the seventh census."""
    own = persons()[2020 - FIRST_YEAR].sum(axis=1)
    guangdong, liaoning = own[PROVINCES.index("Guangdong")], own[PROVINCES.index("Liaoning")]
    assert guangdong.sum() / own.sum() == pytest.approx(126_012_510 / 1_409_778_724, rel=0.005)
    assert liaoning[60:].sum() / liaoning.sum() / (own[:, 60:].sum() / own.sum()) == pytest.approx(
        25.72 / 18.7, rel=0.01
    )


def test_without_migration_a_cohort_keeps_its_share_and_the_past_stays():
    still, usual, base = persons(migration_scale=0), persons(), 2025 - FIRST_YEAR
    shares = still / still.sum(axis=1, keepdims=True).clip(1e-9)
    assert shares[base + 20, :, :, 30] == pytest.approx(shares[base, :, :, 10])
    assert still[: base + 1] == pytest.approx(usual[: base + 1])
    gain = pd.Series((usual - still)[base + 25].sum(axis=(1, 2)), PROVINCES)
    assert gain["Guangdong"] > 0 > gain["Henan"]


def test_a_users_census_sets_the_shares(tmp_path):
    rows = [
        f"{CHINESE_NAMES[name]},2025,{sex},{age}-{age + 4},{1000 * (1 + (name == 'Hainan' and age == 40))}"
        for name in PROVINCES
        for sex in "男女"
        for age in range(0, 110, 5)
    ]
    path = tmp_path / "census.csv"
    path.write_text("\n".join(["地区,年份,性别,年龄,人口数", *rows]), "gbk")
    own = persons(census_file=path)[2025 - FIRST_YEAR, :, 0]
    assert (own[:, [42, 50]] / own[:, [42, 50]].sum(axis=0))[PROVINCES.index("Hainan")] == pytest.approx(
        [2 / 32, 1 / 31]
    )
    path.write_text(path.read_text("gbk").replace("海南", "海男"), "utf-8")
    with pytest.raises(microsim.InputError, match=r"census.csv: column '地区': '海男' is not a province"):
        persons(census_file=path)


@pytest.mark.parametrize(("year", "error", "naive"), [(2000, 0.095, 0.121), (2010, 0.090, 0.133), (2020, 0.081, 0.139)])
def test_errors_against_the_censuses(shared, year, error, naive):
    """The manual quotes these figures."""
    table = pd.read_csv(shared / "reference" / "provinces" / "census.csv").query("year == @year")
    groups = table.pivot_table("persons", "region", ["sex", (table.age_from // 5).clip(upper=17)], "sum")
    counted = groups.loc[list(PROVINCES), ["male", "female"]].to_numpy().reshape(len(PROVINCES), 2, -1)
    own = np.add.reduceat(persons()[year - FIRST_YEAR], range(0, 90, 5), axis=2)
    alike = own.sum(axis=0) * counted.sum(axis=(1, 2), keepdims=True) / counted.sum()
    assert [abs(each - counted).sum() / counted.sum() for each in (own, alike)] == pytest.approx(
        [error, naive], abs=0.001
    )
