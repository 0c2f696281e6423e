"""`microsim solve`."""

import re
import shlex
import subprocess
import sys
from operator import attrgetter
from typing import TYPE_CHECKING, Annotated, Any

import typer

import microsim
from microsim.cli import options
from microsim.cli.compare import show_comparison
from microsim.cli.printing import progress_bar, say, say_folder, say_notes

if TYPE_CHECKING:
    from microsim.analysis.reforms.solve import Solution

LEVERS_HELP = "contribution-rate, retirement-age, accrual-rate, indexation, fund-return, or a numeric scenario key"
LeverName = Annotated[str, typer.Argument(metavar="[LEVER]", help=f"{LEVERS_HELP}.")]
Start = Annotated[int | None, typer.Option(metavar="YEAR", help="First year of the change [that after the base year].")]
Between = Annotated[str | None, typer.Option("--range", metavar="LOW:HIGH", help="Where to look [the lever's own].")]
Subsidy = Annotated[bool, typer.Option("--with-subsidy/--without-subsidy", help="Whether the balance counts it.")]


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
    from microsim.analysis.reforms.compare import COMPARISON_FILES
    from microsim.analysis.reforms.levers import lever_named
    from microsim.api.levers import Solved
    from microsim.files.writing.folder import check_writable
    from microsim.report.reforms.levers import lever_notes, solution_sentence
    from microsim.report.reforms.text import CATALOGUE
    from microsim.support.i18n import Words

    ends, turned = None if between is None else options.parsed_range(between, "--range"), lever_named(lever)
    chosen = options.rerunnable_scenario(
        scenario, settings, members, agents, seed, until, rules=rules, province=province
    )
    folder = options.output_folder(out, f"solve-{turned.name}-{chosen.name}", chosen.province.name)
    check_writable(folder, (*COMPARISON_FILES, "solution.json", "trials.csv", *["report.html"] * report))
    with progress_bar("solving") as progress:
        answer = microsim.solve(
            lever, chosen, subsidy=subsidy, start=start, between=ends, threads=threads, progress=progress
        )
        assert isinstance(answer, Solved)
        solution, comparison = answer._solution, answer._comparison
        run_options: dict[str, object] = {
            "members": members,
            "rules": rules,
            "agents": agents,
            "seed": seed,
            "until": until,
            "province": province,
        }
        answer.summary["command"] = command = _run_command(solution, scenario, settings or [], run_options)
        answer.save(folder, lang, report, chart_formats or ())
    words = Words(lang, CATALOGUE)
    say(words.sentences(solution_sentence(solution, words), *lever_notes([turned], solution.start, words)))
    say(f"\n{words('solve_check')}\n  {command}\n")
    show_comparison(comparison, lang, by_group=False)
    say_notes(note for note in answer.notes if note not in comparison._notes())
    say_folder(folder, report)


def _run_command(solution: "Solution", scenario: str, settings: list[str], run_options: dict[str, object]) -> str:
    from microsim.scenario.loading import parse_assignments

    given, own = parse_assignments(settings), []
    for key, value in solution.lever.changes(solution.value, solution.start).items():
        if isinstance(value, dict) and key in given:  # the last --set of a key replaces the user's, earlier years too
            value = attrgetter(key)(solution.scenario)
        elif isinstance(value, dict) and solution.start == solution.scenario.run.base_year + 1:
            value = solution.value
        own.append(f"{key}={_toml(value)}")
    arguments = [f"--{name}={value}" for name, value in run_options.items() if value is not None]
    assignments = [part for setting in (*settings, *own) for part in ("--set", setting)]
    return " ".join(map(_quoted, ["microsim", "run", scenario, *arguments, *assignments]))


def _quoted(argument: str) -> str:
    """Double quotes mean the same to sh, cmd.exe and PowerShell, unless they hold what one of them would expand."""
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
