"""Limits on pensions, keys by occupation, and a user's own rules."""

import json
import pickle
import subprocess
import sys
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from numba.core import event

import microsim

SMALL = {"agents": 2000, "until": 2040}
MAN = {"born": "1970-01", "sex": "male", "occupation": "worker", "base": 10_000, "index": 1, "years": 20}
HALF_THE_BASE = "def contribution(person):\n    return person.base * person.parameter\n"


@pytest.fixture(scope="module")
def usual():
    return microsim.run(**SMALL, distribution=False).fund.set_index("year")


@pytest.fixture
def ruled(tmp_path):
    def load(source, **changes):
        (tmp_path / "mine.py").write_text(source, "utf-8")
        return microsim.load_scenario(changes=changes, rules=tmp_path / "mine.py")

    return load


def fund_of(scenario, changes=None):
    return microsim.run(scenario, changes, **SMALL, distribution=False).fund.set_index("year")


def test_every_pension_in_payment_lies_within_the_limits(usual):
    limits = {"law.minimum_pension": {2030: 0.3}, "law.maximum_pension": {2030: 0.5}}
    results = microsim.run(changes=limits, **SMALL, export=["histories"])
    fund, lives = (
        results.fund.set_index("year"),
        results.exports["histories"].query("year >= 2030 and monthly_pension > 0"),
    )
    shares = lives["monthly_pension"] / (lives["year"] - 1).map(fund["average_wage"] / 12)
    assert (shares.min(), shares.max()) == pytest.approx((0.3, 0.5))
    pd.testing.assert_frame_equal(fund.loc[:2029], usual.loc[:2029], check_exact=True)


def test_a_minimum_above_the_cap_is_refused():
    with pytest.raises(microsim.InputError, match="minimum_pension is above"):
        microsim.load_scenario(changes={"law.minimum_pension": 0.6, "law.maximum_pension": 0.5})


def test_one_occupations_rate_leaves_the_others_alone(usual):
    fund = fund_of("baseline", {"occupations.public.contribution_rate": 0.3})
    assert fund["public_contributions"][2030] == pytest.approx(0.3 * usual["public_payroll"][2030], rel=0.01)
    pd.testing.assert_series_equal(fund["enterprise_contributions"], usual["enterprise_contributions"])


def test_every_occupations_floor_is_the_common_floor():
    own = {f"occupations.{name}.base_floor": 0.4 for name in ("worker", "cadre", "public", "flexible")}
    pd.testing.assert_frame_equal(fund_of("baseline", own), fund_of("baseline", {"law.base_floor": 0.4}))


def test_rules_that_repeat_the_law_change_nothing(ruled, usual):
    source = "".join(
        f"def {rule}(person):\n    return person.{amount}\n"
        for rule, amount in (("award", "pension"), ("rise", "rise"), ("contribution", "contribution"))
    )
    pd.testing.assert_frame_equal(fund_of(ruled(source)), usual, rtol=1e-9)


def test_a_minimum_written_as_rules_is_the_minimum_key(ruled):
    source = """
def least(person):
    return 0.9 * person.average_wage

def award(person):
    return max(person.pension, least(person))

def rise(person):
    return max(person.rise, least(person) - person.pension)
"""
    # A closed group, since no award is made to those who join the nation's scheme as pensioners.
    members = {"membership.members_file": Path(__file__).parents[1] / "samples" / "members.csv"}
    by_key = fund_of("baseline", members | {"law.minimum_pension": 0.9})
    assert by_key["expenditure"].sum() > 1.1 * fund_of("baseline", members)["expenditure"].sum()
    pd.testing.assert_frame_equal(fund_of(ruled(source), members), by_key, rtol=1e-9)


def test_a_contribution_rule_reaches_the_ledger_and_spares_the_past(ruled, usual):
    fund = fund_of(ruled(HALF_THE_BASE, **{"rules.parameter": 0.5}))
    future = fund.loc[2026:]
    np.testing.assert_allclose(
        future["contributions"] - future["lump_sum_contributions"], 0.5 * future["payroll"], 1e-6
    )
    pd.testing.assert_frame_equal(fund.loc[:2025], usual.loc[:2025], check_exact=True)


def test_a_rule_reaches_the_calculator_and_only_those_it_names_gain(ruled):
    scenario = ruled("def award(person):\n    return person.pension + 500 * (not person.female)\n")
    assert microsim.pension(**MAN, scenario=scenario).summary["total"] == 2000 + 500
    groups = microsim.compare(scenario, by="sex", agents=2000, until=2080).groups.set_index("sex")
    assert groups["share_gain"].to_dict() == {"male": pytest.approx(0.6, abs=0.3), "female": 0}


def test_solve_turns_a_rules_parameter_to_the_cost_of_the_scheme(ruled):
    answer = microsim.solve("rules.parameter", ruled(HALF_THE_BASE), between=(0, 0.9), **SMALL)
    assert answer.summary["found"]
    assert 0 <= microsim.run(answer.scenario).summary["actuarial_balance"] < 2e-4  # a step of the parameter is 1e-4


def test_futures_follow_the_rule_in_other_processes(ruled, monkeypatch):
    monkeypatch.setattr("microsim.analysis.stochastic.experiment._SECONDS_PER_FUTURE", 1000)
    scenario = ruled("def contribution(person):\n    return 0.0\n")
    futures = microsim.stochastic(scenario, runs=2, against="baseline", workers=2, **SMALL)
    here = microsim.stochastic(scenario, runs=2, against="baseline", workers=1, **SMALL)
    pd.testing.assert_frame_equal(futures.runs, here.runs)
    assert (futures.runs["actuarial_balance"] < futures.runs["against_actuarial_balance"] - 0.2).all()


def test_a_new_rule_compiles_no_kernel(ruled):
    fund_of(ruled("def award(person):\n    return 1000.0\n"))
    with event.install_recorder("numba:compile") as recorded:
        fund_of(ruled("def award(person):\n    return 1234.5\n"))
    compiled = {happening.data["dispatcher"].py_func for _, happening in recorded.buffer}
    assert "award" in {function.__name__ for function in compiled}
    assert not [each for each in compiled if each.__module__.startswith(("microsim.engine", "microsim.schemes"))]


def test_a_pickled_model_finds_its_rules_in_a_new_process(ruled, tmp_path):
    model = microsim.PensionModel(ruled("def rise(person):\n    return 77.0\n", run={"agents": 1000, "until": 2030}))
    (tmp_path / "model").write_bytes(pickle.dumps(model))
    model.run_model()
    code = (
        "import pickle, sys; model = pickle.load(open(sys.argv[1], 'rb')); model.run_model();"
        "print(sum(total.sum() for total in model.totals.values()))"
    )
    done = subprocess.run([sys.executable, "-c", code, tmp_path / "model"], capture_output=True, text=True, check=True)
    assert float(done.stdout) == sum(total.sum() for total in model.totals.values())


def test_rules_are_saved_with_the_result_and_never_run_by_loading_it(cli):
    Path("mine.py").write_text("open('ran', 'w').close()\ndef award(person):\n    return 2 * person.pension\n")
    assert cli("run", "--rules", "mine.py", "--agents", 1000, "--until", 2030, "--out", "a").status == 0
    assert Path("a/scenario.rules.py").read_text() == Path("mine.py").read_text()
    assert "mine.py" in json.loads(Path("a/run.json").read_text())["inputs"]
    assert "The rules in mine.py" in Path("a/report.html").read_text("utf-8")
    Path("ran").unlink()
    code = "import microsim; microsim.load_results('a').plot(); microsim.load_scenario('a', rules='mine.py')"
    subprocess.run([sys.executable, "-c", code], check=True)
    refused = cli("run", "a", "--out", "b")
    assert (refused.status, "--rules" in refused.err, Path("ran").exists()) == (2, True, False)
    assert cli("run", "a", "--rules", "a/scenario.rules.py", "--no-report", "--out", "b").status == 0
    assert Path("b/fund.csv").read_bytes() == Path("a/fund.csv").read_bytes()


def test_a_rule_that_the_user_has_compiled_acts(ruled):
    scenario = ruled("import numba\n@numba.njit\ndef award(person):\n    return 7\ndef rise(person):\n    return 0\n")
    assert microsim.pension(**MAN, scenario=scenario).summary["total"] == 7


def test_naming_a_rules_file_in_a_key_is_refused():
    with pytest.raises(microsim.InputError, match="give it with --rules"):
        fund_of("baseline", {"rules.file": "mine.py"})


def test_a_scenario_file_cannot_carry_code(tmp_path):
    (tmp_path / "sly.toml").write_text('rules_source = "def award(person): return 0"\n')
    with pytest.raises(microsim.InputError, match="rules_source"):
        microsim.load_scenario(tmp_path / "sly.toml")


@pytest.mark.parametrize(
    ("source", "message"),
    [
        ("def award(person)\n", "mine.py: line 1"),
        ("import nothing_like_it\n", "line 1: ModuleNotFoundError"),
        ("def awards(person):\n    return 1\n", "Did you mean 'award'"),
        ("from math import sqrt as award\ndef rise(person):\n    return 0\n", "award must be a plain function"),
        ("def pension(person):\n    return 0\ndef rise(person):\n    return 0\n", "call the function pension"),
        ("x = 1\n", "no function named"),
        ("def award(person):\n    return person.yeras\n", "line 2: in award, a person has no 'yeras'.*years"),
        ("def award(person):\n    person.pension + 1\n", "must return a number"),
        ("def award(person):\n    if person.female:\n        return 1.0\n", "must return a number"),
        ("def award(person):\n    return -1\n", "award failed in 2026"),
        ("def rise(person):\n    return 1 / (person.year - 2030)\n", "rise failed in 2030"),
        ("def contribution(person):\n    return float('nan')\n", "contribution failed in 2026"),
    ],
)
def test_a_faulty_rule_is_named(ruled, source, message):
    with pytest.raises(microsim.InputError, match=message):
        fund_of(ruled(source))


@pytest.mark.parametrize("encoding", ["utf-8-sig", "gbk", "utf-16"])
def test_a_rules_file_as_an_editor_saves_it(tmp_path, encoding):
    source = "# 最低养老金\r\ndef award(person):\r\n\treturn max(person.pension, 3000)\r\n"
    (tmp_path / "规则.py").write_bytes(source.encode(encoding))
    assert microsim.pension(**MAN, scenario=microsim.load_scenario(rules=tmp_path / "规则.py")).summary["total"] == 3000
