"""Test the ordinary engine under each paper's scenario against that paper's equations."""

import numpy as np
import pandas as pd
import pytest

from microsim.analysis.papers import chen2020, chen2020_model, xu2017_model, zhao2017_model
from microsim.analysis.papers.agent_check import check_agents, other_members, simulate
from microsim.analysis.papers.member_tables import members_table, shipped_tables
from microsim.analysis.papers.scorecard import Scorecard
from microsim.files.writing.tables import read_result_table, write_table
from microsim.model.pension_model import PensionModel
from microsim.scenario.loading import load_scenario
from microsim.schemes.employee.columns import ACTIVE, RETIRED
from microsim.support.paths import DATA_DIR
from microsim.support.vocabulary import MAX_AGE

AGENTS = 200_000


def gaps(simulated, computed, years=slice(None)):
    found = (simulated / computed.where(computed > 0) - 1).loc[years].dropna()
    assert len(found) >= 15
    return found


def assert_agree(simulated, computed, years=slice(None)):
    found = gaps(simulated, computed, years)
    assert found.abs().max() < 0.01
    assert abs(found.mean()) < 0.003


def test_shipped_tables_are_current():
    for name, table in shipped_tables().items():
        shipped = read_result_table(DATA_DIR / "papers" / name)
        assert list(shipped) == list(table)
        whole_person = name.endswith(".parquet")
        np.testing.assert_allclose(shipped, table, rtol=1e-5, atol=whole_person, err_msg=f"Rebuild {name}")


@pytest.mark.parametrize(("scenario", "delay"), [("zhao2017", 0), ("zhao2017-delay", 5)])
def test_zhaos_pool(scenario, delay):
    fund, pool = simulate(scenario, AGENTS, 1).fund, zhao2017_model.pool(delay)
    assert_agree(fund["contributions"], pool["contributions"])
    assert_agree(fund["expenditure"], pool["spending"])


def test_zhaos_transition_debt():
    fund = simulate("zhao2017-transition", AGENTS, 1).fund
    assert_agree(fund["expenditure"], zhao2017_model.transition()["middle_debt"], slice(2005, 2045))
    assert fund["direct_pensioners"].sum() == 0


@pytest.mark.parametrize(
    ("scenario", "case", "changes"),
    [
        ("xu2017", {}, {}),
        ("xu2017", {"retirement_age": 62}, {"law.retirement.old_age": 62}),
        ("xu2017-by-cohort", {"pensions": "by cohort"}, {}),
        ("xu2017-statutory", {"pensions": "statutory"}, {}),
        # At an index of 1 the formula's two halves cannot be told apart.
        (
            "xu2017-statutory",
            {"pensions": "statutory", "wage_index": 2},
            {"careers.declared_scale": 2, "law.deemed_index": 2, "history.opening_pension": 0.37 * 1.5},
        ),
    ],
)
def test_xus_flows(scenario, case, changes):
    fund, flows = simulate(scenario, AGENTS, 1, changes).fund, xu2017_model.flows(xu2017_model.Case(**case))
    for name in ("payroll", "contributions", "expenditure"):
        assert_agree(fund[name], flows[name])


@pytest.mark.parametrize("delay", [3, 9, 12])
def test_chens_accounts(delay):
    fund = simulate("chen2020-delay", AGENTS, 1, chen2020.schedule(delay)).fund
    accounts = sum(chen2020_model.accounts(sex, delay, monthly_interest=True) for sex in range(2))
    assert_agree(fund["contributions"], accounts["income"])
    assert_agree(fund["expenditure"], accounts["spending"])
    assert_agree(fund["pensions_middle"], accounts["middle_spending"], slice(2022, 2045))


def test_error_falls_at_least_as_the_root_of_the_number_of_agents():
    spending = xu2017_model.flows(xu2017_model.Case())["expenditure"]
    few, many = (
        np.mean([gaps(simulate("xu2017", agents, seed).fund["expenditure"], spending) ** 2 for seed in range(6)]) ** 0.5
        for agents in (2_000, 50_000)
    )
    assert 3.3 < few / many < 25  # independent lives would give the root of 25, and perfectly even ones 25


def test_nobody_in_a_table_outlives_the_last_age():
    members = np.ones_like(xu2017_model.members("normal")[:3]) * 1000
    with other_members(members, xu2017_model.YEARS[:3]) as changes:
        model = PensionModel(load_scenario("xu2017", changes | {"run.until": 2015, "run.agents": 1000}))
    while model.running:
        model.step()
    living = model.employee.rows_with_status(ACTIVE, RETIRED)
    assert 2015 - model.population.lives.birth_month[living].min() // 12 < MAX_AGE


def test_an_edited_table_is_read_again(tmp_path):
    path, members, payrolls = tmp_path / "members.csv", xu2017_model.members("normal")[:3], []
    for scale in (1, 2):
        write_table(members_table(scale * members, xu2017_model.YEARS[:3]), path)
        changes = {"membership.expected_file": path, "run.until": 2015}
        payrolls.append(simulate("xu2017", 2000, 1, changes).fund["payroll"].sum())
    assert payrolls[1] == pytest.approx(2 * payrolls[0], rel=0.01)


@pytest.mark.parametrize(
    ("computed", "simulated", "agents", "status"),
    [
        (100, 100.9, 1e6, "reproduced"),
        (100, 101.1, 1e6, "differs"),
        (100, 140, 100, "reproduced"),
        (100, 145, 100, "differs"),
        (0, 0, 0, "reproduced"),
        (0, 1, 0, "differs"),
        (100, np.nan, 1e6, "differs"),
    ],
)
def test_one_year_decides_a_check(computed, simulated, agents, status):
    card = Scorecard("xu2017")
    series = (pd.Series(values, [2030, 2031]) for values in ([50, computed], [50, simulated], [1e6, agents]))
    check_agents(card, "spending", *series)
    assert card.rows[0].status == status
