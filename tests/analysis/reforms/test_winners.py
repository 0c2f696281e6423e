import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from microsim.analysis.reforms.winners import GROUPS, NOT_COMPARED, net_benefits, paired, rows_split_by
from microsim.analysis.reforms.winners import winners_table as table_of

USUAL = {
    **{"weight": 1.0, "sex": "male", "occupation": "worker", "cohort": "new", "quintile": 1, "birth_decade": "1990s"},
    **{"birth": "1990-01", "entry": "2012-01", "exit": "2070-01", "complete": True},
    **{"first_pension": 100.0, "present_benefits": 1000.0, "present_contributions": 500.0},
    **{"present_residents_pension": 0.0, "working_years": 40.0},
}


def lives(*each):
    return pd.DataFrame([{"life_id": number, **USUAL, **own} for number, own in enumerate(each)])


def winners_table(reference, scenario, from_year):
    """Return the table of winners. The indirect effect is 0, unless `scenario` gives it in an `echo` column."""
    echo = scenario.echo.fillna(0) if "echo" in scenario else 0
    return table_of(paired(reference, scenario.assign(held_net_benefits=net_benefits(scenario) - echo)), from_year)


def everyone(reference, scenario):
    return rows_split_by(winners_table(reference, scenario, 2030)).iloc[0]


def test_shares_and_means_by_hand():
    reference = lives({}, {"weight": 2.0}, {}, {"first_pension": np.nan})
    scenario = lives(
        {"present_benefits": 1100.0, "first_pension": 110.0},
        {"present_contributions": 520.0, "first_pension": np.nan},
        {"present_benefits": 1000.5},  # within 0.1%
        {},
    )
    row = everyone(reference, scenario[::-1])
    expected = {
        **{"lives": 5, "agents": 4, "share_gain": 0.2, "share_lose": 0.4, "share_unchanged": 0.4},
        **{"share_gain_much": 0.2, "share_lose_much": 0, "net_change": (100 - 40 + 0.5) / 5},
        **{"benefits_change": 100.5 / 5, "contributions_change": 8, "reference_benefits": 1000},
        **{"first_pension_agents": 2, "first_pension_change": 5},
        **{"share_pension_won": 0.2, "share_pension_lost": 0.4, "reference_first_pension": 100},
    }
    assert row[list(expected)].to_dict() == pytest.approx(expected)
    assert np.isnan(row["first_pension_change_error"])  # too few lives


def test_lives_that_cannot_be_compared_are_counted_and_dilute_nothing():
    unmatched = {"weight": 1000.0}, {"weight": 10_000.0}
    reference = lives(
        {}, {"exit": "2029-12", "weight": 10.0}, {"complete": False, "exit": None, "weight": 100.0}, *unmatched
    )
    scenario = reference.assign(present_benefits=2000.0, life_id=[0, 1, 2, 3, 99], weight=[1, 10, 100, 3.0, 4.0])
    scenario.loc[3, "entry"] = "2015-01"  # the same id, but another life
    row = everyone(reference, scenario)
    assert row[["lives", *NOT_COMPARED]].tolist() == [1, 10, 100, 11_000, 7]
    assert row["share_gain"] == 1
    assert np.isnan(row["net_change_error"])


def test_the_echo_of_the_untouched_is_apart_and_the_residents_pension_counts():
    moved = {"present_benefits": 700.0, "present_residents_pension": 280.0, "working_years": 38.0, "echo": 30.0}
    row = everyone(lives({}, {}), lives({"present_benefits": 1090.0, "echo": 90.0}, moved))
    expected = {
        **{"share_gain": 0, "share_lose": 0.5, "share_lose_much": 0, "net_change": -10, "echo_change": 45},
        **{"residents_pension_change": 140, "working_years_change": -1, "total_change": 35, "direct_change": -25},
    }
    assert row[list(expected)].to_dict() == pytest.approx(expected)


def test_groups_are_the_references():
    table = winners_table(lives({"quintile": 2}), lives({"quintile": 3}), 2030)
    assert rows_split_by(table, "quintile")["quintile"].tolist() == ["2"]


@settings(max_examples=8)
@given(
    st.lists(
        st.tuples(st.sampled_from(["male", "female"]), st.integers(1, 3), st.integers(-500, 500)),
        min_size=2,
        max_size=30,
    )
)
def test_lives_of_different_blocks_give_the_plain_mean_and_standard_error(people):
    reference = lives(*({"sex": sex, "quintile": quintile} for sex, quintile, _ in people))
    change = pd.Series([change for *_, change in people], dtype=float)
    table = winners_table(reference, reference.assign(present_benefits=1000 + change), 2030)
    assert not table.duplicated(list(GROUPS)).any()
    rows = rows_split_by(table, "sex", "quintile").set_index(["sex", "quintile"]).sort_index()
    groups = change.groupby([reference.sex, reference.quintile])
    np.testing.assert_allclose(rows.net_change, groups.mean())
    np.testing.assert_allclose(rows.net_change_error, groups.sem().where(groups.size() >= 5), atol=1e-5)
    np.testing.assert_allclose(table.share_gain + table.share_lose + table.share_unchanged, 1)


def test_the_error_sets_odd_lives_against_their_even_neighbours():
    """The two gains in each of five blocks differ by 2 yuan. Differences between blocks are not sampling error."""
    ids, gains = zip(
        *((number * 100_000 + block, 100 * block + 2 * number) for block in range(5) for number in (0, 1)), strict=True
    )
    reference = lives(*({"life_id": life_id} for life_id in ids))
    row = everyone(reference, reference.assign(present_benefits=1000.0 + np.array(gains)))
    assert row["net_change_error"] == pytest.approx((5 * 2**2 * 10 / 9) ** 0.5 / 10)
