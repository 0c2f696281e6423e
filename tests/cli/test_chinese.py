"""Test the commands' summaries in Chinese."""

import re
from pathlib import Path

import pytest
import typer

import microsim
from microsim.cli import app
from microsim.support.i18n import catalogue

SMALL = "--agents 1000 --until 2030"


@pytest.mark.parametrize(
    "line",
    [
        f"run {SMALL} --no-report",
        "run --agents 500 --until 2026 --no-report --province 吉林",
        f"compare 65-for-all {SMALL} --no-report",
        f"solve {SMALL} --no-report",
        f"sweep contribution-rate=0.16,0.2 retirement-age=63,65 {SMALL} --no-report",
        f"stochastic --runs 2 --variance-pairs 0 {SMALL} --no-report",
        "pension --born 1968-03 --sex 男 --occupation 工人 --index 1 --years 10 --province 广东",
        "annuity",
        "annuity --scenario baseline",
        "backtest --agents 1000",
        "scenarios",
    ],
)
def test_no_english_sentence_is_left(cli, line):
    done = cli(*line.split(), "--lang", "zh")
    assert done.status == 0, done.err
    assert re.findall(r"\b[A-Za-z]+ [a-z]+ [a-z]+\b", re.sub("microsim.*", "", done.out)) == []
    assert re.search("[一-鿿]", done.out)


def test_every_command_takes_a_language():
    commands = typer.main.get_command(app).commands.values()
    assert [each.name for each in commands if not any("--lang" in option.opts for option in each.params)] == []


def test_every_word_that_a_command_asks_for_is_there():
    package = Path(microsim.__file__).parent
    paths = [*package.glob("cli/*.py"), *package.glob("report/terminal/*.py"), package / "support" / "terminal.py"]
    source = "".join(path.read_text("utf-8") for path in paths)
    asked = set(re.findall(r"""\bwords\(\s*["'](\w+)["']""", source))
    assert len(asked) > 50
    assert asked - {*catalogue("terminal"), *catalogue("common"), *catalogue("reforms")} == set()


def test_the_shipped_descriptions_are_translated():
    assert {name: texts["en"] for name, texts in catalogue("scenarios").items()} == dict(
        microsim.scenarios().to_numpy()
    )
