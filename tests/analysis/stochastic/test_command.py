import json
from pathlib import Path

import pytest

from microsim.analysis.stochastic import future
from microsim.files.writing.tables import read_result_table

MEMBERS = Path(__file__).parents[2] / "samples" / "members.csv"
SMALL = ("--agents", 1000, "--until", 2030, "--workers", 1)


def test_ctrl_c_keeps_the_finished_futures_and_the_users_files(cli, monkeypatch, reference_folder, tables):
    command = ("stochastic", "--runs", 6, "--variance-pairs", 2, *SMALL, "--out", ".")
    Path("notes.txt").write_text("mine")
    begun, simulate = [], future.simulate

    def interrupted(task):
        begun.append(task)
        if len(begun) == 3:
            raise KeyboardInterrupt
        return simulate(task)

    monkeypatch.setattr(future, "simulate", interrupted)
    stopped = cli(*command)
    assert (stopped.status, "the same command resumes" in stopped.err, tables(".")) == (130, True, {})
    resumed = cli(*command)
    assert (resumed.status, "2 simulations were reused" in resumed.out) == (0, True)
    assert tables(".") == tables(reference_folder)
    assert list(read_result_table("fan.csv"))[:7] == ["year", "series", "p2_5", "p10", "p50", "p90", "p97_5"]
    assert "of 6 futures" in Path("report.html").read_text("utf-8")
    assert Path("notes.txt").read_text() == "mine"


def test_own_members_against_a_reform_in_chinese(cli):
    Path("mine.toml").write_text('name = "<b>{x}"\nlaw.employer_rate = 0.2')
    options = ("--runs", 2, "--members", MEMBERS, "--lang", "zh", "--out", "out")
    assert cli("stochastic", "mine.toml", "--against", "baseline", *options, *SMALL).status == 0
    page = Path("out/report.html").read_text("utf-8")
    assert "与对照情景有何差别" in page
    assert "&lt;b&gt;{x}" in page
    assert "<b>{x}" not in page
    assert json.loads(Path("out/run.json").read_bytes())["sources"] == ["sampling", "demography", "economy"]


@pytest.mark.parametrize(
    ("options", "message"),
    [
        (("--runs", 0), "--runs: 0 is not between"),
        (("--runs", 6, "--variance-pairs", 4), "half of --runs"),
        (("--until", 2020), "not after the base year"),
        (("--workers", 0), "--workers: 0"),
        (("--against", "zhao2017"), "same lives"),
        (("--agents", 2_000_000_000), "GB are free"),
        (("--set", "run.shards=2"), "only `microsim run`"),
        (("--set", "uncertainty.wage_shock=2"), "uncertainty.wage_shock"),
    ],
)
def test_bad_input_gets_a_message_and_leaves_nothing(cli, options, message):
    refused = cli("stochastic", *options)
    assert (refused.status, list(Path().iterdir())) == (2, [])
    assert message in refused.err
