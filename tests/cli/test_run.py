import json
import shutil
from pathlib import Path

import pandas as pd
import pytest

import microsim

SAMPLES = Path(__file__).parents[1] / "samples"
QUICK = ("--no-report", "--until", 2040)
SMALL = ("--agents", 2000, *QUICK)
TABLES = ("fund.csv", "distribution.csv", "summary.json")


def tables(folder, names=TABLES):
    return [(Path(folder) / name).read_bytes() for name in names]


def test_the_main_job(cli):
    done = cli("run", "--agents", 3000)
    assert done.status == 0
    folder = Path("results/baseline")
    summary, fund = json.loads((folder / "summary.json").read_text()), pd.read_csv(folder / "fund.csv")
    assert ",".join(fund.columns[:11]) == (
        "year,workers,contributors,retirees,payroll,contributions,subsidy,interest,expenditure,reserve,gdp"
    )
    assert (fund.year.min(), fund.year.max()) == (1997, 2100)
    assert summary["depletion_year"] == fund.year[fund.reserve < 0].min()
    assert summary["without_subsidy"]["depletion_year"] == fund.year[fund.reserve_without_subsidy < 0].min()
    assert str(summary["depletion_year"]) in done.out
    assert "Without subsidy" in done.out
    assert (folder / "report.html").exists()


def test_a_result_loads_back_and_reruns_to_the_same_tables(cli):
    assert cli("run", "no-2025-reform", *SMALL, "--set", "law.employer_rate=0.2", "--out", "结果").status == 0
    assert cli("run", "结果", "--no-report", "--threads", 2, "--out", "again").status == 0
    assert tables("结果") == tables("again")
    loaded = microsim.load_results("结果")
    pd.testing.assert_frame_equal(loaded.fund, microsim.run(loaded.scenario).fund, check_exact=True, check_dtype=False)


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (("--set", "law.employer_rte=0.2"), "--set: unknown key 'law.employer_rte'. Did you mean 'law.employer_rate'?"),
        (("--set", "law.employer_rate=16"), "did you mean 0.16?"),
        (("--set", "law.employer_rate"), "write KEY=VALUE"),
        (("--set", "economy.portfolio=gold"), "there is no portfolio 'gold'"),
        (("--set", "run.base_year=2030"), "needs the official counts"),
        (("absent.toml",), "absent.toml: no such file"),
        (("--members", "absent.csv"), "absent.csv"),
        (("--agents", 0), "--agents"),
        (("--until", 2300), "--until"),
        (("--threads", 0), "--threads"),
    ],
)
def test_bad_input_gets_one_message_and_no_output(cli, arguments, message):
    done = cli("run", *arguments)
    assert (done.status, done.out, list(Path().iterdir())) == (2, "", [])
    assert message in done.err
    assert len(done.err.strip().splitlines()) == 1


def test_a_users_own_file_is_never_overwritten(cli):
    Path("fund.csv").write_text("mine")
    assert cli("run", *SMALL, "--out", ".").status == 2
    assert Path("fund.csv").read_text() == "mine"


def test_members_saved_three_ways_give_the_same_result(cli):
    names = ("members.csv", "members_gbk_title.csv", "members_semicolon_bom.csv")
    for at, name in enumerate(names):
        done = cli("run", "--members", SAMPLES / name, *QUICK, "--out", at)
        assert "closed group, with a zero opening reserve" in done.out
    assert tables("0", TABLES[:2]) == tables("1", TABLES[:2]) == tables("2", TABLES[:2])


def test_members_from_another_year_with_entrants_and_a_reserve():
    changes = {
        "membership": {"members_file": SAMPLES / "members.csv", "entrants": True},
        "run.base_year": 2024,
        "economy.opening_reserve": 1e6,
    }
    first, *_, last = microsim.run(changes=changes, agents=8000, distribution=False).fund.itertuples()
    assert first.year == 2025
    assert first.reserve == pytest.approx(1e6 * (1 + first.fund_return) + first.contributions - first.expenditure)
    assert 1 < last.workers < 6  # the six at work are replaced in step with a shrinking population


def test_a_rerun_on_a_changed_file_is_refused(cli):
    shutil.copy(SAMPLES / "members.csv", "mine.csv")
    cli("run", "--members", "mine.csv", *QUICK, "--out", "out")
    Path("mine.csv").write_text(Path("mine.csv").read_text().replace("6900", "7000"))
    done = cli("run", "out")
    assert (done.status, "has changed" in done.err) == (2, True)
    Path("mine.csv").unlink()
    assert len(microsim.load_results("out").fund) == 15


def test_an_own_wage_path_leaves_the_past_alone(tmp_path):
    (tmp_path / "wages.csv").write_text("year,wage\n2026,110000\n2027,121000\n")
    usual, own = (
        microsim.run(changes=changes, agents=500, until=2028, distribution=False).fund.set_index("year")
        for changes in ({}, {"economy.wage_file": tmp_path / "wages.csv"})
    )
    assert own.average_wage.loc[2026:].tolist() == pytest.approx([110_000, 121_000, 121_000 * 1.04])
    pd.testing.assert_frame_equal(own.loc[:2025], usual.loc[:2025])


def test_an_own_population_in_a_file_for_each_sex(tmp_path):
    for sex in ("male", "female"):
        rows = (f"{year},{sex},{age},8000000" for year in (2020, 2030) for age in range(100))
        (tmp_path / f"{sex}.csv").write_text("\n".join(("year,sex,age,persons", *rows)))
    changes = {"demography.population_file": [tmp_path / "male.csv", tmp_path / "female.csv"]}
    fund = microsim.run(changes=changes, agents=500, until=2030, distribution=False).fund
    assert fund.population.iloc[-1] == pytest.approx(1.6e9)
    longer = microsim.run(changes=changes, agents=500, until=2031, distribution=False).fund
    assert longer.population.iloc[-2] == pytest.approx(1.6e9)
    # Over ages 0 to 99 a life table's q adds up to between 3 and 6, and fertility to about 1.
    assert longer.population.iloc[-1] == pytest.approx(1.6e9 - 16e6 * 4.5 + 8e6, abs=16e6 * 1.5)


def test_explain(cli):
    done = cli("explain", 19680, "--agents", 5000)
    assert (done.status, "Born 1968" in done.out) == (0, True)
    own = json.loads(
        cli("explain", "A006", "--members", SAMPLES / "members.csv", "--set", "law.indexation=0", "--json").out
    )
    assert own["years"][0]["monthly_pension"] == pytest.approx(3920.4)
    refused = cli("explain", 5, "--agents", 500)
    example = refused.err.split("Try ")[1].split(",")[0]
    assert (refused.status, cli("explain", example, "--agents", 500).status) == (2, 0)
