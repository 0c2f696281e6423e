"""What a key's traits claim is true of the model."""

from operator import attrgetter

import pandas as pd
import pytest

import microsim
from microsim.model.actual_past import share_a_past
from microsim.runs.same_lives import changed_keys, check_same_lives
from microsim.scenario.dated import Dated
from microsim.scenario.keys import keys_with, leaf_fields, range_of, with_keys_from
from microsim.scenario.numeric_keys import numeric_keys

SMALL = microsim.load_scenario(changes={"run.agents": 1000, "run.until": 2028})
MEMBERS = ["workers", "retirees", "payroll", "contributions", "expenditure", "account_reserve"]
OTHER_VALUES = {
    "economy.portfolio": "post-2015-middle",
    "run.agents": 2000,
    "run.base_year": 2020,
    "run.timing": "yearly",
    "province.name": "Liaoning",
    "membership.only_entrants": True,
    "format_version": 1,
    "name": "other",
    "description": "other",
}


def with_other_value(key):
    """Return the small scenario with another value for the key, in every year."""
    field = leaf_fields()[key]
    if key in OTHER_VALUES:
        return microsim.load_scenario(SMALL, {key: OTHER_VALUES[key]})
    value = range_of(field).low + 0.75 * (range_of(field).high - range_of(field).low)
    value = round(value) if field.annotation is int else value
    other = microsim.load_scenario(SMALL, {key: {1997: value} if field.annotation == Dated else value})
    assert changed_keys(SMALL, other) == [key]
    return other


def fund_of(scenario):
    return microsim.run(scenario, distribution=False).fund.set_index("year")


@pytest.fixture(scope="module")
def fund():
    return fund_of(SMALL)


@pytest.mark.parametrize("key", keys_with("future_only"))
def test_a_future_only_key_leaves_the_past_alone(fund, key):
    other = with_other_value(key)
    pd.testing.assert_frame_equal(fund_of(other).loc[:2025], fund.loc[:2025], check_exact=True)
    assert share_a_past(SMALL, other, 2025)
    assert not share_a_past(SMALL, other, 2026)


@pytest.mark.parametrize("key", keys_with("valuation_only"))
def test_a_valuation_only_key_leaves_the_members_alone(fund, key):
    other = with_other_value(key)
    pd.testing.assert_frame_equal(fund_of(other)[MEMBERS], fund[MEMBERS], check_exact=True)
    assert share_a_past(SMALL, other, 2028)


@pytest.mark.parametrize("key", keys_with("label"))
def test_a_label_changes_no_result(fund, key):
    other = with_other_value(key)
    assert fund_of(other).equals(fund)
    assert changed_keys(SMALL, other) == []


@pytest.mark.parametrize("key", [*keys_with("decides_lives"), *keys_with("must_match")])
def test_scenarios_that_differ_in_a_shared_key_are_not_compared(tmp_path, key):
    (tmp_path / "own.csv").touch()
    other = (
        microsim.load_scenario(SMALL, {key: tmp_path / "own.csv"}) if key.endswith("_file") else with_other_value(key)
    )
    with pytest.raises(microsim.InputError, match=rf"{key} is .* in baseline\. .*(Choose one|run each alone)"):
        check_same_lives(SMALL, other)


def test_a_trait_of_a_table_holds_for_its_keys():
    assert list(keys_with("not_a_lever")) == [key for key in leaf_fields() if key.startswith("run.")]
    assert not keys_with("not_a_lever").keys() & numeric_keys().keys()


def test_the_keys_that_sensitivity_moves_are_numbers():
    assert keys_with("sensitivity_step").keys() <= numeric_keys().keys()
    assert all(numeric_keys()[key].dated for key in keys_with("sensitivity_years"))


def test_keys_are_copied_at_any_depth_and_no_others_are():
    keys = ["run.seed", "law.retirement.reform.enabled"]
    source = microsim.load_scenario(changes={keys[0]: 7, keys[1]: False, "law.employer_rate": 0.2})
    copy = with_keys_from(SMALL, source, keys)
    assert changed_keys(SMALL, copy) == keys
    assert attrgetter(*keys)(copy) == (7, False)
