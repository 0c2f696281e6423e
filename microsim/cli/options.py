"""The options that several commands share."""

from pathlib import Path
from typing import Annotated, Any

import typer

from microsim.cli.messages import set_language
from microsim.support.chart_formats import checked_formats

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
Scheduler = Annotated[
    str | None, typer.Option(metavar="ADDRESS", help="Run on the Dask cluster at tcp://HOST:8786 [local cores].")
]
Workers = Annotated[
    int | None, typer.Option(metavar="W", help="Most local processes; results don't depend on it [one a core].")
]
Cores = Annotated[int | None, typer.Option(metavar="T", help="Most local cores to use, as --workers.")]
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
Lang = Annotated[
    str, typer.Option(metavar="en|zh", help="Language of the summary and any report.", callback=set_language)
]
Report = Annotated[bool, typer.Option("--report/--no-report", help="Write report.html and its charts.")]


def amount(help: str, *names: str) -> Any:
    """Declare a number that is passed on as text, since the API also reads 8,000, 1.2万, 3% and 33年6个月."""
    return typer.Option(*names, help=help, metavar="NUMBER")
