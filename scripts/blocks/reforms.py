"""Write the manual's tables on reforms, debts and the papers' conclusions."""

import re
from collections.abc import Callable
from pathlib import Path

import pandas as pd

from blocks.common import block, points, read, table, year
from microsim.report.kit.units import number, percent


@block
def responses() -> str:
    def case(row: pd.Series) -> str:
        if row.retirement_share:
            return f"Discount {percent(row.discount_rate, 0)}, pay {row.value_of_pay:g}"
        return f"Elasticities of {row.joining_elasticity:g}" if row.joining_elasticity else "None"

    rows = (
        (
            case(row),
            f"{row.depletion_year:.0f}",
            points(row.actuarial_balance),
            number(row.mean_retirement_age, 1),
            number(row.workers_2050 / 1e6),
        )
        for _, row in read("responses").iterrows()
    )
    headers = (
        "Years more of reserve",
        "Balance, points",
        "Mean age at retirement from 2050",
        "Workers in 2050, million",
    )
    return table(("Response", *headers), rows)


@block
def reforms() -> str:
    rows = (
        (
            *(f"`{row.scenario}`", year(row.depletion_year), points(row.actuarial_balance_change)),
            *(
                number(row.total_change / 1000, 0, True),
                percent(row.share_gain_much, 0),
                percent(row.share_lose_much, 0),
            ),
            *(number(row.working_years_change, 2, True), number(row.echo_change / 1000, 0, True)),
        )
        for row in read("reforms").iloc[1:].itertuples()
    )
    headers = (
        "Scenario",
        "Reserve runs out",
        "Change in balance",
        "Mean change, thousand yuan",
        "Gain over 5%",
        "Lose over 5%",
    )
    return table((*headers, "Years at work", "Echo in that mean"), rows)


@block
def liabilities() -> str:
    valued = read("liabilities")
    rows = (
        (case, *(f"{number(row.liability / 1e12)}, {percent(row.funding_ratio, 0)}" for row in own.itertuples()))
        for case, own in valued.groupby("case", sort=False)
    )
    return table(("Liability in trillion yuan, and funding ratio with subsidy", *map(str, valued.year.unique())), rows)


@block
def debts() -> str:
    value = read("papers_today", "figure")["value"]
    labels = {
        "implicit_debt": "Implicit debt (隐性债务)",
        "transition_debt": "Of which, transition debt",
        "unfunded_obligation": "Unfunded obligation over 75 years, with subsidy",
        "unfunded_obligation_alone": "The same, without",
    }

    def cell(yuan: float) -> str:
        return f"{number(yuan / 1e12)} ({percent(yuan / value['gdp'], 0)})"

    rows = ((label, *(cell(value[name + at]) for at in ("", "_at_4", "_at_5"))) for name, label in labels.items())
    paid = value["transition_cost_discounted"]
    return (
        table(("End of 2025, trillion yuan (% of GDP)", "Discounted at 3%, the baseline", "4%", "5%"), rows)
        + f"\n\nAs a check, the transition cost that the run goes on to pay is worth {number(paid / 1e12)} trillion, "
        f"{percent(1 - paid / value['transition_debt'])} less than the valuation."
    )


@block
def conclusions() -> str:
    """The template names a figure of papers_today.csv and its form, as in {gdp:trillion}."""
    value, template = read("papers_today", "figure")["value"], Path(__file__).with_name("papers_today_template.md")
    forms: dict[str, Callable[[float], str]] = {
        "year": year,
        "percent": percent,
        "whole": lambda share: percent(share, 0),
        "fine": lambda share: percent(share, 2),
        "points": points,
        "times": lambda multiple: number(multiple, 2),
        "trillion": lambda yuan: number(yuan / 1e12, 1),
    }
    text = template.read_text("utf-8").strip()
    return re.sub(r"\{([\w-]+):(\w+)\}", lambda found: forms[found[2]](value[found[1]]), text)
