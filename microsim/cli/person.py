"""The commands about one person: `plan`, `pension` and `explain`."""

import json
from pathlib import Path
from typing import Annotated, Literal

import typer

import microsim
from microsim.cli import options
from microsim.cli.inputs import chosen_scenario
from microsim.cli.messages import progress_bar, save_and_show
from microsim.support.terminal import warn

Born = Annotated[str, typer.Option(metavar="YYYY-MM", help="Month of birth.")]
Sex = Annotated[str, typer.Option(metavar="S", help="male or female.")]
Occupation = Annotated[str, typer.Option(metavar="O", help="worker, cadre, public or flexible.")]
Career = Annotated[Path | None, typer.Option(metavar="FILE", help="A contribution statement to take amounts from.")]
Law = Annotated[str, typer.Option(help="The law to apply.")]
AsJson = Annotated[bool, typer.Option("--json", help="Print JSON instead of text.")]


def plan(
    born: Born,
    sex: Sex,
    occupation: Occupation,
    wage: Annotated[str | None, options.amount("Today's monthly wage, or contribution base.")] = None,
    years: Annotated[str | None, options.amount("Years so far, paid and deemed.")] = None,
    account: Annotated[str | None, options.amount("Today's account balance, yuan [estimated].")] = None,
    province: options.Province = None,
    career: Career = None,
    index: Annotated[str | None, options.amount("Average contribution index so far [today's].")] = None,
    transition_years: Annotated[str | None, options.amount("Of --years, those before the accounts [fewest].")] = None,
    as_of: Annotated[str | None, typer.Option(metavar="YYYY-MM", help="The month of those figures [this one].")] = None,
    scenario: Law = "baseline",
    settings: options.Settings = None,
    rules: options.Rules = None,
    lang: options.Lang = "en",
    as_json: AsJson = False,
    out: options.OptionalOut = None,
    chart_formats: options.ChartFormats = None,
) -> None:
    """What will my pension be? From today's figures to the earliest, statutory and latest retirement month."""
    answer = microsim.plan(
        born=born, sex=sex, occupation=occupation, wage=wage, years=years, account=account, career=career, index=index,
        transition_years=transition_years, as_of=as_of, lang=lang,
        scenario=chosen_scenario(scenario, settings, rules, province=province),
    )  # fmt: skip
    save_and_show(answer, out, lang, chart_formats, answer.summary if as_json else None)


def pension(
    born: Born,
    sex: Sex,
    occupation: Occupation,
    retire: Annotated[str | None, typer.Option(metavar="YYYY-MM", help="Month of retirement [statutory].")] = None,
    special: Annotated[bool, typer.Option("--special", help="A special occupation, five years earlier.")] = False,
    base: Annotated[str | None, options.amount("The pension base, yuan a month [that of --province].")] = None,
    index: Annotated[str | None, options.amount("Average contribution index.")] = None,
    years: Annotated[str | None, options.amount("Paid and deemed years.")] = None,
    account: Annotated[str | None, options.amount("Account balance at retirement, yuan [0].")] = None,
    transition_years: Annotated[str | None, options.amount("Years of service before the accounts [0].")] = None,
    transition_rate: Annotated[str | None, options.amount("Transitional pension for each [0.013].")] = None,
    transition_index: Annotated[str | None, options.amount("Their index, where it is not --index.")] = None,
    transition_formula: Annotated[
        Literal["indexed", "mean"] | None,
        typer.Option(help="With mean, the base times (1 + index) / 2 [the province's]."),
    ] = None,
    career: Career = None,
    scenario: Law = "baseline",
    settings: options.Settings = None,
    as_json: AsJson = False,
    children: Annotated[str | None, options.amount("Where a scenario credits a woman's care of them [1].")] = None,
    old_formula: Annotated[str | None, options.amount("Public sector: the pension under the old rules.")] = None,
    annuity: Annotated[str | None, options.amount("With it, the occupational annuity, yuan a month [0].")] = None,
    wage: Annotated[str | None, options.amount("Last monthly pay, for a rule of your own [by --index].")] = None,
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
        scenario=chosen_scenario(scenario, settings, rules, province=province),
    )  # fmt: skip
    if as_json:
        warn((note for note in answer.notes if note not in answer.summary["notes"]), lang)
        typer.echo(json.dumps(answer.summary, indent=2))
    else:
        answer.show(lang)


def explain(
    person: Annotated[str, typer.Argument(metavar="ID", help="Such as 19680, the first male worker born in 1968.")],
    scenario: options.ScenarioName = "baseline",
    agents: options.Agents = None,
    seed: options.Seed = None,
    until: options.Until = None,
    threads: options.Threads = None,
    settings: options.Settings = None,
    members: options.Members = None,
    as_json: AsJson = False,
    rules: options.Rules = None,
    lang: options.Lang = "en",
) -> None:
    """One agent's life, year by year, and the award worked out."""
    chosen = chosen_scenario(scenario, settings, rules, members, agents=agents, seed=seed, until=until)
    with progress_bar("simulating"):
        answer = microsim.explain(person, chosen, threads=threads)
    if as_json:
        typer.echo(json.dumps(answer.summary, indent=2))
    else:
        answer.show(lang)
