import json
from pathlib import Path

import pandas as pd
import pytest

import microsim
from microsim.analysis.reforms.compare import compare
from microsim.analysis.reforms.winners import rows_split_by

MEMBERS = Path(__file__).parents[2] / "samples" / "members.csv"
SMALL = {"agents": 1000}


def test_a_scenario_against_itself_differs_by_exactly_zero():
    comparison = compare("automatic-balancing", "automatic-balancing", **SMALL)
    assert list(comparison.runs) == ["automatic-balancing", "automatic-balancing (2)"]
    assert (comparison.fund.change == 0).all()
    compared = comparison.winners.query("agents > 0")
    assert (compared.share_unchanged == 1).all()
    assert (compared[["net_change", "share_gain", "share_lose", "lives_only_in_scenario"]] == 0).all(axis=None)
    assert (comparison.headlines.actuarial_balance_change == 0).all()


def test_what_members_lose_is_what_the_fund_gains():
    """This holds in a closed group that has died out by the horizon, at one real discount rate."""
    changes = {"membership.members_file": MEMBERS, "economy.lifetime_discount_rate": 0.03}
    comparison = compare("price-indexation", changes=changes, agents=400)
    change = comparison.fund.pivot(index="year", columns="series", values="change")
    prices = comparison.reference.fund.set_index("year").price_level
    gained = ((change.contributions - change.expenditure) / prices / 1.03 ** (change.index - 2025)).sum()
    everyone = rows_split_by(comparison.winners).iloc[0]
    assert gained > 0
    assert everyone.net_change * everyone.lives == pytest.approx(-gained, rel=2e-3)
    assert everyone.lives_left_out == 0


def test_the_employers_rate_touches_no_flexible_worker_and_no_pension():
    comparison = compare("employer-rate-20", **SMALL)
    groups = rows_split_by(comparison.winners, "occupation").set_index("occupation")
    assert groups.share_unchanged["flexible"] == 1
    assert (groups.net_change.drop("flexible") < 0).all()
    assert (groups[["share_gain", "benefits_change", "first_pension_change"]] == 0).all(axis=None)
    assert comparison.headlines.changed_keys[1] == "law.employer_rate"
    assert comparison.headlines.differs_from[1] == 2026


def test_every_life_of_both_runs_is_accounted_for():
    everyone = rows_split_by(compare("high-fertility", **SMALL).winners).iloc[0]
    in_both = everyone.lives + everyone.lives_ended_before + everyone.lives_left_out
    for name, own in (("baseline", "lives_only_in_reference"), ("high-fertility", "lives_only_in_scenario")):
        persons = microsim.run(name, export=["persons"], distribution=False, **SMALL).exports["persons"]
        assert in_both + everyone[own] == pytest.approx(persons.weight.sum())
    assert everyone.lives_only_in_scenario > everyone.lives_only_in_reference


@pytest.mark.parametrize(
    ("line", "advice"),
    [
        ("run.seed = 2", "--seed"),
        ("run.agents = 500", "--agents"),
        ("run.until = 2060", "--until"),
        ("economy.lifetime_discount_rate = 0.03", "cannot be subtracted"),
        (f"membership.members_file = '{MEMBERS}'", "--members"),
    ],
)
def test_scenarios_on_other_lives_are_refused(cli, line, advice):
    Path("other.toml").write_text(line, encoding="utf-8")
    result = cli("compare", "other.toml")
    assert result.status == 2
    assert line.split()[0] in result.err
    assert advice in result.err
    assert not Path("results").exists()


def test_the_folder_reruns_and_users_text_stays_text(cli):
    name = "=<b>改革</b> $x$ {0}"
    Path("mine.toml").write_text(f'name = "{name}"\nrun.seed = 9\neconomy.inflation = 0.03', encoding="utf-8")
    result = cli("compare", "mine.toml", "--agents", 1000, "--seed", 3, "--lang", "zh", "--out", "one")
    assert result.status == 0
    assert "物价与参照情景不同" in result.out
    html = Path("one/report.html").read_text(encoding="utf-8")
    assert "<b>改革" not in html
    assert "&lt;b&gt;改革" in html
    assert "单位缴费计为" in html
    assert html.count("<svg") == 4
    assert set(pd.read_csv("one/winners.csv").scenario) == {"'" + name}
    files = [Path("one", run["file"]) for run in json.loads(Path("one/run.json").read_bytes())["runs"]]
    assert cli("compare", *files, "--no-report", "--out", "two").status == 0
    for table in ("comparison.csv", "headlines.csv", "winners.csv"):
        assert Path("one", table).read_bytes() == Path("two", table).read_bytes()


def test_set_changes_every_scenario_and_change_spares_the_reference(cli):
    small = ("compare", "baseline", "--agents", 500, "--until", 2030, "--no-report", "--out", "out")
    assert "same settings" in cli(*small, "--set", "law.employer_rate=0.2").out
    assert cli(*small, "--change", "law.employer_rate=0.2").status == 0
    assert pd.read_csv("out/headlines.csv").actuarial_balance_change[1] > 0


def test_no_man_gains_or_loses_from_a_change_in_womens_ages():
    comparison = compare("equal-ages", agents=3000)
    men, women = (row for _, row in rows_split_by(comparison.winners, "sex").iterrows())
    assert (men.share_unchanged, men.net_change, men.working_years_change) == (1, 0, 0)
    assert men.echo_change > 0  # later, larger awards raise the mean pension, and with it the flat sum
    assert women.working_years_change > 0


@pytest.mark.parametrize("changes", [{"law.accrual_rate": 0.02}, {"law.accrual_rate": 0.02, "law.indexation": 0.05}])
def test_gain_and_echo_add_up_to_the_whole_change(changes):
    reform = microsim.load_scenario(changes=changes)
    everyone = rows_split_by(compare(reform, **SMALL).winners).iloc[0]
    before, after = (
        microsim.run(each, export="persons", distribution=False, **SMALL).exports["persons"].query("complete")
        for each in ("baseline", reform)
    )
    whole = before.weight @ (after.present_benefits - before.present_benefits)
    assert everyone.total_change > everyone.direct_change > 0
    assert (everyone.net_change + everyone.echo_change) * everyone.lives == pytest.approx(whole)
    assert everyone.total_change * everyone.lives == pytest.approx(whole)


def test_fertility_touches_nobody_who_is_compared():
    everyone = rows_split_by(compare("low-fertility", **SMALL).winners).iloc[0]
    assert everyone.share_unchanged == 1


def test_more_coverage_adds_lives_and_unpairs_none(cli):
    done = cli(
        "compare",
        "baseline",
        "--change",
        "membership.coverage_gain=0.13",
        "--agents",
        5000,
        "--no-report",
        "--out",
        "out",
    )
    everyone = rows_split_by(pd.read_csv("out/winners.csv")).iloc[0]
    assert (everyone.lives_only_in_reference, everyone.share_unchanged) == (0, 1)
    assert everyone.lives_only_in_scenario > 0
    assert "more lives, which are not compared" in done.out


def test_the_headline_says_when_lives_cannot_be_paired(cli):
    done = cli("compare", "baseline", "--change", "membership.flexible_share=0.35", "--agents", 1000, "--no-report")
    assert "Not all lives can be paired" in done.out.splitlines()[0]


def test_the_report_shows_depletion_the_changed_values_and_its_contents(tmp_path):
    comparison = microsim.compare(
        microsim.load_scenario(changes={"name": "more", "law.employer_rate": 0.2}), agents=1000
    )
    chart = comparison.plot("reserve")
    low, high = chart.figure.axes[0].get_ylim()
    assert 100 * chart.data["share_of_gdp"].min() < 3 * low < 0 < -low <= high
    comparison.save(tmp_path)
    html = (tmp_path / "report.html").read_text(encoding="utf-8")
    assert "<td>20% from 2026</td><td>16% from 2026</td>" in html
    assert html.count('<a href="#section-') == html.count('<section id="section-') > 2
