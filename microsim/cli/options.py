"""The options that every command which runs a scenario takes."""

import math
import re
from collections.abc import Iterable
from contextlib import suppress
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

from microsim.cli.printing import speak, tell_how_read
from microsim.report.kit.chart_formats import checked_formats
from microsim.support.errors import InputError

if TYPE_CHECKING:
    from microsim.scenario.schema import Scenario

ScenarioName = Annotated[
    str, typer.Argument(metavar="[SCENARIO]", help="A shipped name, a TOML file, or a result folder to rerun.")
]
Agents = Annotated[int | None, typer.Option(metavar="N", help="Simulated members alive in the base year [200000].")]
Seed = Annotated[int | None, typer.Option(metavar="S", help="Seed of every draw [1].")]
Until = Annotated[int | None, typer.Option(metavar="YEAR", help="Last year simulated [2100].")]
Threads = Annotated[int | None, typer.Option(metavar="T", help="Threads; results don't depend on it [all cores].")]
Settings = Annotated[
    list[str] | None,
    typer.Option("--set", metavar="KEY=VALUE", help="Change a scenario key; a bare value applies after the base year."),
]
Members = Annotated[Path | None, typer.Option(metavar="FILE", help="Project these records instead of the nation.")]
Province = Annotated[str | None, typer.Option(metavar="NAME", help="One province, in English or Chinese.")]
Out = Annotated[Path | None, typer.Option(metavar="DIR", help="Where the results go [under results/].")]
OptionalOut = Annotated[
    Path | None, typer.Option(metavar="DIR", help="Write the tables as CSV and the charts as SVG here.")
]
Born = Annotated[str, typer.Option(metavar="YYYY-MM", help="Month of birth.")]
Sex = Annotated[str, typer.Option(metavar="S", help="male or female.")]
Occupation = Annotated[str, typer.Option(metavar="O", help="worker, cadre, public or flexible.")]
Career = Annotated[Path | None, typer.Option(metavar="FILE", help="A contribution statement to take amounts from.")]
Law = Annotated[str, typer.Option(help="The law to apply.")]
AsJson = Annotated[bool, typer.Option("--json", help="Print JSON instead of text.")]

Rules = Annotated[Path | None, typer.Option(metavar="FILE", help="Run the rules of your own in this Python file.")]
ChartFormats = Annotated[
    list[str] | None,
    typer.Option(
        "--chart-format",
        metavar="pdf|png",
        help="Save the charts like this too, besides SVG; may be repeated.",
        callback=lambda given: checked_formats(given or ()),
    ),
]


def amount(help: str, *names: str) -> Any:
    """A number option that also takes 8,000, 1.2万, 3% and 33年6个月."""
    return typer.Option(*names, help=help, metavar="NUMBER", parser=_typed_number)


def _typed_number(text: str) -> float:
    with suppress(ValueError):
        return float(text)
    from microsim.files.reader.numbers import number_in

    if math.isnan(value := number_in(text)):
        raise typer.BadParameter(f"'{text}' is not a number.")
    return value


Lang = Annotated[str, typer.Option(metavar="en|zh", help="Language of the summary and any report.", callback=speak)]
Report = Annotated[bool, typer.Option("--report/--no-report", help="Write report.html and its charts.")]


def chosen_scenario(
    name: str,
    settings: list[str] | None = None,
    members: Path | None = None,
    agents: int | None = None,
    seed: int | None = None,
    until: int | None = None,
    *,
    rules: Path | None = None,
    province: str | None = None,
    tell_of_changes: bool = True,
) -> "Scenario":
    from microsim.runs.provenance import rerun_notes
    from microsim.scenario.loading import changed, in_province, load_scenario, parse_assignments, with_run_options

    scenario = load_scenario(name, rules=rules)
    tell_how_read(rerun_notes(name) * tell_of_changes)
    if members:
        scenario = changed(scenario, {"membership.members_file": members}, "--members")
    if settings:
        scenario = changed(scenario, parse_assignments(settings), "--set")
    return with_run_options(in_province(scenario, province), agents=agents, seed=seed, until=until)


def rerunnable_scenario(
    name: str,
    settings: list[str] | None,
    members: Path | None,
    *run: int | None,
    rules: Path | None = None,
    province: str | None = None,
) -> "Scenario":
    """`run` is the agents, seed and last year. A result folder must still have the files that it was run on."""
    from microsim.runs.provenance import check_same_inputs

    scenario = chosen_scenario(name, settings, members, *run, rules=rules, province=province)
    check_same_inputs(name, scenario)
    return scenario


def parsed_range(text: str, option: str) -> tuple[float, float]:
    from microsim.analysis.reforms.levers import typed_number

    low, colon, high = text.replace("：", ":").partition(":")
    if not colon:
        raise InputError(f"{option} {text}: write LOW:HIGH, such as 0.16:0.5.")
    return typed_number(low, option), typed_number(high, option)


def assignments(option: str, texts: Iterable[str] | None, example: str) -> list[tuple[str, str]]:
    """Each NAME=VALUE given with a repeated option."""
    pairs = []
    for text in texts or ():
        name, _, value = (part.strip() for part in text.rpartition("="))
        if not name or not value:
            raise InputError(f"{option} {text}: give a name and a value, as in {option} {example}.")
        pairs.append((name, value))
    return pairs


def output_folder(out: Path | None, name: str, province: str = "") -> Path:
    """By default a folder under results/, named with whatever of `name` is safe in a path."""
    return out or Path("results") / (re.sub(r"[^\w-]+", "-", f"{name[:60]}-{province}").strip("-") or "run")
