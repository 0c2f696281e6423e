"""What `microsim alm --scenario` prints."""

import pandas as pd

from microsim.api.alm import RunsValued
from microsim.cli.alm_output import percent, show_frontiers
from microsim.cli.printing import say, show_table
from microsim.report.kit.units import money_unit

_MONEY = {
    "balances": "Balances",
    "liability": "Liability",
    "reserve": "Reserve",
    "reserve_without_subsidy": "Without subsidy",
}
_RATIOS = {"funding_ratio": "Funding ratio", "funding_ratio_without_subsidy": "Without subsidy"}


def show_runs(answer: RunsValued) -> None:
    for note in answer.notes:
        say(f"Note: {note}")
    for name, funding in answer.tables["funding"].groupby("scenario", sort=False):
        owed = answer.tables["liabilities"]
        _show(name, funding.set_index("year"), owed[owed["scenario"] == name])
    say(
        "The liability is the account pension that today's balances will buy, for life, and what heirs get.\n"
        "The funding ratio is the whole basic fund's reserve over that liability, with nothing set aside for basic "
        "and transitional pensions.\nA reserve below zero is debt. 'Without subsidy' stops it after the base year."
    )
    if "frontiers" in answer.tables:
        for (name, year, size), rows in answer.tables["frontiers"].groupby(
            ["scenario", "year", "liability_over_assets"], sort=False
        ):
            say(f"\n{name}: portfolios in {year}, against account liabilities of {size:.1f} times the reserve")
            show_frontiers(rows, answer._limits)


def _show(name: str, funding: pd.DataFrame, liabilities: pd.DataFrame) -> None:
    scale, unit = money_unit(funding["liability"].max())

    def money(yuan: float) -> str:
        return "-" if pd.isna(yuan) else f"{yuan / scale:,.{2 * (scale > 1)}f}"

    groups = liabilities.pivot_table("liability", "year", ["status", "group"], sort=False)
    show_table(
        f"{name}: account liabilities at the end of the year, {unit}, nominal",
        ["Year", *(f"{status} {group}".capitalize() for status, group in groups.columns.to_list())],
        [[str(year), *map(money, row)] for year, row in groups.iterrows()],
    )
    show_table(
        f"{name}: funding, {unit}, nominal",
        ["Year", *_MONEY.values(), *_RATIOS.values()],
        [
            [str(year), *map(money, row[list(_MONEY)]), *(percent(row[column], 1) for column in _RATIOS)]
            for year, row in funding.iterrows()
        ],
    )
