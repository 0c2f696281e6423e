"""`microsim explain`: one agent's life, and its award worked out."""

import json
from typing import Annotated

import typer

import microsim
from microsim.cli import options
from microsim.cli.printing import progress_bar, say, show_table, words

_COLUMNS = (
    "monthly_wage",
    "monthly_base",
    "months_paid",
    "contributions",
    "account_balance",
    "monthly_pension",
    "pension_paid",
)


def explain(
    person: Annotated[str, typer.Argument(metavar="ID", help="Such as 19680, the first male worker born in 1968.")],
    scenario: options.ScenarioName = "baseline",
    agents: options.Agents = None,
    seed: options.Seed = None,
    until: options.Until = None,
    threads: options.Threads = None,
    settings: options.Settings = None,
    members: options.Members = None,
    as_json: options.AsJson = False,
    rules: options.Rules = None,
    lang: options.Lang = "en",
) -> None:
    """One agent's life, year by year, and the award worked out."""
    chosen = options.chosen_scenario(scenario, settings, members, agents, seed, until, rules=rules)
    with progress_bar("simulating"):
        life = microsim.explain(person, chosen, threads=threads).summary
    if as_json:
        typer.echo(json.dumps(life, indent=2))
        return
    facts = life["facts"]
    kinds = words("item_gap").join(words(f"life_{facts[name]}") for name in ("sex", "occupation", "cohort"))
    say(words("life_member", id=person, facts=kinds))
    say(words("life_weight", weight=f"{facts['weight']:,.6g}"))
    events = {"born": "birth_month", "joined": "entry_month", "retired": "retirement_month"}
    events["left" if facts["status"] == "left" else "died"] = "exit_month"
    say(
        words("item_gap")
        .join(words(f"life_{event}", month=facts[name]) for event, name in events.items() if facts[name])
        .capitalize()
    )
    show_table(
        "\n" + words("life_caption"),
        (words("year"), words("age"), *(words(f"life_{name}") for name in _COLUMNS)),
        [
            (str(year["year"]), str(year["age"]), *(f"{year[name]:,.0f}" if year[name] else "" for name in _COLUMNS))
            for year in life["years"]
        ],
    )
    if life["working"]:
        show_table(
            words("the_award"),
            (),
            [
                (words(f"part_{row['part'].lower()}"), row["arithmetic"], f"{row['yuan']:,.2f}")
                for row in life["working"]
            ],
        )
        if facts["bought_months"]:
            say(words("months_bought", months=facts["bought_months"]))
        if annuity := life["award"]["annuity"]:
            say(words("annuity_adds", yuan=f"{annuity:,.2f}"))
    elif facts["retirement_month"]:
        say(words("joined_retired"))
