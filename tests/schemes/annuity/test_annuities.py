import numpy as np
import pandas as pd
import pytest

import microsim
from microsim.files.shipped.national import official
from microsim.measures.fund.flows import yearly_flows
from microsim.model.pension_model import PensionModel
from microsim.scenario.loading import load_scenario
from microsim.schemes.annuity.columns import Annuities
from microsim.schemes.employee.columns import ACTIVE
from microsim.support.errors import InputError
from microsim.support.groups import CADRE, GROUP_OCCUPATION, OCCUPATIONS, WORKER
from microsim.support.i18n import note
from microsim.support.jit.kernels import Kernel


@pytest.fixture(scope="module")
def past():
    """The public fund's flows by year, and by year the actives with an annuity in each occupation."""
    model, members = PensionModel(load_scenario(changes={"run.agents": 50_000, "run.until": 2024}), threads=1), {}
    while model.running:
        model.step()
        people, rows = model.population, model.employee.rows_with_status(ACTIVE)
        occupation = GROUP_OCCUPATION[people.groups(rows)]
        members[model.year] = np.bincount(
            occupation, people.weights(rows) * (people.values("annuity_balance", rows) > 0)
        )
    flows = yearly_flows(model.totals, "public")
    return {name: dict(enumerate(values, start=1996)) for name, values in flows.items()}, members


@pytest.mark.parametrize("year", range(2011, 2025))
def test_enterprise_membership_is_near_the_official_count(past, year):
    members = past[1][year]
    assert members[[WORKER, CADRE]].sum() == pytest.approx(official("annuity_members")[year], rel=0.12)
    assert members[OCCUPATIONS.index("flexible")] == 0


def test_the_occupational_annuity_starts_in_october_2014(past):
    flows = past[0]
    assert not any(flows["annuity_assets"][year] for year in range(1996, 2014))
    assert flows["annuity_contributions"][2014] == pytest.approx(0.12 * flows["payroll"][2014] * 3 / 12, rel=0.05)
    assert flows["annuity_contributions"][2015] == pytest.approx(0.12 * flows["payroll"][2015])


@pytest.mark.parametrize("occupation", ["public", "cadre"])
def test_the_occupational_annuity_runs_out_by_the_divisor_and_the_enterprise_annuity_lasts(tmp_path, occupation):
    members, table = tmp_path / "members.csv", tmp_path / "table.csv"
    members.write_text(
        "id,sex,birth,occupation,status,contribution_years,deemed_years,average_index,account_balance,monthly_wage,"
        f"monthly_pension,retirement,annuity_balance\na,male,1966-12,{occupation},active,35,0,1,0,0,0,2026-12,139000"
    )
    table.write_text("\n".join(["age,qx", *(f"{age},{int(age == 99)}" for age in range(100))]))
    changes = {"membership.members_file": members, "demography.life_table": table, "annuity.life_table": table}
    changes |= {"annuity.investment_return": 0, "careers.spell_end_chance": 0}
    paid = microsim.run(changes=changes, until=2050).fund.set_index("year")["annuity_pensions"].tolist()
    # 139 months are 11 years and 7 months. From 60 to 99 there are 40 yearly payments.
    assert paid == pytest.approx([0] + ([12_000] * 11 + [7000] + [0] * 12 if occupation == "public" else [3475] * 24))


def fund_with(changes):
    own_rises = {"law.common_indexation_from": 2200}  # or public awards would move everyone's flat sum
    return microsim.run(changes=changes | own_rises, agents=3000, until=2045).fund


@pytest.fixture(scope="module")
def plain():
    return fund_with({})


@pytest.mark.parametrize(
    ("key", "value", "moves_public_awards"),
    [
        ("enterprise_share", {"1997": 0.9}, False),
        ("pay_link", 0, False),
        ("enterprise_rate", {"1997": 0.2}, False),
        ("life_table", "CL1-2", False),
        ("occupational_rate", 0.2, False),
        ("investment_return", 0.1, False),
        ("occupational_rate", {"1997": 0.2}, True),
        ("investment_return", {"1997": 0.1}, True),
        ("contribution_fee", 0.2, True),
    ],
)
def test_annuities_leave_the_basic_fund_alone(plain, key, value, moves_public_awards):
    """But for the public sector's awards of 2014-24, whose comparison with the old formula counts the annuity."""
    fund = fund_with({f"annuity.{key}": value})
    moved = {name for name in plain if not fund[name].equals(plain[name])}
    assert "annuity_pensions" in moved
    if moves_public_awards:
        assert "public_expenditure" in moved
        assert not moved & {"contributions", "retirees", "account_reserve", "enterprise_expenditure"}
    else:
        assert all(name.startswith("annuity_") for name in moved)


@pytest.mark.parametrize(("name", "message"), [("CL56", "annuity.life_table: no such file"), ("", "CL5-6")])
def test_an_unknown_pricing_table_is_refused(name, message):
    with pytest.raises(InputError, match=message):
        fund_with({"annuity.life_table": name})


OFF = {"annuity.enabled": False}


@pytest.mark.parametrize("enabled", [True, False])
def test_the_scheme_has_columns_and_runs_kernels_only_if_it_is_on(monkeypatch, enabled):
    called, compiled = set(), Kernel.compiled

    def watched(kernel):
        called.add(kernel.name)
        return compiled(kernel)

    monkeypatch.setattr(Kernel, "compiled", watched)
    model = PensionModel(changes={"annuity.enabled": enabled, "run.agents": 1000})
    model.run_to(2030)
    assert any(name.startswith("microsim.schemes.annuity.") for name in called) == enabled
    assert {name in model.population.columns for name in Annuities._fields} == {enabled}
    assert ("annuity" in model.resolved.terms) == enabled


def test_switching_the_scheme_off_gives_the_figures_of_rates_of_zero():
    no_rates = {"annuity.enterprise_rate": {1997: 0}, "annuity.occupational_rate": {1997: 0}}
    off, zero = (microsim.run(changes=each, agents=3000, until=2045, export="persons") for each in (OFF, no_rates))
    assert not zero.fund.filter(like="annuity_").any(axis=None)
    pd.testing.assert_frame_equal(off.fund, zero.fund, check_exact=True)
    pd.testing.assert_frame_equal(off.distribution, zero.distribution, check_exact=True)
    pd.testing.assert_frame_equal(off.exports["persons"], zero.exports["persons"], check_exact=True)


def notes_of(changes):
    return microsim.run(changes=changes, agents=1000, until=2027, distribution=False).summary["notes"]


def test_annuity_keys_that_have_no_effect_are_noted():
    rate = {"annuity.enterprise_rate": 0.2}
    assert [note("idle_annuity") in notes_of(each) for each in (OFF | rate, OFF, rate)] == [True, False, False]


@pytest.mark.parametrize(
    ("enabled", "balance", "is_noted"), [(False, 9000, True), (False, 0, False), (True, 9000, False)]
)
def test_annuity_balances_that_have_no_effect_are_noted(tmp_path, enabled, balance, is_noted):
    (members := tmp_path / "members.csv").write_text(
        "id,sex,birth,occupation,status,contribution_years,deemed_years,average_index,account_balance,monthly_wage,"
        f"monthly_pension,annuity_balance\na,male,1976-12,public,active,25,0,1,0,9000,0,{balance}"
    )
    notes = notes_of({"membership.members_file": members, "annuity.enabled": enabled})
    assert (note("idle_annuity_balances") in notes) == is_noted
