"""`microsim plan`: what will my pension be?"""

import json
from typing import Annotated

import typer

import microsim
from microsim.cli import options
from microsim.cli.printing import say, say_folder, show_table
from microsim.support.i18n import Words


def plan(
    born: options.Born,
    sex: options.Sex,
    occupation: options.Occupation,
    wage: Annotated[float | None, options.amount("Today's monthly wage, or contribution base.")] = None,
    years: Annotated[float | None, options.amount("Years so far, paid and deemed.")] = None,
    account: Annotated[float | None, options.amount("Today's account balance, yuan [estimated].")] = None,
    province: options.Province = None,
    career: options.Career = None,
    index: Annotated[float | None, options.amount("Average contribution index so far [today's].")] = None,
    transition_years: Annotated[float | None, options.amount("Of --years, those before the accounts [fewest].")] = None,
    as_of: Annotated[str | None, typer.Option(metavar="YYYY-MM", help="The month of those figures [this one].")] = None,
    scenario: options.Law = "baseline",
    settings: options.Settings = None,
    rules: options.Rules = None,
    lang: options.Lang = "en",
    as_json: options.AsJson = False,
    out: options.OptionalOut = None,
    chart_formats: options.ChartFormats = None,
) -> None:
    """What will my pension be? From today's figures to the earliest, statutory and latest retirement month."""
    answer = microsim.plan(
        born=born, sex=sex, occupation=occupation, wage=wage, years=years, account=account, career=career, index=index,
        transition_years=transition_years, as_of=as_of, lang=lang,
        scenario=options.chosen_scenario(scenario, settings, rules=rules, province=province),
    )  # fmt: skip
    if out:
        answer.save(out, lang, chart_formats=chart_formats or ())
    if as_json:
        typer.echo(json.dumps(answer.summary, indent=2))
        return
    say(answer.summary["headline"] + "\n")
    show_table("", list(answer.tables["shown"]), answer.tables["shown"].to_numpy().tolist())
    for line in answer.summary["advice"]:
        say(line + "\n")
    say(Words(lang, "plan")("assumptions"))
    for line in answer.notes:
        say(f"- {line}")
    if out:
        say_folder(out)
