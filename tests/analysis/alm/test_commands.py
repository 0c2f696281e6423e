import json
import subprocess
import sys

import pandas as pd
import pytest
import typer
from typer.testing import CliRunner

from microsim.cli.alm import alm
from microsim.cli.annuity import annuity
from microsim.support.errors import InputError

app = typer.Typer()
app.command()(annuity)
app.command()(alm)


def run(*words):
    result = CliRunner().invoke(app, list(map(str, words)), catch_exceptions=False)
    assert result.exit_code == 0, result.output
    return result.stdout


@pytest.fixture
def solver():
    pytest.importorskip("clarabel")


def test_the_commands_load_no_heavy_library():
    code = "import sys, microsim.cli.alm, microsim.cli.annuity;"
    code += "print({'clarabel', 'matplotlib', 'numba'} & set(sys.modules))"
    assert subprocess.check_output([sys.executable, "-c", code], text=True).strip() == "set()"


def test_annuity_defaults_to_the_corrected_formula():
    result = json.loads(run("annuity", "--life-table", "yu2014", "--sex", "male", "--json"))
    assert list(result) == ["male"]
    assert result["male"]["replacement_rate"] == pytest.approx(0.3039, abs=5e-5)
    assert len(result["male"]["sensitivities"]) == 12


def test_annuity_by_sex(tmp_path):
    shown = run("annuity", "--retirement-age", 63, "--female-retirement-age", 58, "--out", tmp_path)
    men, women = pd.read_csv(tmp_path / "annuity.csv").itertuples()
    assert (men.retirement_age, women.retirement_age) == (63, 58)
    assert men.replacement_rate > women.replacement_rate
    assert f"{women.replacement_rate:.2%}" in shown
    assert (tmp_path / "sensitivities.svg").exists()


def test_annuity_from_a_life_table_file(tmp_path):
    path = tmp_path / "[red]生命表.csv"
    rows = [f"{age};0,1;0,2" for age in range(110)]
    path.write_text("\n".join(["age;male;female", *rows, "110;1;1"]), encoding="utf-8-sig")
    flags = ["annuity", "--life-table", path, "--set", "read.life_table_measure=q", "--entry-age", 20, "--fee", 0]
    flags += ["--retirement-age", 60, "--wage-growth", 0, "--return", 0, "--contribution-rate", 0.1]
    result = json.loads(run(*flags, "--json"))
    # Four years of pay, spread over 1/q years less the tail past 110.
    assert result["male"]["replacement_rate"] == pytest.approx(4 * 0.1 / (1 - 0.9**51))
    assert result["female"]["replacement_rate"] == pytest.approx(4 * 0.2 / (1 - 0.8**51))
    assert "[red]" in run(*flags).replace("\n", "")


def test_alm_writes_the_papers_frontiers(tmp_path, solver):
    shown = run("alm", "--limits", "post-2015", "--limits", "none", "--points", 3, "--out", tmp_path)
    top = pd.read_csv(tmp_path / "frontiers.csv").query("model == 'asset_liability' and point == 3")
    assert top["asset_liability_volatility"].tolist() == pytest.approx([0.1824, 0.4596], abs=1e-4)  # Tables 4 and 5
    assert "18.24%" in shown
    assert {"frontiers.svg", "allocations.svg", "liabilities.csv"} <= {path.name for path in tmp_path.iterdir()}


def test_written_groups_load_back(tmp_path):
    first, second = tmp_path / "first", tmp_path / "second"
    run("alm", "--no-frontiers", "--retire-at-65", "--notional-rate", 0.04, "--out", first)
    run("alm", "--no-frontiers", "--groups", first / "groups.toml", "--assets", 2 * 3858e9, "--out", second)
    before, after = (pd.read_csv(folder / "funding.csv").iloc[0] for folder in (first, second))
    assert after["liabilities"] == before["liabilities"]
    assert after["funding_ratio"] == pytest.approx(2 * before["funding_ratio"])


def test_alm_with_own_returns_and_limits(tmp_path, solver):
    returns, limits = tmp_path / "returns.csv", tmp_path / "limits.toml"
    returns.write_text("year,[b]$x$,cash,owed\n2020,-10%,2%,1%\n2021,10%,2%,5%\n2022,30%,2%,9%\n")
    limits.write_text('[[limit]]\nassets = ["domestic_equity"]\nat_most = 0.6\n')
    flags = ["--returns", returns, "--liability", "owed=1.5", "--limits", limits, "--at-least", "cash=0.5"]
    flags += ["--asset-class", "[b]$x$=domestic_equity", "--asset-class", "cash=deposits"]
    shown = run("alm", *flags, "--points", 2, "--out", tmp_path / "out")
    table = pd.read_csv(tmp_path / "out" / "frontiers.csv")
    # The liabilities swing by 1.5 x 4 points and the shares by 20, so 30% in shares is a full hedge.
    assert table["weight_[b]$x$"].tolist() == pytest.approx([0, 0.5, 0.3, 0.5], abs=1e-4)
    assert table["hedging_effectiveness"][2] == pytest.approx(1)
    assert "[b]$x$" in shown
    assert "[b]$x$" in (tmp_path / "out" / "allocations.svg").read_text(encoding="utf-8")


def test_chinese_names_on_a_terminal_without_chinese(tmp_path):
    groups = tmp_path / "groups.toml"
    basis = "year = 2025\nassets_yuan = 500\ndiscount_rate = 0\ninflation = 0\n"
    retired = '[[retired]]\nname = "男"\nmembers = 2\nyearly_pension_yuan = 100\nyears_left = 10\n'
    groups.write_text(basis + retired, encoding="utf-8")
    result = CliRunner(charset="cp1252").invoke(app, ["alm", "--no-frontiers", "--groups", str(groups)])
    assert r"Retired \u7537" in result.stdout
    assert "25.00%" in result.stdout


def test_alm_without_the_solver(monkeypatch):
    monkeypatch.setitem(sys.modules, "clarabel", None)
    with pytest.raises(InputError, match=r'pip install "\.\[alm\]"'):
        run("alm")
    assert "Funding ratio" in run("alm", "--no-frontiers")


@pytest.mark.parametrize(
    ("command", "message"),
    [
        ("annuity --return 8", "for 8% write 0.08"),
        ("annuity --sex femal", "Did you mean 'female'"),
        ("annuity --life-table CL56", "Did you mean 'CL5-6'"),
        ("annuity --life-table missing.csv", "missing.csv: no such file"),
        ("annuity --set read.decimals=comma", "Did you mean 'read.decimal'"),
        ("annuity --set read.decimal=dot", "read.decimal.*'point' or 'comma'"),
        ("annuity --set law.employer_rate=0.2", "only read.* keys apply"),
        ("alm --scenario baselin", "Did you mean 'baseline'"),
        ("alm --year 2101 --agents 100", "--year 2101: baseline runs from the end of 1996 to 2100"),
        ("alm --year 2030 --notional-rate 0", "--notional-rate does not apply.*--set law.notional_rate="),
        ("alm --scenario baseline --retire-at-65", "law.retirement.further"),
        ("alm --agents 1000 --retire-at-65", "--retire-at-65 does not apply to a run"),
        ("alm --notional-rate 8.31", "write 0.0831"),
        ("alm --limits post2015", "Did you mean 'post-2015'"),
        ("alm --at-most deposits=30", "write 0.3"),
        ("alm --at-most deposits", "give a name and a value"),
        ("alm --at-most deposits=lots", "give a plain number"),
        ("alm --at-least china_value=0.4", "at most 30% in domestic_equity; and at least 40% in china_value"),
        ("alm --liability owed=1", "--returns, which is not given"),
        ("alm --returns a.csv --moments b.toml", "not both"),
        ("alm --points 1", "number of points is 1"),
    ],
)
def test_bad_input_gets_a_message_and_writes_nothing(tmp_path, command, message):
    with pytest.raises(InputError, match=message):
        run(*command.split(), "--out", tmp_path / "out")
    assert not (tmp_path / "out").exists()
