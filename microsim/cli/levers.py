"""The commands that vary levers and assumptions: `solve`, `sweep` and `sensitivity`."""

import re
import shlex
import subprocess
import sys
from functools import partial
from operator import attrgetter
from typing import Annotated, Any

import typer

import microsim
from microsim.cli import options
from microsim.cli.inputs import checked_folder, chosen_scenario, parse_assignments, parsed_range, rerunnable_scenario
from microsim.cli.messages import run_and_save
from microsim.cli.runs import COMPARISON_FILES

LEVERS_HELP = "contribution-rate, retirement-age, accrual-rate, indexation, fund-return, or a numeric scenario key"
LeverName = Annotated[str, typer.Argument(metavar="[LEVER]", help=f"{LEVERS_HELP}.")]
Start = Annotated[int | None, typer.Option(metavar="YEAR", help="First year of the change [that after the base year].")]
Between = Annotated[str | None, typer.Option("--range", metavar="LOW:HIGH", help="Where to look [the lever's own].")]
Subsidy = Annotated[bool, typer.Option("--with-subsidy/--without-subsidy", help="Whether the balance counts it.")]
Across = Annotated[
    str, typer.Argument(metavar="[LEVER=VALUES]", help=f"{LEVERS_HELP}, with A,B,C or START:STOP:COUNT.")
]
Down = Annotated[str, typer.Argument(metavar="[LEVER=VALUES]", help="The second lever, likewise.")]
Threads = Annotated[int, typer.Option(metavar="T", help="Threads of each cell's run.")]


def solve(
    lever: LeverName = "contribution-rate",
    scenario: options.ScenarioName = "baseline",
    subsidy: Subsidy = True,
    start: Start = None,
    between: Between = None,
    agents: options.Agents = None,
    seed: options.Seed = None,
    until: options.Until = None,
    threads: options.Threads = None,
    settings: options.Settings = None,
    members: options.Members = None,
    out: options.Out = None,
    lang: options.Lang = "en",
    report: options.Report = True,
    rules: options.Rules = None,
    chart_formats: options.ChartFormats = None,
    province: options.Province = None,
) -> None:
    """Find the value of a lever that restores the 75-year actuarial balance, and show who pays for it."""
    ends = None if between is None else parsed_range(between, "--range")
    run_options = {"agents": agents, "seed": seed, "until": until, "province": province}
    chosen = rerunnable_scenario(scenario, settings, rules, members, **run_options)
    name = lever.strip() if "." in lever else lever.strip().lower().replace("_", "-")
    files = (*COMPARISON_FILES, "solution.json", "trials.csv")
    folder = checked_folder(out, f"solve-{name}-{chosen.name}", files, report, chosen.province.name)
    given = {"members": members, "rules": rules, **run_options}

    def work(progress: Any) -> Any:
        answer = microsim.solve(
            lever, chosen, subsidy=subsidy, start=start, between=ends, threads=threads, progress=progress
        )
        answer.summary["command"] = _run_command(answer, scenario, settings or [], given)
        return answer

    run_and_save(work, folder, lang, chart_formats, report, busy="solving")


def _run_command(answer: Any, scenario: str, settings: list[str], run_options: dict[str, Any]) -> str:
    """Return the `microsim run` line that repeats the user's options, with the lever at its solved value."""
    arguments = [f"--{name}={value}" for name, value in run_options.items() if value is not None]
    for setting in settings:
        arguments += ["--set", setting]
    for key, value in answer.summary["changes"].items():
        if isinstance(value, dict) and key in parse_assignments(settings):
            value = attrgetter(key)(answer.scenario)  # A key's last --set replaces earlier ones, so give every year.
        elif isinstance(value, dict) and answer.summary["start"] == answer.scenario.run.base_year + 1:
            value = answer.summary["value"]
        arguments += ["--set", f"{key}={_toml(value)}"]
    return " ".join(map(_quoted, ["microsim", "run", scenario, *arguments]))


def _quoted(argument: str) -> str:
    """Prefer double quotes, which sh, cmd.exe and PowerShell read alike unless the text has something to expand."""
    if re.fullmatch(r"[\w./=:-]+", argument):
        return argument
    if not re.search(r'["$`!%\\]', argument):
        return f'"{argument}"'
    return subprocess.list2cmdline([argument]) if sys.platform == "win32" else shlex.quote(argument)


def _toml(value: Any) -> str:
    if isinstance(value, dict):
        entries = (f"{date}='{item}'" if isinstance(item, str) else f"{date}={item}" for date, item in value.items())
        return "{" + ",".join(entries) + "}"
    return str(value).lower()


def sweep(
    across: Across = "contribution-rate=0.16:0.48:5",
    down: Down = "retirement-age=63:69:4",
    scenario: options.ScenarioName = "baseline",
    start: Start = None,
    agents: options.Agents = None,
    seed: options.Seed = None,
    until: options.Until = None,
    threads: Threads = 1,
    settings: options.Settings = None,
    members: options.Members = None,
    scheduler: options.Scheduler = None,
    workers: options.Workers = None,
    out: options.Out = None,
    lang: options.Lang = "en",
    report: options.Report = True,
    rules: options.Rules = None,
    chart_formats: options.ChartFormats = None,
    province: options.Province = None,
) -> None:
    """The actuarial balance, and the reserve by year, over a grid of two levers."""
    chosen = rerunnable_scenario(
        scenario, settings, rules, members, province=province, agents=agents, seed=seed, until=until
    )
    files = ("sweep.csv", "reserves.csv", "scenario.toml", "run.json")
    folder = checked_folder(out, f"sweep-{chosen.name}", files, report, chosen.province.name)
    work = partial(
        microsim.sweep, across, down, chosen, start=start, scheduler=scheduler, workers=workers, threads=threads
    )
    run_and_save(work, folder, lang, chart_formats, report)


def sensitivity(
    scenario: options.ScenarioName = "baseline",
    agents: options.Agents = None,
    seed: options.Seed = None,
    threads: options.Threads = None,
    settings: options.Settings = None,
    out: options.Out = None,
    rules: options.Rules = None,
    chart_formats: options.ChartFormats = None,
    lang: options.Lang = "en",
) -> None:
    """How the depletion year and actuarial balance move with each assumption, the fit and the seed."""
    chosen = chosen_scenario(scenario, settings, rules, agents=agents, seed=seed)
    folder = checked_folder(out, f"sensitivity-{chosen.name}", ("sensitivity.csv", "scenario.toml", "run.json"))
    work = partial(microsim.sensitivity, chosen, threads=threads)
    run_and_save(work, folder, lang, chart_formats)
