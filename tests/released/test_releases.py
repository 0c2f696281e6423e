"""Each release's public surface is kept, and the files that it saved still open and run."""

import json
import re
import shutil
import subprocess
import sys
import tomllib
from pathlib import Path

import pandas as pd
import pytest

import microsim
from microsim.scenario.loading import scenario_toml
from microsim.scenario.toml_file import read_scenario_file

HERE = Path(__file__).parent
FIRST, SECOND = HERE / "0.1.0", HERE / "0.2.0"
RESULTS = ["0.1.0/run", "0.2.0/run", "0.2.0/province"]
SCENARIOS = sorted(path.relative_to(HERE).as_posix() for path in HERE.glob("*/**/*.toml"))
SMALL = ("--agents", 1000, "--until", 2030, "--no-report")
# These lines name private base classes, which no program could refer to.
PRIVATE_BASE = re.compile(r"python \w+ is-a microsim\.\w+")


def leaves(table, prefix=""):
    for name, value in table.items():
        yield from leaves(value, f"{prefix}{name}.") if isinstance(value, dict) else [(prefix + name, value)]


def saved_keys(text):
    keys = dict(leaves(tomllib.loads(text)))
    del keys["format_version"]  # a file is always saved again in the present format
    return keys


@pytest.fixture(scope="module")
def surface():
    done = subprocess.run([sys.executable, HERE / "surface.py"], capture_output=True, encoding="utf-8")
    assert done.returncode == 0, done.stderr
    return set(done.stdout.splitlines())


@pytest.mark.parametrize("release", ["0.1.0", "0.2.0"])
def test_nothing_of_the_public_surface_is_lost(surface, release):
    promised = (HERE / release / "surface.txt").read_text("utf-8").splitlines()
    assert [line for line in promised if line not in surface and not PRIVATE_BASE.fullmatch(line)] == []


@pytest.mark.parametrize("result", RESULTS)
def test_a_result_opens_whole_and_gets_a_report(tmp_path, result):
    folder = HERE / result
    results = microsim.load_results(folder)
    assert results.summary == json.loads((folder / "summary.json").read_bytes())
    tables = {"fund": results.fund, "distribution": results.distribution, **results.exports}
    shapes = {path.stem: pd.read_csv(path, low_memory=False).shape for path in folder.glob("*.csv")}
    assert {name: table.shape for name, table in tables.items()} == shapes
    saved = saved_keys((folder / "scenario.toml").read_text("utf-8"))
    assert saved.items() <= saved_keys(scenario_toml(results.scenario)).items()
    results.save(tmp_path / "again")
    assert (tmp_path / "again" / "fund.csv").read_bytes() == (folder / "fund.csv").read_bytes()
    assert (tmp_path / "again" / "report.html").stat().st_size


@pytest.mark.parametrize("name", SCENARIOS)
def test_a_version_1_file_means_the_same_when_saved_as_version_2(tmp_path, name):
    scenario = microsim.load_scenario(HERE / name)
    (tmp_path / "again.toml").write_text(scenario_toml(scenario), encoding="utf-8")
    assert tomllib.loads((HERE / name).read_text("utf-8"))["format_version"] == 1
    assert tomllib.loads((tmp_path / "again.toml").read_text("utf-8"))["format_version"] == 2
    assert microsim.load_scenario(tmp_path / "again.toml") == scenario


@pytest.mark.parametrize("name", SCENARIOS)
def test_the_release_that_wrote_a_version_1_file_is_recognised(name):
    release, _, file = name.partition("/")
    assert read_scenario_file(HERE / name)[1] == (None if file == "reform.toml" else release)


@pytest.mark.parametrize(
    ("result", "options"), [("run", ["--rules", SECOND / "run/scenario.rules.py"]), ("province", [])]
)
def test_a_result_of_0_2_0_reruns_to_its_own_fund(cli, result, options):
    done = cli("run", SECOND / result, *options, "--no-report", "--out", "again")
    assert done.status == 0, done.err
    saved = pd.read_csv(SECOND / result / "fund.csv")
    # Another processor rounds differently, which can move a few agents.
    pd.testing.assert_frame_equal(pd.read_csv("again/fund.csv")[saved.columns], saved, rtol=0.003, check_dtype=False)


def test_the_rules_file_of_0_2_0_is_the_one_that_its_run_recorded():
    assert (
        microsim.load_scenario(SECOND / "run", rules=SECOND / "rules.py").rules
        == microsim.load_scenario(SECOND / "run").rules
    )


@pytest.mark.parametrize("source", ["run", "run/scenario.toml"])
def test_a_rerun_says_that_the_model_has_changed(cli, source):
    done = cli("run", FIRST / source, *SMALL, "--out", "again")
    assert "have changed since version 0.1.0 wrote run" in done.out
    assert "have changed since" in microsim.load_results("again").summary["notes"][0]
    assert "have changed since" in microsim.run(FIRST / source, distribution=False).summary["notes"][0]
    assert "have changed since" in cli("compare", FIRST / source, "--seed", 1, *SMALL).err


def test_a_rerun_under_the_same_model_says_nothing(cli):
    cli("run", *SMALL, "--out", "first")
    assert "Note" not in cli("run", "first", "--no-report", "--out", "again").out


@pytest.mark.parametrize("source", ["fitted.toml", "run"])
def test_an_old_fit_is_not_mixed_with_later_mechanisms(source):
    results = microsim.run(FIRST / source, agents=1000, until=2026, distribution=False)
    assert results.scenario.careers.full_declaring_share == results.scenario.history.wage_switch_years == 0
    assert results.fund.set_index("year").reserve[[2015, 2025]].tolist() == [35_345e8, 78_685e8]
    assert "holds a fit of release 0.1.0" in results.summary["notes"][-1]


def test_a_scenario_written_by_hand_follows_the_present_baseline():
    results = microsim.run(FIRST / "reform.toml", agents=1000, until=2031, distribution=False)
    assert results.scenario.careers == microsim.load_scenario().careers
    assert results.scenario.law.employer_rate["2030-07"] == 0.2
    assert not results.summary["notes"]


def test_the_reform_of_0_2_0_keeps_its_keys_and_follows_the_present_baseline():
    reform = microsim.load_scenario(SECOND / "reform.toml", rules=SECOND / "rules.py")
    scenario = microsim.run(reform, agents=1000, until=2031, distribution=False).scenario
    assert (scenario.law.minimum_pension["2030"], scenario.law.employer_rate["2028"]) == (0.2, 0.17)
    assert (scenario.occupations.flexible.base_floor["2028"], scenario.careers.full_declaring_share) == (0.4, 0.4)
    assert (scenario.responses.retirement_share["2026"], scenario.responses.paying_elasticity.cadre) == (0.3, 0.25)
    assert (scenario.rules.parameter["2026"], scenario.description) == (200, "最低养老金")
    assert scenario.history == microsim.load_scenario().history


@pytest.mark.parametrize("release", [FIRST, SECOND], ids=lambda folder: folder.name)
def test_the_members_still_serve(cli, release):
    shutil.copy(release / "run" / "members.csv", "members.csv")
    assert cli("run", "--members", "members.csv", "--until", 2030, "--no-report").status == 0


def test_the_targets_still_serve(cli):
    done = cli("backtest", "--targets", FIRST / "targets.csv", "--fit-until", 2005, "--agents", 500)
    assert done.status == 0


def test_the_imports_that_the_first_page_on_demography_taught():
    from microsim.demography import life_tables, projection, uncertainty

    central, low = projection.project_population(), projection.project_population(projection.total_fertility() - 0.2)
    assert low.persons[2050 - low.first_year].sum() < central.persons[2050 - central.first_year].sum()
    assert {"life_expectancy", "insurance_life_table", "calendar_death_probabilities"} <= set(vars(life_tables))
    assert {"draw_future", "DemographicVolatility"} <= set(vars(uncertainty))
