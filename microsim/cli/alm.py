"""The command `alm`."""

from collections.abc import Callable
from pathlib import Path
from typing import Annotated, Any

import typer

import microsim
from microsim.cli import options
from microsim.cli.inputs import assignments, parse_assignments, rerunnable_scenario
from microsim.cli.messages import progress_bar, save_and_show
from microsim.support.runtime.startup import import_mesa


def _liability_option(text: str, metavar: str | None = None) -> Any:
    return typer.Option(help=text, metavar=metavar, rich_help_panel="Liabilities of average members")


def _frontier_option(text: str, metavar: str | None = None) -> Any:
    return typer.Option(help=text, metavar=metavar, rich_help_panel="Frontiers")


def alm(
    scenario: Annotated[
        list[str] | None,
        typer.Option(metavar="S", help="Value a run person by person: a name, file or result folder. Repeatable."),
    ] = None,
    year: Annotated[
        list[int] | None, typer.Option(metavar="Y", help="A year to value the run in. Repeatable [every fifth].")
    ] = None,
    members: options.Members = None,
    agents: options.Agents = None,
    seed: options.Seed = None,
    until: options.Until = None,
    threads: options.Threads = None,
    groups: Annotated[Path | None, _liability_option("Your own groups; --out writes one to edit.", "TOML")] = None,
    assets: Annotated[float | None, _liability_option("The fund's assets.", "YUAN")] = None,
    discount_rate: Annotated[float | None, _liability_option("Nominal, a year: 0.03 for 3%.")] = None,
    inflation: Annotated[float | None, _liability_option("The yearly rise in pensions.")] = None,
    notional_rate: Annotated[float | None, _liability_option("Balances grow at this, not with salaries.")] = None,
    limits: Annotated[
        list[str] | None,
        _frontier_option("pre-2015, post-2015, social-security-fund, none or a file. Repeat to compare.", "NAME|TOML"),
    ] = None,
    at_least: Annotated[list[str] | None, _frontier_option("A further limit: deposits=0.1.", "ASSETS=SHARE")] = None,
    at_most: Annotated[list[str] | None, _frontier_option("Likewise; A+B=0.2 limits a sum.", "ASSETS=SHARE")] = None,
    returns: Annotated[Path | None, _frontier_option("Your own yearly returns, a column an asset.", "FILE")] = None,
    periods_per_year: Annotated[int | None, _frontier_option("12 if --returns is monthly, 4 if quarterly.")] = None,
    moments: Annotated[Path | None, _frontier_option("Your own means, deviations and correlations.", "TOML")] = None,
    liability: Annotated[
        list[str] | None,
        _frontier_option("A column of --returns that is a liability's growth, and its size over assets.", "NAME=SIZE"),
    ] = None,
    asset_class: Annotated[
        list[str] | None, _frontier_option("An asset's class, which the named limits need.", "NAME=CLASS")
    ] = None,
    points: Annotated[int, _frontier_option("Portfolios on each frontier.")] = 12,
    frontiers: Annotated[bool, _frontier_option("Without frontiers, no solver is needed.")] = True,
    retire_at_65: Annotated[bool, typer.Option("--retire-at-65", help="All active members retire at 65.")] = False,
    settings: options.Settings = None,
    out: options.OptionalOut = None,
    rules: options.Rules = None,
    chart_formats: options.ChartFormats = None,
    lang: options.Lang = "en",
) -> None:
    """Account liabilities and the funding ratio; efficient portfolios with and without those liabilities.

    With --scenario or another run option, a simulation's members are valued one by one, over time, and --limits adds
    frontiers against them. Otherwise each group's average member is valued, and data that you leave out are those of
    Zhao and Sutcliffe (2021), for 2016.
    """
    runs = []
    if scenario or year or any(each is not None for each in (members, agents, seed, until, threads, rules)):
        import_mesa()
        names = list(dict.fromkeys(scenario or ["baseline"]))
        run_options = {"agents": agents, "seed": seed, "until": until}
        runs = [rerunnable_scenario(name, settings, rules, members, **run_options) for name in names]
        if len({run.name for run in runs}) < len(runs):  # Scenarios that share a name are labelled as they were typed.
            runs = [run.model_copy(update={"name": name}) for name, run in zip(names, runs, strict=True)]
    if out:
        microsim.check_folder(out, ["funding.csv", "liabilities.csv"])
    with progress_bar("valuing") as progress:
        answer = microsim.alm(
            *runs, changes=None if runs else parse_assignments(settings), years=year or (), threads=threads,
            progress=progress, groups=groups, assets=assets, discount_rate=discount_rate, inflation=inflation,
            notional_rate=notional_rate, retire_at_65=retire_at_65, frontiers=frontiers, limits=limits or (),
            at_least=_numbers("--at-least", at_least, "deposits=0.1", max),
            at_most=_numbers("--at-most", at_most, "deposits=0.5", min),
            returns=returns, periods_per_year=periods_per_year, moments=moments, points=points,
            liabilities=_numbers("--liability", liability, "pensions=1.2", lambda earlier, later: later),
            asset_classes=dict(assignments("--asset-class", asset_class, "A=deposits")),
        )  # fmt: skip
    save_and_show(answer, out, lang, chart_formats)


def _numbers(option: str, texts: list[str] | None, example: str, prevailing: Callable) -> dict[str, float]:
    """Parse NAME=NUMBER pairs. If a name is given twice, `prevailing` chooses between its numbers."""
    numbers: dict[str, float] = {}
    for name, value in assignments(option, texts, example):
        try:
            numbers[name] = prevailing(numbers.get(name, float(value)), float(value))
        except ValueError:
            message = f"{option} {name}={value}: give a plain number, as in {option} {example}."
            raise microsim.InputError(message) from None
    return numbers
