"""What release 0.1.0 promised: its public surface, and the files that it saved."""

import json
import shutil
import subprocess
import sys
import tomllib
from pathlib import Path

import pandas as pd
import pytest

import microsim
from microsim.scenario.loading import scenario_toml

RELEASED = Path(__file__).with_name("0.1.0")
SMALL = ("--agents", 1000, "--until", 2030, "--no-report")


def leaves(table, prefix=""):
    for name, value in table.items():
        yield from leaves(value, f"{prefix}{name}.") if isinstance(value, dict) else [(prefix + name, value)]


def test_nothing_of_the_public_surface_is_lost():
    command = [sys.executable, RELEASED.with_name("surface.py"), "--check", RELEASED / "surface.txt"]
    done = subprocess.run(command, capture_output=True, encoding="utf-8")
    assert (done.returncode, done.stdout) == (0, ""), done.stderr


def test_a_result_opens_whole_and_gets_a_report(tmp_path):
    folder = RELEASED / "run"
    results = microsim.load_results(folder)
    assert results.summary == json.loads((folder / "summary.json").read_bytes())
    for name, table in {"fund": results.fund, "distribution": results.distribution, **results.exports}.items():
        assert table.shape == pd.read_csv(folder / f"{name}.csv", low_memory=False).shape
    saved = dict(leaves(tomllib.loads((folder / "scenario.toml").read_text("utf-8"))))
    assert saved.items() <= dict(leaves(tomllib.loads(scenario_toml(results.scenario)))).items()
    results.save(tmp_path / "again")
    assert (tmp_path / "again" / "fund.csv").read_bytes() == (folder / "fund.csv").read_bytes()


@pytest.mark.parametrize("source", ["run", "run/scenario.toml"])
def test_a_rerun_says_that_the_model_has_changed(cli, source):
    done = cli("run", RELEASED / source, *SMALL, "--out", "again")
    assert "have changed since version 0.1.0 wrote run" in done.out
    assert "have changed since" in microsim.load_results("again").summary["notes"][0]
    assert "have changed since" in microsim.run(RELEASED / source, distribution=False).summary["notes"][0]
    assert "have changed since" in cli("compare", RELEASED / source, "--seed", 1, *SMALL).err


def test_a_rerun_under_the_same_model_says_nothing(cli):
    cli("run", *SMALL, "--out", "first")
    assert "Note" not in cli("run", "first", "--no-report", "--out", "again").out


@pytest.mark.parametrize("source", ["fitted.toml", "run"])
def test_an_old_fit_is_not_mixed_with_later_mechanisms(source):
    results = microsim.run(RELEASED / source, agents=1000, until=2026, distribution=False)
    assert results.scenario.careers.full_declaring_share == results.scenario.history.wage_switch_years == 0
    assert results.fund.set_index("year").reserve[[2015, 2025]].tolist() == [35_345e8, 78_685e8]
    assert "holds a fit of release 0.1.0" in results.summary["notes"][-1]


def test_a_scenario_written_by_hand_follows_the_present_baseline():
    results = microsim.run(RELEASED / "reform.toml", agents=1000, until=2031, distribution=False)
    assert results.scenario.careers == microsim.load_scenario().careers
    assert results.scenario.law.employer_rate["2030-07"] == 0.2
    assert not results.summary["notes"]


def test_the_members_and_targets_still_serve(cli):
    shutil.copy(RELEASED / "run" / "members.csv", "members.csv")
    assert cli("run", "--members", "members.csv", "--until", 2030, "--no-report").status == 0
    done = cli("backtest", "--targets", RELEASED / "targets.csv", "--fit-until", 2005, "--agents", 500)
    assert done.status == 0


def test_the_imports_that_its_page_on_demography_taught():
    from microsim.demography import life_tables, projection, uncertainty

    central, low = projection.project_population(), projection.project_population(projection.total_fertility() - 0.2)
    assert low.persons[2050 - low.first_year].sum() < central.persons[2050 - central.first_year].sum()
    assert {"life_expectancy", "insurance_life_table", "calendar_death_probabilities"} <= set(vars(life_tables))
    assert {"draw_future", "DemographicVolatility"} <= set(vars(uncertainty))
