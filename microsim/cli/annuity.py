"""`microsim annuity`: the replacement rate of an enterprise annuity."""

import json
from typing import TYPE_CHECKING, Annotated, Any

import typer

import microsim
from microsim.cli import options
from microsim.cli.printing import say, say_folder, show_table, tell_how_read, words

if TYPE_CHECKING:
    import pandas as pd


_AGES_APART = 5
_RESULTS = {
    "entry_age": "d",
    "retirement_age": "d",
    "wage_growth": ".2%",
    "fund_return": ".2%",
    "contribution_rate": ".2%",
    "fee": ".2%",
    "balance_over_final_pay": ".3f",
    "annuity_factor": ".3f",
    "replacement_rate": ".2%",
    "survival_weighted_replacement_rate": ".2%",
}


def annuity(
    scenario: Annotated[
        str | None, typer.Option(metavar="S", help="Take pay, returns, ages and mortality from it, for each entry age.")
    ] = None,
    entry_age: Annotated[int | None, typer.Option(help="Age on joining the plan.")] = None,
    retirement_age: Annotated[int | None, typer.Option(help="Age at the first pension payment.")] = None,
    female_retirement_age: Annotated[int | None, typer.Option(help="For women, if it differs.")] = None,
    wage_growth: Annotated[float | None, options.amount("Nominal, a year: 0.04 for 4%.")] = None,
    fund_return: Annotated[
        float | None, options.amount("Nominal, a year, net of fees on assets. It prices the pension.", "--return")
    ] = None,
    contribution_rate: Annotated[float | None, options.amount("Both sides together, as a share of pay.")] = None,
    fee: Annotated[float | None, options.amount("The share of each contribution that goes on costs.")] = None,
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
    from microsim.scenario.loading import parse_assignments

    plan: dict[str, Any] = {"entry_age": entry_age, "retirement_age": retirement_age, "wage_growth": wage_growth}
    plan |= {"fund_return": fund_return, "contribution_rate": contribution_rate, "fee": fee}
    answer = microsim.annuity(
        options.rerunnable_scenario(scenario, settings, None) if scenario else None,
        **plan,
        female_retirement_age=female_retirement_age,
        life_table=life_table,
        sex=sex,
        changes=None if scenario else parse_assignments(settings or ()),
    )
    tell_how_read(answer.notes)
    if out:
        answer.save(out, chart_formats=chart_formats or ())
    if as_json:
        typer.echo(json.dumps(answer.tables["entry_ages"].to_dict("records") if scenario else answer.summary, indent=2))
        return
    if scenario:
        _show_by_entry_age(answer.tables["entry_ages"], scenario)
    else:
        _show(list(answer.summary.values()), dict(list(answer.tables["sensitivities"].groupby("sex", sort=False))))
    if None in plan.values() and not scenario:
        say(words("papers_inputs"))
        say(words("use_a_scenario"))
    if out:
        say_folder(out)


def _show_by_entry_age(table: "pd.DataFrame", scenario: str) -> None:
    from microsim.report.kit.units import percent

    table = table.assign(
        group=[
            words(f"life_{row.sex}").capitalize() + f" {words(f'life_{row.occupation}')}" * (row.sex == "female")
            for row in table.itertuples()
        ],
        cell=[
            words("rate_at_age", rate=percent(row.replacement_rate), age=row.retirement_age)
            for row in table.itertuples()
        ],
    )
    cells = table.pivot(index="entry_age", columns="group", values="cell")[table["group"].unique()].fillna("-")
    rows = [(str(age), *row) for age, *row in cells.iloc[::_AGES_APART].itertuples()]
    show_table(words("entry_ages_caption", scenario=scenario), [words("annuity_entry_age"), *cells], rows)


def _show(results: list[dict], responses: dict[str, "pd.DataFrame"]) -> None:
    show_table(
        words("annuity_caption", table=results[0]["life_table"]),
        ["", *(words(f"life_{sex}") for sex in responses)],
        [
            [words(f"annuity_{key}"), *(format(result[key], form) for result in results)]
            for key, form in _RESULTS.items()
        ],
    )
    for sex, response in responses.items():
        rows = []
        for row in response.itertuples():
            label, form = words(f"annuity_{row.parameter}"), _RESULTS[row.parameter]
            step = (
                words("step_years", step=f"{row.step:+g}")
                if form == "d"
                else words("step_points", step=f"{100 * row.step:+g}")
            )
            figures = f"{row.replacement_rate:.2%}", f"{100 * row.change:+.2f}", f"{row.elasticity:+.3f}"
            rows.append([f"{label} {step}", *figures])
        show_table(
            words("sensitivities", sex=words(f"life_{sex}")),
            [words("change"), words("annuity_replacement_rate"), words("points"), words("elasticity")],
            rows,
        )
