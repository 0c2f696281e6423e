"""What `microsim alm --scenario` prints."""

import pandas as pd

from microsim.api.alm import RunsValued
from microsim.cli.alm_output import percent, show_frontiers
from microsim.cli.printing import say, say_notes, show_table, words
from microsim.report.kit.units import money_unit

_MONEY = ("balances", "liability", "reserve", "reserve_without_subsidy")
_RATIOS = ("funding_ratio", "funding_ratio_without_subsidy")


def show_runs(answer: RunsValued, lang: str) -> None:
    say_notes(answer.notes)
    for name, funding in answer.tables["funding"].groupby("scenario", sort=False):
        owed = answer.tables["liabilities"]
        _show(name, funding.set_index("year"), owed[owed["scenario"] == name], lang)
    say(words("liability_meaning"))
    if "frontiers" in answer.tables:
        for (name, year, size), rows in answer.tables["frontiers"].groupby(
            ["scenario", "year", "liability_over_assets"], sort=False
        ):
            say("\n" + words("portfolios_in", name=name, year=year, size=f"{size:.1f}"))
            show_frontiers(rows, answer._limits)


def _show(name: str, funding: pd.DataFrame, liabilities: pd.DataFrame, lang: str) -> None:
    scale, unit = money_unit(funding["liability"].max(), lang)

    def money(yuan: float) -> str:
        return "-" if pd.isna(yuan) else f"{yuan / scale:,.{2 * (scale > 1)}f}"

    groups = liabilities.pivot_table("liability", "year", ["status", "group"], sort=False)
    show_table(
        words("by_group_caption", name=name, unit=unit),
        [words("year"), *(f"{status} {group}".capitalize() for status, group in groups.columns.to_list())],
        [[str(year), *map(money, row)] for year, row in groups.iterrows()],
    )
    show_table(
        words("funding_caption", name=name, unit=unit),
        [words("year"), *(words(f"alm_{name}") for name in _MONEY + _RATIOS)],
        [
            [str(year), *map(money, row[list(_MONEY)]), *(percent(row[column], 1) for column in _RATIOS)]
            for year, row in funding.iterrows()
        ],
    )
