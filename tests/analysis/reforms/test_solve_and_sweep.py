import json
import shlex
from pathlib import Path

import pandas as pd
import pytest

import microsim
from microsim.analysis.reforms.solve import solve
from microsim.analysis.reforms.sweep import parse_axis, sweep

SMALL = {"run.agents": 1000, "run.until": 2060}


def summary(scenario, changes=None):
    return microsim.run(scenario, changes, distribution=False).summary


def test_the_contribution_rate_rises_by_the_deficit_when_everyone_has_an_employer():
    scenario = microsim.load_scenario(changes=SMALL | {"membership.flexible_share": {1997: 0}})
    deficit = -summary(scenario)["without_subsidy"]["actuarial_balance"]
    solution = solve("contribution-rate", scenario, subsidy=False)
    assert solution.found
    assert 0 <= solution.value - (0.16 + deficit) < 0.0001


@pytest.mark.parametrize(
    ("lever", "name", "start", "between", "further"),
    [
        ("accrual-rate", "no-2025-reform", 2031, None, 1e-6),
        ("indexation", "automatic-balancing", None, None, 1e-5),
        ("economy.subsidy_gdp_share", "baseline", None, (0, 0.1), -1e-4),
    ],
)
def test_a_plain_run_balances_at_the_answer_and_not_one_step_on(lever, name, start, between, further):
    scenario = microsim.load_scenario(name, SMALL)
    solution = solve(lever, scenario, start=start, between=between)
    assert solution.found
    assert summary(solution.scenario)["actuarial_balance"] == solution.balance >= 0
    assert summary(solution.lever.set_in(scenario, solution.value + further, solution.start))["actuarial_balance"] < 0


def test_the_age_comes_back_from_the_rate_that_balances_it():
    at_once = microsim.load_scenario(changes=SMALL | {"law.retirement.further.step_months": 0})
    rate = solve("contribution-rate", microsim.load_scenario(at_once, {"law.retirement.further.final_age": 64.5})).value
    solution = solve("retirement-age", microsim.load_scenario(at_once, {"law.employer_rate": rate}))
    assert (solution.found, solution.value) == (True, 64.5)


@pytest.mark.parametrize(
    "arguments",
    [
        ("contribution-rate", "--start", 2035, "--set", "law.employer_rate={2026=0.1}"),
        ("retirement-age", "price-indexation", "--set", "law.retirement.further.enabled=false"),
    ],
)
def test_the_printed_command_gives_the_same_balance(cli, arguments):
    result = cli("solve", *arguments, "--agents", 500, "--until", 2045, "--no-report", "--out", "solved")
    solution = json.loads(Path("solved/solution.json").read_bytes())
    assert solution["command"] in result.out
    assert cli(*shlex.split(solution["command"])[1:], "--no-report", "--out", "plain").status == 0
    assert json.loads(Path("plain/summary.json").read_bytes())["actuarial_balance"] == solution["balance"]


def test_it_says_how_far_a_range_gets(cli):
    result = cli("solve", "--range", "0.1:0.12", "--without-subsidy", "--agents", 500, "--until", 2060, "--out", "out")
    left = summary("baseline", {**SMALL, "run.agents": 500, "law.employer_rate": 0.12})["without_subsidy"]
    sentence = f"The nearest is 12%, which leaves −{-100 * left['actuarial_balance']:.2f}% of payroll."
    assert result.status == 0
    assert "no value from 10% to 12% restores" in result.out
    assert sentence in result.out
    assert sentence in Path("out/report.html").read_text(encoding="utf-8")
    assert "flexible workers" in result.out


def test_each_cell_is_a_plain_run():
    scenario = microsim.load_scenario(changes=SMALL)
    table = sweep("indexation=0.03,0.01", "law.extension_months=0:60:2", scenario, start=2030, workers=1).table
    assert table.iloc[:, :2].to_numpy().tolist() == [[0.01, 0], [0.01, 60], [0.03, 0], [0.03, 60]]
    for rise, months, _, _, balance, *_ in table.itertuples(index=False):
        plain = summary(scenario, {"law.indexation": {2030: rise}, "law.extension_months": months})
        assert plain["actuarial_balance"] == balance


def test_the_sweep_writes_its_table_and_a_map_with_the_zero_line(cli):
    axes = "contribution-rate=0.05,0.6", "retirement-age=63:65:2"
    assert cli("sweep", *axes, "--agents", 500, "--until", 2060, "--workers", 1, "--out", "out").status == 0
    assert (pd.read_csv("out/sweep.csv").actuarial_balance > 0).tolist() == [False, False, True, True]
    assert Path("out/report.html").read_text(encoding="utf-8").count("The black line is a balance of zero") == 2
    assert Path("out/charts/balance-with-subsidy.svg").is_file()


@pytest.mark.parametrize(
    "text", ["indexation=0:0.3:4", "Indexation = 0.3, 0, 0.1, 0.2,", "indexation＝0，0.1，0.2，0.3"]
)
def test_values_as_people_type_them(text):
    assert parse_axis(text).values == [0, 0.1, 0.2, 0.3]


@pytest.mark.parametrize(
    ("command", "message"),
    [
        ("solve contribution", "Did you mean 'contribution-rate'?"),
        ("solve run.seed", "neither a lever"),
        ("solve law.employee_rate", "no usual range"),
        ("solve --range 16:30", "did you mean 0.16?"),
        ("solve --range 0.3:0.2", "not below"),
        ("solve --range 0.3", "LOW:HIGH"),
        ("solve --range nan:1", "not a number"),
        ("solve retirement-age --range 65:65.01", "spans one"),
        ("solve --start 2020", "2026 to 2100"),
        ("solve law.divisor_interest --range 0:0.1 --start 2030", "one value for all years"),
        ("solve --until 2025", "no balance"),
        ("sweep indexation=1%,2%", "Rates are fractions"),
        ("sweep indexation=0.01", "from 2 to 50"),
        ("sweep indexation=0:0.1:1e9", "from 2 to 50"),
        ("sweep indexation law.indexation=0,0.1", "both set law.indexation"),
        ("sweep law.extension_months=0.5,1", "integer"),
    ],
)
def test_bad_input_is_refused_with_its_cause(cli, command, message):
    result = cli(*command.split())
    assert result.status == 2
    assert message in result.err
    assert not Path("results").exists()
