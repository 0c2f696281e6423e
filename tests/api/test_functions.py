"""Every command is a function whose result saves, plots and shows itself."""

import pickle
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
def test_a_result_saves_plots_and_shows_itself(name, tmp_path):
    result = pickle.loads(pickle.dumps(CALLS[name]()))
    chart, html = result.plot(), result._repr_html_()
    assert "<table" in html
    assert "<svg" in html
    assert NAME not in html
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
