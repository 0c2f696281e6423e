"""Every command is a function whose result saves, plots and shows itself."""

import json
import pickle
import re
import struct
from pathlib import Path

import pandas as pd
import pytest
import typer

import microsim
from microsim.cli import app

SMALL = {"agents": 1000, "until": 2035}
NAME = "<script>x</script>"
CALLS = {
    "run": lambda: microsim.run(changes={"name": NAME}, **SMALL),
    "compare": lambda: microsim.compare(microsim.load_scenario("65-for-all", {"name": NAME}), **SMALL),
    "stochastic": lambda: microsim.stochastic(runs=2, workers=1, **SMALL),
    "solve": lambda: microsim.solve(**SMALL),
    "sweep": lambda: microsim.sweep(("contribution-rate", [0.16, 0.2]), "retirement-age=63,65", workers=1, **SMALL),
    "sensitivity": lambda: microsim.sensitivity(changes={"run.until": 2027}, agents=300),
    "backtest": lambda: microsim.backtest(agents=1000),
    "replicate": lambda: microsim.replicate("xu2017", agents=1000),
    "annuity": lambda: microsim.annuity(sex="male"),
    "alm": lambda: microsim.alm("baseline", years=[2025, 2030], **SMALL),
    "pension": lambda: microsim.pension(born="1965-05", sex="male", occupation="worker", base=8000, index=1, years=30),
    "explain": lambda: microsim.explain(19680, **SMALL),
}


def test_each_command_has_a_function_of_its_name():
    assert set(typer.main.get_command(app).commands) - set(microsim.__all__) == {"explore"}  # a server, with no result
    assert "baseline" in microsim.scenarios()["name"].tolist()
    assert pickle.loads(pickle.dumps(microsim.run)) is microsim.run


@pytest.mark.parametrize("name", CALLS)
def test_a_result_saves_plots_and_shows_itself(name, tmp_path, capsys):
    result = pickle.loads(pickle.dumps(CALLS[name]()))
    chart, html = result.plot(), result._repr_html_()
    assert "<table" in html
    assert "<svg" in html
    assert NAME not in html
    result.show("zh")
    assert re.search("[一-鿿]", capsys.readouterr().out)
    result.save(tmp_path)
    assert len(pd.read_csv(sorted(tmp_path.rglob(f"{chart.name}.csv"), key=lambda path: len(path.parts))[-1])) == len(
        chart.data
    )
    for table, frame in getattr(result, "tables", {}).items():
        assert any(len(pd.read_csv(file)) == len(frame) for file in tmp_path.rglob(f"{table}.csv")), table


def test_a_chart_saves_by_its_ending(tmp_path):
    chart = microsim.run(**SMALL).plot(lang="zh")
    for ending, start in (("svg", b"<?xml"), ("PDF", b"%PDF"), ("png", b"\x89PNG")):
        chart.save(tmp_path / f"chart.{ending}")
        assert (tmp_path / f"chart.{ending}").read_bytes().startswith(start)
    assert struct.unpack(">I", (tmp_path / "chart.png").read_bytes()[16:20]) == (1110,)  # 3.7 inches at 300 an inch
    with pytest.raises(microsim.InputError, match="not as 'jpg'"):
        chart.save(tmp_path / "chart.jpg")


def test_an_unknown_chart_is_named():
    with pytest.raises(microsim.InputError, match="sensitivities"):
        microsim.annuity().plot("sensitivity")


def test_the_command_line_saves_other_formats_and_checks_them_first(cli):
    assert cli("annuity", "--out", "a", "--chart-format", "pdf", "--chart-format", "png").status == 0
    assert {path.suffix for path in Path("a").glob("sensitivities.*")} == {".csv", ".svg", ".pdf", ".png"}
    assert (cli("run", "--chart-format", "gif").status, Path("results").exists()) == (2, False)


def test_options_of_the_papers_valuation_are_refused_for_a_run():
    with pytest.raises(microsim.InputError, match=r"economy\.fund_return"):
        microsim.alm("baseline", discount_rate=0.0)


def test_show_prints_what_the_command_prints(cli, capsys):
    printed = cli("run", "--agents", 1000, "--until", 2035, "--no-report", "--out", "out").out
    microsim.load_results("out").show()
    shown = capsys.readouterr().out
    assert printed.startswith(shown)
    assert len(printed.removeprefix(shown).splitlines()) == 1  # The command also names the folder.


def test_an_answer_without_a_command_shows_its_table(capsys):
    microsim.solve(winners=False, **SMALL).show()
    assert "actuarial_balance" in capsys.readouterr().out


def test_a_run_of_release_0_1_0_is_shown_and_reported_but_not_altered(tmp_path, capsys):
    saved = Path(__file__).parents[1] / "released" / "0.1.0" / "run"
    results = microsim.load_results(saved)
    results.show()
    assert "Without subsidy" in capsys.readouterr().out
    results.save(tmp_path)
    assert (tmp_path / "report.html").exists()
    assert list(results.fund) == list(pd.read_csv(saved / "fund.csv"))
    assert json.loads((tmp_path / "summary.json").read_bytes()) == json.loads((saved / "summary.json").read_bytes())


def test_a_folder_is_checked_without_being_made(tmp_path):
    microsim.check_folder(tmp_path / "new", ["fund.csv"])
    assert not (tmp_path / "new").exists()
    (tmp_path / "fund.csv").write_text("mine")
    microsim.check_folder(tmp_path)
    with pytest.raises(microsim.InputError, match=r"fund\.csv is not part of an earlier result"):
        microsim.check_folder(tmp_path, "fund.csv")


def test_a_rerun_is_refused_only_if_the_scenario_is_given(tmp_path):
    wages, saved = tmp_path / "wages.csv", tmp_path / "out"
    wages.write_text("year,wage\n2026,110000\n")
    results = microsim.run(changes={"economy.wage_file": wages}, distribution=False, notes=["Mine."], **SMALL)
    assert results.summary["notes"][0] == "Mine."
    results.save(saved, report=False)
    assert microsim.check_rerun(saved, results.scenario) == microsim.check_rerun("baseline") == []
    wages.write_text("year,wage\n2026,120000\n")
    assert microsim.check_rerun(saved) == []
    with pytest.raises(microsim.InputError, match="has changed"):
        microsim.check_rerun(saved, results.scenario)


def test_amounts_may_be_typed_as_text():
    person = {"born": "1965-05", "sex": "male", "occupation": "worker", "index": 1}
    typed = microsim.pension(**person, base="1.2万", years="33年6个月")
    assert typed.summary["basic"] == pytest.approx(12_000 * 33.5 / 100)
    assert microsim.annuity(fund_return="3%").summary["male"]["fund_return"] == pytest.approx(0.03)
    with pytest.raises(microsim.InputError, match="--base: plenty is not a number"):
        microsim.pension(**person, base="plenty", years=30)


def test_a_failed_run_releases_its_model(monkeypatch):
    def fail(done, total):
        raise RuntimeError

    released = []
    monkeypatch.setattr(microsim.PensionModel, "release", lambda model: released.append(model))
    with pytest.raises(RuntimeError):
        microsim.run(progress=fail, **SMALL)
    assert len(released) == 1
