"""The command `annuity`."""

from typing import Annotated

import typer

import microsim
from microsim.cli import options
from microsim.cli.inputs import parse_assignments, rerunnable_scenario
from microsim.cli.messages import save_and_show
from microsim.support.terminal import warn


def annuity(
    scenario: Annotated[
        str | None, typer.Option(metavar="S", help="Take pay, returns, ages and mortality from it, for each entry age.")
    ] = None,
    entry_age: Annotated[int | None, typer.Option(help="Age on joining the plan.")] = None,
    retirement_age: Annotated[int | None, typer.Option(help="Age at the first pension payment.")] = None,
    female_retirement_age: Annotated[int | None, typer.Option(help="For women, if it differs.")] = None,
    wage_growth: Annotated[str | None, options.amount("Nominal, a year: 0.04 for 4%.")] = None,
    fund_return: Annotated[
        float | None, options.amount("Nominal, a year, net of fees on assets. It prices the pension.", "--return")
    ] = None,
    contribution_rate: Annotated[str | None, options.amount("Both sides together, as a share of pay.")] = None,
    fee: Annotated[str | None, options.amount("The share of each contribution that goes on costs.")] = None,
    life_table: Annotated[
        list[str] | None,
        typer.Option(
            metavar="NAME|FILE", help="CL5-6 (the default), CL1-2, CL3-4, yu2014, or a file; or one for each sex."
        ),
    ] = None,
    sex: Annotated[str | None, typer.Option(help="male or female; both if left out.")] = None,
    settings: options.Settings = None,
    as_json: Annotated[bool, typer.Option("--json", help="Print JSON instead of tables.")] = False,
    out: options.OptionalOut = None,
    chart_formats: options.ChartFormats = None,
    lang: options.Lang = "en",
) -> None:
    """The pension that an enterprise annuity buys, as a share of final pay, and what moves it.

    Ages and rates that you leave out are those of Yu et al. (2014) or, with --scenario, that scenario's.
    """
    if scenario:
        rerunnable_scenario(scenario, settings)  # This only checks it: the table's caption needs the name as typed.
    answer = microsim.annuity(
        scenario or None, entry_age=entry_age, retirement_age=retirement_age,
        female_retirement_age=female_retirement_age, wage_growth=wage_growth, fund_return=fund_return,
        contribution_rate=contribution_rate, fee=fee, life_table=life_table, sex=sex,
        changes=parse_assignments(settings),
    )  # fmt: skip
    figures = answer.tables["entry_ages"].to_dict("records") if scenario else answer.summary
    save_and_show(answer, out, lang, chart_formats, figures if as_json else None)
    if as_json:
        warn(answer.notes, lang)
