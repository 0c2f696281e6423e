"""The engine on a few known records, against hand arithmetic."""

import numpy as np
import pytest

import microsim
from microsim.analysis.calculator.calculator import Calculator
from microsim.analysis.calculator.explain import trace_life
from microsim.demography.insured import mortality_by_rank, project_demography
from microsim.support.groups import OCCUPATIONS, SEXES
from microsim.support.timeline import parse_month

HEADER = (
    "id,sex,birth,occupation,status,contribution_years,deemed_years,average_index,account_balance,"
    "monthly_wage,monthly_pension"
)
# A still economy: the wage is 10,000 a month, nobody's pay moves, and nobody dies before the table ends.
STILL = {
    "economy.wage_year": 2025,
    "economy.wage_yuan": 120_000,
    "economy.wage_growth": 0.0,
    "law.pension_base_ratio": 1.0,
    "law.notional_rate": 0.0,
    "law.indexation": 0.0,
    "demography.life_table": "immortal.csv",
    "careers": {
        **{"shock_deviation": 0, "age_curvature": 0, "spell_end_chance": 0, "pay_reference_age": 40},
        **{"special_early_share": 0, "flexible_early_share": 0, "flexible_late_share": 0, "keep_paying_share": 1},
    },
}
NO_OTHER_SUMS = {"law__indexation_years_ratio": 0, "law__indexation_age_ratio": 0}


@pytest.fixture
def scenario_of(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    ages = "".join(f"{sex},{age},{1 if age == 110 else 1e-12}\n" for sex in SEXES for age in range(111))
    (tmp_path / "immortal.csv").write_text("sex,age,qx\n" + ages)

    def build(*records, **changes):
        (tmp_path / "members.csv").write_text("\n".join((HEADER, *records)))
        still = microsim.load_scenario(changes=STILL | {"membership.members_file": "members.csv"})
        return microsim.load_scenario(still, {key.replace("__", "."): value for key, value in changes.items()})

    return build


def life_of(scenario):
    life = trace_life(scenario, "A")
    return life, {year["year"]: year for year in life.years}


def test_the_statutory_month_is_still_paid_and_can_complete_the_minimum(scenario_of):
    # 177 months by 2025; January and February 2026 make 179, and the statutory month, March, 180.
    life, years = life_of(scenario_of("A,male,1965-12,worker,active,14.75,0,1,134900,10000,0"))
    assert (life.facts["retirement_month"], life.facts["bought_months"]) == ("2026-03", 0)
    assert years[2026]["contributions"] == pytest.approx(3 * 2400)
    assert life.award["basic"] == pytest.approx(1500)
    assert life.award["account"] == pytest.approx((134_900 + 3 * 800) / 137.3)
    assert years[2026]["pension_paid"] == pytest.approx(9 * 2500)


def test_the_pool_pays_the_account_pension_once_the_account_is_empty(scenario_of):
    fund = microsim.run(scenario_of("A,male,1965-12,worker,active,14.75,0,1,134900,10000,0"), distribution=False).fund
    fund = fund.set_index("year")
    assert fund.account_expenditure.sum() == pytest.approx(137_300)
    assert fund.account_expenditure[2038] == 0
    assert fund.pool_expenditure[2040] == pytest.approx(12 * 2500)
    assert fund.retirees[2075] == 0  # nobody outlives the table
    assert fund.death_grants.sum() == pytest.approx(11 * 0.56 * 10_000)


def test_someone_a_little_short_pays_on_until_the_minimum_is_met(scenario_of):
    life, _ = life_of(scenario_of("A,male,1965-12,worker,active,13,0,1,0,10000,0"))
    assert (life.facts["retirement_month"], life.record.years) == ("2027-12", 15)


def test_paying_on_has_no_limit_and_a_later_member_buys_nothing(scenario_of):
    life, _ = life_of(scenario_of("A,male,1965-12,worker,active,1,0,1,0,10000,0"))
    assert (life.facts["retirement_month"], life.facts["bought_months"]) == ("2039-12", 0)


@pytest.mark.parametrize(("years_paid", "months_short"), [(14.5, 3), (9.75, 60), (4.75, 120)])
def test_the_further_short_the_fewer_pay_on(scenario_of, years_paid, months_short):
    record = f"A,male,1965-12,worker,active,{years_paid},0,1,0,10000,0"
    scenario = scenario_of(
        record, careers__keep_paying_share=0.7, run__agents=20_000, law__lump_sum_members_before="2000-01"
    )
    fund = microsim.run(scenario, distribution=False).fund
    assert fund.awards.sum() == pytest.approx(0.7 ** (months_short / 60), abs=0.01)
    assert fund.leavers[0] == pytest.approx(1 - fund.awards.sum())


@pytest.mark.parametrize(("record", "months"), [("male,1965-12", 9 + 12 * 48.5), ("female,1976-01", 12 * 50)])
def test_a_leaver_gets_the_residents_basic_pension_from_60(scenario_of, record, months):
    # He leaves in March 2026, and she turns 60 in 2036. Both die in the year of turning 110.
    still = {"careers__keep_paying_share": 0, "economy__inflation": 0, "economy__lifetime_discount_rate": 0}
    scenario = scenario_of(f"A,{record},worker,active,5,0,1,0,10000,0", **still)
    person = microsim.run(scenario, export="persons", distribution=False).exports["persons"].iloc[0]
    assert person.present_residents_pension == pytest.approx(0.03 * 10_000 * months, rel=0.011)


def test_someone_who_does_not_pay_on_leaves_with_the_account_and_no_pension(scenario_of):
    scenario = scenario_of("A,male,1965-12,worker,active,5,0,1,50000,10000,0", careers__keep_paying_share=0)
    fund = microsim.run(scenario, distribution=False).fund
    assert fund.transfers_out.sum() == fund.expenditure.sum() == pytest.approx(52_400)
    assert (fund.leavers.sum(), fund.awards.sum()) == (1, 0)


def test_an_early_member_may_buy_the_rest_after_five_more_years(scenario_of):
    scenario = scenario_of("A,male,1965-12,worker,active,5,0,1,0,10000,0", law__lump_sum_members_before="2025-01")
    life, years = life_of(scenario)
    assert (life.facts["retirement_month"], life.facts["bought_months"]) == ("2031-03", 180 - 60 - 63)
    assert years[2031]["contributions"] == pytest.approx(3 * 2400 + 57 * 6000 * 0.2)


def test_early_retirement_waits_for_the_minimum_of_the_year_chosen(scenario_of):
    # Earliest 2030-01, statutory 2032-08. She has 132 months, so 186 in June 2030.
    life, _ = life_of(scenario_of("A,female,1980-01,worker,active,11,0,1,0,10000,0", careers__flexible_early_share=1))
    assert life.facts["retirement_month"] == "2030-06"


@pytest.mark.parametrize(
    ("occupation", "wage", "paid"),
    [("worker", 1000, 6000 * 0.24), ("cadre", 99_000, 30_000 * 0.24), ("flexible", 8000, 1600)],
)
def test_floor_cap_and_rate_by_occupation(scenario_of, occupation, wage, paid):
    _, years = life_of(scenario_of(f"A,male,1990-01,{occupation},active,5,0,1,0,{wage},0"))
    assert years[2027]["contributions"] == pytest.approx(12 * paid)


@pytest.mark.parametrize(("flat_share", "rise"), [(0, 100), (1, 200)])
def test_a_flat_share_of_0_or_1_leaves_no_other_sum(scenario_of, flat_share, rise):
    records = "A,male,1960-01,worker,retired,15,0,1,0,0,1000", "B,male,1940-01,worker,retired,40,0,1,0,0,3000"
    scenario = scenario_of(*records, law__indexation=0.1, law__indexation_flat_share=flat_share)
    assert life_of(scenario)[1][2026]["monthly_pension"] == pytest.approx(1000 + rise)


def test_a_rise_is_part_flat_and_costs_its_average(scenario_of):
    records = "A,male,1955-01,worker,retired,30,0,1,0,0,1000", "B,male,1955-01,worker,retired,30,0,1,0,0,3000"
    scenario = scenario_of(*records, law__indexation=0.1, law__indexation_flat_share=0.5, **NO_OTHER_SUMS)
    assert life_of(scenario)[1][2026]["monthly_pension"] == pytest.approx(1000 + 50 + 100)
    assert microsim.run(scenario, distribution=False).fund.expenditure[0] == pytest.approx(12 * 4400)


def test_a_rise_has_a_flat_sum_two_linked_parts_and_a_tilt_to_the_old(scenario_of):
    # It costs 100 each for the flat sum, for 50 years (10 count as 15), for 60 steps of age and for the pensions.
    records = "A,male,1960-01,worker,retired,10,0,1,0,0,1000", "B,male,1945-01,public,retired,35,0,1,0,0,3000"
    parts = {"law__indexation_years_ratio": 1, "law__indexation_age_ratio": 1}
    scenario = scenario_of(*records, law__indexation=0.1, law__indexation_flat_share=0.25, **parts)
    assert life_of(scenario)[1][2026]["monthly_pension"] == pytest.approx(1000 + 50 + 30 + 100 / 6 + 25)
    assert microsim.run(scenario, distribution=False).fund.expenditure[0] == pytest.approx(12 * 4400)
    apart = microsim.load_scenario(scenario, {"law.common_indexation_from": 2200})
    assert life_of(apart)[1][2026]["monthly_pension"] == pytest.approx(1100)


def test_more_go_early_while_the_delay_is_short(scenario_of):
    # Her delay is 12 of the window's 36 months.
    choices = {"careers__flexible_early_share": 0.25, "careers__short_delay_pull": 0.75, "run__agents": 20_000}
    fund = microsim.run(
        scenario_of("A,female,1976-11,worker,active,20,0,1,0,10000,0", **choices), distribution=False
    ).fund
    assert fund.awards[0] == pytest.approx(0.25 ** (1 - 0.75 * 24 / 36), abs=0.01)


def test_care_credits_add_service_for_women_only(scenario_of):
    credits = {"law__care_credit_months": 36, "careers__children_per_woman": 2}
    for sex, years in (("female", 6), ("male", 0)):
        record = f"A,{sex},1985-01,worker,active,20,0,1,0,10000,0"
        gain = (
            life_of(scenario_of(record, **credits))[0].award["basic"] - life_of(scenario_of(record))[0].award["basic"]
        )
        assert gain == pytest.approx(years * 100)


def test_the_order_of_a_files_rows_changes_nothing(scenario_of):
    records = [f"R{n},male,1970-0{1 + n % 9},worker,active,{20 + n % 7},0,1,{1000 * n},{5000 + n},0" for n in range(40)]
    funds = [
        microsim.run(scenario_of(*rows, demography__life_table=""), distribution=False).fund.to_csv()
        for rows in (records, records[::-1])
    ]
    assert funds[0] == funds[1]


def test_deaths_follow_the_life_table_whatever_the_gradient(scenario_of):
    records = [f"R{n},male,1955-06,worker,retired,30,0,{0.5 + n / 20},0,0,3000" for n in range(50)]
    scenario = scenario_of(*records, demography__life_table="", demography__mortality_gradient=0.8, run__agents=100_000)
    alive = microsim.run(scenario, distribution=False).fund.set_index("year").retirees / 50
    dying = project_demography(scenario).member_death_probability[30:, 0, 71:].diagonal()
    np.testing.assert_allclose(alive.iloc[: len(dying)], np.cumprod(1 - dying), atol=0.005)
    assert np.sum(dying * np.append(1, np.cumprod(1 - dying)[:-1])) == pytest.approx(1)


def test_low_earners_die_sooner():
    dying = project_demography(microsim.load_scenario()).member_death_probability
    lowest, change = mortality_by_rank(dying, 0.3, 1996)[30, 0, 40]
    assert lowest / (lowest + change) == pytest.approx(1.3 / 0.7)


@pytest.mark.parametrize("person", ["19680", "119754", "19902", "19857"])
def test_a_traced_life_agrees_with_the_run_and_the_calculator(person):
    scenario = microsim.load_scenario(changes={"run.agents": 30_000, "careers.special_early_share": 0})
    life = trace_life(scenario, person)
    facts = life.facts
    who = parse_month(facts["birth_month"]), SEXES.index(facts["sex"]), OCCUPATIONS.index(facts["occupation"])
    parts = Calculator(scenario, *who, parse_month(facts["retirement_month"])).award(life.record)
    assert [life.award[name] for name in ("basic", "account", "transitional")] == pytest.approx(
        [parts.basic, parts.account, parts.transitional]
    )
    model = microsim.PensionModel(scenario)
    model.run_model()
    row, discount = model.population.row_of(int(person)), model.resolved.employee.assumed["discount_low"][0]
    paid_in = sum(year["contributions"] * discount[year["year"] - 1996] for year in life.years)
    assert model.employee.records.lifetime.paid_in_low[row] == pytest.approx(paid_in, rel=1e-5)
    assert model.employee.records.pension[row] == life.years[-1]["monthly_pension"]


def test_a_wage_at_the_floor_is_not_lifted_by_shocks(scenario_of):
    scenario = scenario_of("A,male,1984-03,worker,active,15,0,0.6,0,6000,0", careers__shock_deviation=0.3)
    assert {round(year["monthly_base"], 2) for year in life_of(scenario)[0].years[:15]} == {6000}


def test_next_years_base_is_the_recorded_wage_at_any_age(scenario_of):
    scenario = scenario_of("A,male,2002-03,worker,active,1,0,1,0,9000,0", careers__age_curvature=0.002)
    assert life_of(scenario)[1][2026]["monthly_base"] == pytest.approx(9000)


def test_someone_long_past_the_age_who_is_still_paying_finishes(scenario_of):
    scenario = scenario_of("A,female,1968-03,worker,active,14.5,0,1,0,9000,0", careers__keep_paying_share=0)
    assert life_of(scenario)[0].facts["retirement_month"] == "2026-06"


def test_a_divisor_reform_leaves_todays_pensioners_alone(scenario_of):
    record = "A,male,1960-03,worker,retired,30,0,1,80000,0,4000"
    assert life_of(scenario_of(record, law__divisor=300))[1] == life_of(scenario_of(record))[1]
