"""The manual's examples run, its links lead somewhere, and what is generated is current."""

import re
import runpy
import shlex
import shutil
from pathlib import Path

import pandas as pd
import pytest
import typer

import microsim
from microsim.cli import app

ROOT = Path(__file__).resolve().parents[2]
PAGES = [*ROOT.glob("README*.md"), *sorted(ROOT.glob("docs/*.md"))]
# Run small. The other commands take too long even so, or need an earlier one's files;
# they are only parsed here, and have tests of their own.
SMALL = {"--agents": ["--agents", "1000"], "--no-report": ["--no-report"], "--runs": ["--runs", "2"]}
ONLY_PARSED = {"explore", "calibrate", "hindcast", "sensitivity", "replicate", "--fit-until", "--shards", "--groups"}


def examples(language):
    return [
        pytest.param(code, id=f"{page.stem}-{number}")
        for page in PAGES
        for number, code in enumerate(re.findall(rf"```{language}\n(.*?)```", page.read_text("utf-8"), re.DOTALL))
    ]


def commands():
    lines = (line for example in examples("sh") for line in example.values[0].replace("\\\n", " ").splitlines())
    return sorted({shlex.join(shlex.split(line, comments=True)[1:]) for line in lines if line.startswith("microsim ")})


def toml_example(name):
    return next(example.values[0] for example in examples("toml") if example.id == name)


def save_the_tutorials_reform():
    Path("my-reform.toml").write_text(toml_example("tutorial.zh-0"), encoding="utf-8")


@pytest.fixture
def script(monkeypatch):
    monkeypatch.syspath_prepend(ROOT / "scripts")
    return lambda name: runpy.run_path(str(ROOT / "scripts" / f"{name}.py"))


@pytest.mark.parametrize("code", examples("python"))
def test_python_examples(code, tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    save_the_tutorials_reform()
    exec(code, {"__name__": "example"})
    assert capsys.readouterr().out or "assert" in code


@pytest.mark.parametrize("line", commands())
def test_command_examples(line, cli):
    name, *arguments = shlex.split(line)
    command = typer.main.get_command(app).commands[name]
    if ONLY_PARSED & {name, *arguments}:
        assert command.make_context(name, arguments).params
        return
    shutil.copy(ROOT / "tests" / "samples" / "members.csv", "members.csv")
    save_the_tutorials_reform()
    known = {option for parameter in command.params for option in (*parameter.opts, *parameter.secondary_opts)}
    if name == "alm" and not {"--scenario", "--year"} & set(arguments):
        known.clear()
    done = cli(name, *arguments, *(word for option, words in SMALL.items() if option in known for word in words))
    assert done.status == 0, done.err


def test_the_tutorial_leaves_the_files_that_it_names(cli):
    save_the_tutorials_reform()
    page = (ROOT / "docs" / "tutorial.md").read_text("utf-8")
    assert cli(*shlex.split(re.search(r"microsim (compare .*)", page)[1]), "--agents", 5000).status == 0
    assert [Path(name).exists() for name in re.findall(r"`(mine/.*?)`", page)] == [True, True]


@pytest.mark.parametrize(("name", "date", "rate"), [("scenarios-0", "2030-07", 0.2), ("tutorial-0", "2030", 0.18)])
def test_the_example_scenarios(tmp_path, name, date, rate):
    (tmp_path / "example.toml").write_text(toml_example(name), encoding="utf-8")
    assert microsim.load_scenario(tmp_path / "example.toml").law.employer_rate[date] == rate


def test_the_worked_award():
    answer = microsim.pension(
        born="1964-05",
        sex="male",
        occupation="worker",
        base=8000,
        index=0.8,
        years=30,
        transition_years=5,
        account=139_000,
    )
    assert "2,160 + 1,000 + 416" in (ROOT / "docs" / "rules.md").read_text("utf-8")
    assert answer.summary["total"] == pytest.approx(2160 + 1000 + 416)


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links(page):
    for target, anchor in re.findall(r"\]\((?!http)([^)#]*)#?([^)]*)\)", page.read_text("utf-8")):
        linked = page.parent / target if target else page
        assert linked.exists(), target
        if anchor:
            headings = re.findall(r"^#+ (.*)", linked.read_text("utf-8"), re.MULTILINE)
            assert anchor in {re.sub(r"[^\w\- ]", "", heading.lower()).replace(" ", "-") for heading in headings}


@pytest.mark.parametrize("name", ["write_reference", "write_figures"])
def test_what_is_generated_is_current(script, name):
    filled = script(name)["filled"]
    assert [page.name for page in PAGES if page.read_text("utf-8") != filled(page)] == [], f"run scripts/{name}.py"


def test_the_measured_figures_are_current(script):
    measuring = script("measure_figures")
    folder, advice = measuring["FOLDER"], "run scripts/measure_figures.py"
    assert microsim.load_scenario(folder / "baseline.toml") == microsim.load_scenario(), advice
    new = measuring["baseline"]() | measuring["bridge"]()
    for name in ("headlines", "bridge"):  # another processor rounds differently, which can move a few agents
        measured, columns = pd.read_csv(folder / f"{name}.csv"), new[name].select_dtypes("number")
        for column, values in columns.items():
            margin = {"abs": 1} if column.endswith("_year") else {"rel": 0.003}
            assert measured[column].tolist() == pytest.approx(values.tolist(), **margin), advice


def test_every_public_name_is_documented():
    manual = (ROOT / "docs" / "api.md").read_text("utf-8")
    assert [name for name in microsim.__all__ if f"`{name}" not in manual] == ["__version__"]
