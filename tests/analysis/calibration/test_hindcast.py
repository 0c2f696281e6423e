import shutil
import subprocess
import sys

import numpy as np
import pandas as pd
import pytest

import microsim
from microsim.analysis.stochastic.hindcast import LONG_RUN_COVERAGE, naive_projection, scores
from microsim.support.paths import DATA_DIR

SMALL = {"base_years": [2013], "runs": 3, "agents": 2000}
# This runs in a process of its own, since the official series are read once.
WITH_OTHER_DATA = f"""
import pathlib, sys, microsim.support.paths
microsim.support.paths.DATA_DIR = pathlib.Path(sys.argv[1])
microsim.hindcast(**{SMALL}).tables["hindcast"].to_pickle(sys.argv[2])
"""
SCHEME_SERIES = (
    "insured|retirees|enterprise_|contributions|expenditure|revenue|balance|subsidy|mof_|share_of|individual"
)


def test_no_later_headcount_or_money_figure_reaches_a_projection(tmp_path):
    data = shutil.copytree(DATA_DIR, tmp_path / "data")
    series = pd.read_csv(data / "national_series.csv")
    later = series.series.str.contains(SCHEME_SERIES) & (series.year > 2013)
    series.assign(value=series.value * np.where(later, 1.2, 1)).to_csv(data / "national_series.csv", index=False)
    fitted = data / "calibration" / "fitted.toml"
    fitted.write_text(fitted.read_text("utf-8").replace("direct_pension = 0.", "direct_pension = 0.1"), "utf-8")
    subprocess.run([sys.executable, "-c", WITH_OTHER_DATA, data, tmp_path / "other.pickle"], check=True)
    own, other = microsim.hindcast(**SMALL).tables["hindcast"], pd.read_pickle(tmp_path / "other.pickle")
    np.testing.assert_allclose(other.official, 1.2 * own.official)
    pd.testing.assert_frame_equal(own.drop(columns="official"), other.drop(columns="official"), check_exact=True)


def test_the_naive_rule_by_hand():
    known = pd.DataFrame(
        {"workers": [100, 150], "retirees": [40, 50], "contributions": [np.nan, 3000], "expenditure": [1000, 2000]},
        index=[2018, 2023],
    )
    ahead = naive_projection(known, microsim.load_scenario(), np.array([2025])).loc[2025]
    # The wage was 89,199 in 2022 and 96,307 in 2024; pensions rose 3% and 2%.
    drift = (40 / 25 / (1.05 * 1.05 * 1.045 * 1.04 * 1.038)) ** (2 / 5)
    expected = [170, 54, 170 * 20 * 96_307 / 89_199, 54 * 40 * 1.03 * 1.02 * drift]
    assert ahead.tolist() == pytest.approx(expected, rel=1e-5)


def test_from_2025_the_hindcasts_rule_for_coverage_gives_the_baselines_answer():
    own, ruled = (
        microsim.run(changes={"membership.long_run_coverage": level}, distribution=False).summary
        for level in (0, LONG_RUN_COVERAGE)
    )
    assert ruled["depletion_year"] == pytest.approx(own["depletion_year"], abs=2)
    assert ruled["actuarial_balance"] == pytest.approx(own["actuarial_balance"], abs=0.005)


def test_scores_by_hand():
    rows = [(2010, 100, 110, 95, 90, 120), (2010, np.nan, 500, 500, 0, 1), (2013, 200, 160, 210, 150, 190)]
    table = pd.DataFrame(rows, columns=["base_year", "official", "simulated", "naive", "p10", "p90"])
    overall = scores(table.assign(series="workers")).iloc[0]
    assert overall.tolist() == pytest.approx(["workers", "all", 0.15, 0.05, -0.05, 0, 0.5, 2])


def test_the_command(cli):
    done = cli("hindcast", "--base-year", 2022, "--base-year", 2019, "--runs", 5, "--agents", 1000, "--out", "out")
    table = pd.read_csv("out/hindcast.csv")
    assert ",".join(table.columns) == "base_year,year,series,official,simulated,naive,p10,p90"
    assert len(table) == 4 * (6 + 3)
    assert table.query("series == 'retirees' and year == 2025").official.tolist() == [152.15e6] * 2
    assert (table.p10 <= table.p90).all()
    assert "the naive rule on" in done.out


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (("--base-year", 2025), "--base-year: give years from 2005 to 2024"),
        (("--runs", 0), "--runs: 0"),
        (("zhao2017",), "only a national run"),
    ],
)
def test_bad_input(cli, arguments, message):
    done = cli("hindcast", *arguments)
    assert (done.status, message in done.err) == (2, True)
