"""`microsim pension`: one person's retirement month and award."""

import json
from typing import Annotated, Any, Literal

import typer

import microsim
from microsim.cli import options
from microsim.cli.printing import say, show_table, tell_how_read, words

_SHOWN = (
    *("statutory_month", "earliest_month", "latest_month", "retirement_month", "first_payment_month", "minimum_months"),
    *("divisor", "base", "index", "years", "account_balance", "basic", "account", "transitional", "total"),
)


def pension(
    born: options.Born,
    sex: options.Sex,
    occupation: options.Occupation,
    retire: Annotated[str | None, typer.Option(metavar="YYYY-MM", help="Month of retirement [statutory].")] = None,
    special: Annotated[bool, typer.Option("--special", help="A special occupation, five years earlier.")] = False,
    base: Annotated[float | None, options.amount("The pension base, yuan a month [that of --province].")] = None,
    index: Annotated[float | None, options.amount("Average contribution index.")] = None,
    years: Annotated[float | None, options.amount("Paid and deemed years.")] = None,
    account: Annotated[float | None, options.amount("Account balance at retirement, yuan [0].")] = None,
    transition_years: Annotated[float | None, options.amount("Years of service before the accounts [0].")] = None,
    transition_rate: Annotated[float | None, options.amount("Transitional pension for each [0.013].")] = None,
    transition_index: Annotated[float | None, options.amount("Their index, where it is not --index.")] = None,
    transition_formula: Annotated[
        Literal["indexed", "mean"] | None,
        typer.Option(help="With mean, the base times (1 + index) / 2 [the province's]."),
    ] = None,
    career: options.Career = None,
    scenario: options.Law = "baseline",
    settings: options.Settings = None,
    as_json: options.AsJson = False,
    children: Annotated[float | None, options.amount("Where a scenario credits a woman's care of them [1].")] = None,
    old_formula: Annotated[float | None, options.amount("Public sector: the pension under the old rules.")] = None,
    annuity: Annotated[float | None, options.amount("With it, the occupational annuity, yuan a month [0].")] = None,
    wage: Annotated[float | None, options.amount("Last monthly pay, for a rule of your own [by --index].")] = None,
    rules: options.Rules = None,
    province: options.Province = None,
    lang: options.Lang = "en",
) -> None:
    """One person's retirement month, minimum period and divisor; with amounts or a career, the monthly pension."""
    answer = microsim.pension(
        born=born, sex=sex, occupation=occupation, retire=retire, special=special, base=base, index=index, years=years,
        account=account, transition_years=transition_years, transition_rate=transition_rate,
        transition_index=transition_index, transition_formula=transition_formula, children=children,
        old_formula=old_formula, annuity=annuity, wage=wage, career=career, lang=lang,
        scenario=options.chosen_scenario(scenario, settings, rules=rules, province=province),
    )  # fmt: skip
    found = answer.summary
    tell_how_read(note for note in answer.notes if note not in found["notes"])
    if as_json:
        typer.echo(json.dumps(found, indent=2))
        return
    show_table("", (), [(words(f"award_{name}"), _shown(name, found[name])) for name in _SHOWN if name in found])
    for note in found["notes"]:
        say(note)


def _shown(name: str, value: Any) -> str:
    if isinstance(value, str | int):
        return str(value)
    return f"{value:.4g}" if name in ("divisor", "index", "years") else f"{value:,.2f}"
