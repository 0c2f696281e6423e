"""Running on threads, leaving out lifetimes and keeping the past must each give exactly what `step` gives."""

from pathlib import Path

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from microsim import PensionModel, load_scenario
from microsim.analysis.reforms.levers import NAMED_LEVERS
from microsim.model.resolved import resolve
from microsim.runs.kept_past import KeptPast

MEMBERS = str(Path(__file__).parents[1] / "samples" / "members.csv")
SMALL = {"run.agents": 3000, "run.until": 2050}
RULES = """
def award(person):
    return max(person.pension, 0.3 * person.average_wage)
def rise(person):
    return person.rise + person.account_balance / 10_000
def contribution(person):
    return person.contribution * (0.5 if person.age < 30 else 1.0)
"""


def stepped(scenario):
    model = PensionModel(scenario, threads=1)
    while model.running:
        model.step()
    return model


def assert_same_as_stepped(scenario):
    plain, threaded = stepped(scenario), PensionModel(scenario, threads=3)
    threaded.run_to(2033)
    assert threaded.year == 2033
    threaded.run_to(9999)
    np.testing.assert_equal(threaded.totals, plain.totals)
    assert threaded.datacollector.get_model_vars_dataframe().equals(plain.datacollector.get_model_vars_dataframe())
    own_rows, plain_rows = threaded.population.rows(), plain.population.rows()
    for name, column in plain.population.columns.items():
        assert np.array_equal(threaded.population.columns[name][own_rows], column[plain_rows]), name
    return threaded


@pytest.mark.parametrize(
    ("name", "changes"),
    [
        ("baseline", {}),
        ("baseline", {"run.base_year": 2012}),
        ("baseline", {"responses": {"retirement_share": 1, "joining_elasticity": 0.5}, "law.employer_rate": 0.3}),
        ("baseline", {"membership.members_file": MEMBERS, "membership.entrants": True}),
        ("automatic-balancing", {"law.minimum_pension": {2030: 0.3}}),
        ("65-for-all", {}),
    ],
)
def test_run_to_on_three_threads_changes_no_digit(name, changes):
    assert_same_as_stepped(load_scenario(name, SMALL | changes))


def test_users_rules_act_alike_on_any_number_of_threads(tmp_path):
    (tmp_path / "mine.py").write_text(RULES)
    ruled = assert_same_as_stepped(load_scenario(changes=SMALL, rules=tmp_path / "mine.py"))
    assert not np.array_equal(
        ruled.totals["contributions"], stepped(load_scenario(changes=SMALL)).totals["contributions"]
    )


def test_leaving_out_lifetimes_changes_no_total(baseline):
    model = PensionModel(baseline, lifetimes=False)
    model.run_to(2050)
    assert "paid_in_low" not in model.population.columns
    np.testing.assert_equal(model.totals, stepped(baseline).totals)


def test_a_run_leaves_its_terms_unchanged():
    changes = {"responses.retirement_share": 0.5, "law.minimum_pension": {2030: 0.3}}
    model = PensionModel("automatic-balancing", changes=SMALL | changes)
    model.run_to(2050)
    model.finish_lives()
    used, fresh = model.resolved, resolve(model.resolved.scenario)
    assert list(used.terms) == ["employee", "annuity"]
    np.testing.assert_equal(used.terms, fresh.terms)
    np.testing.assert_equal(used.lives, fresh.lives)
    np.testing.assert_equal(used.prospects, fresh.prospects)
    np.testing.assert_equal(vars(used.economy), vars(fresh.economy))


@pytest.fixture(scope="module")
def baseline():
    return load_scenario(changes=SMALL)


@pytest.fixture(scope="module")
def kept(baseline):
    return KeptPast(baseline)


def assert_kept_past_serves(kept, scenario, from_year):
    model = kept.model_for(scenario)
    assert model.year == from_year
    model.run_to(2050)
    np.testing.assert_equal(model.totals, stepped(scenario).totals)


@settings(max_examples=16)
@given(st.sampled_from(list(NAMED_LEVERS.values())), st.floats(0, 1), st.integers(2026, 2040))
def test_a_reform_on_a_kept_past_is_the_whole_run(kept, baseline, lever, share, start):
    low, high = lever.usual_range
    assert_kept_past_serves(kept, lever.set_in(baseline, low + share * (high - low), start), 2025)


@pytest.mark.parametrize(
    ("name", "from_year"),
    [
        ("65-for-all", 2025),
        ("equal-ages", 2025),
        ("automatic-balancing", 2025),
        ("care-credits", 2025),
        ("life-expectancy-divisors", 2025),
        ("no-2025-reform", 1996),
        ("low-fertility", 2025),
    ],
)
def test_a_shipped_reform_keeps_the_past_only_if_it_shares_it(kept, name, from_year):
    assert_kept_past_serves(kept, load_scenario(name, SMALL), from_year)


def test_a_rise_in_ages_can_be_taken_back(baseline):
    assert_kept_past_serves(KeptPast(load_scenario("65-for-all", SMALL)), baseline, 2025)
