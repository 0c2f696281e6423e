"""What `microsim alm` prints."""

import math
from collections.abc import Mapping, Sequence

import pandas as pd

from microsim.analysis.alm.average_members import Valuation, funding_ratio
from microsim.analysis.alm.frontier import GIVEN, WEIGHT_PREFIX
from microsim.analysis.alm.limits import Limit
from microsim.cli.printing import say, show_table, words

_FIGURES = ("expected_return", "volatility", "asset_liability_volatility", "hedging_effectiveness")
# As many columns of whole percentages as fit a terminal of 80 characters.
_PORTFOLIOS_ACROSS = 12


def show_liabilities(valuation: Valuation, table: pd.DataFrame, source: str) -> None:
    columns = [column for column in ("liability", "as_published") if column in table]
    unit, scale = (words("alm_billions"), 1e9) if table["liability"].sum() >= 1e11 else (words("alm_yuan"), 1)
    amounts = {f"{row['status'].capitalize()} {row['group']}": row[columns] for _, row in table.iterrows()}
    amounts |= {words("part_total"): table[columns].sum(), words("assets"): [valuation.assets_yuan] * len(columns)}
    rows = [[label, *(f"{value / scale:,.0f}" for value in values)] for label, values in amounts.items()]
    rows.append(
        [words("alm_funding_ratio"), *(percent(funding_ratio(valuation.assets_yuan, table[name])) for name in columns)]
    )
    headers = ["", *(words(f"alm_{column}") for column in columns)]
    show_table(words("liabilities_caption", year=valuation.year, unit=unit, source=source), headers, rows)
    growth = (
        words("with_salaries")
        if valuation.notional_rate is None
        else words("at_rate", rate=f"{valuation.notional_rate:.2%}")
    )
    say(
        words(
            "valuation_basis",
            discount=f"{valuation.discount_rate:.2%}",
            inflation=f"{valuation.inflation:.2%}",
            growth=growth,
        )
    )
    if "as_published" in table:
        say(words("published_equation"))
    say()


def show_frontiers(table: pd.DataFrame, limit_sets: Mapping[str, Sequence[Limit]]) -> None:
    figures = [column for column in _FIGURES if table[column].notna().any()]
    for (name, model), rows in table.groupby(["limits", "model"], sort=False):
        if model == "assets_only":
            say(
                words("limits", name=name, limits="; ".join([*map(str, limit_sets[name]), words("no_short_sales")]))
                + "\n"
            )
        title = words("given_portfolio", name=name) if model == GIVEN else words(f"alm_{model}", limits=name)
        cells = [[str(row["point"]), *(percent(row[column]) for column in figures)] for _, row in rows.iterrows()]
        show_table(title, ["", *(words(f"alm_{column}") for column in figures)], cells)
        for start in range(0, len(rows), _PORTFOLIOS_ACROSS):
            _show_weights(rows.iloc[start : start + _PORTFOLIOS_ACROSS])


def _show_weights(rows: pd.DataFrame) -> None:
    form = ".0f" if len(rows) > _PORTFOLIOS_ACROSS // 2 else ".2f"
    cells = [
        [
            column.removeprefix(WEIGHT_PREFIX),
            *(format(100 * weight, form) if weight else "-" for weight in rows[column]),
        ]
        for column in rows
        if column.startswith(WEIGHT_PREFIX) and rows[column].any()
    ]
    show_table(words("weights"), [words("portfolio"), *map(str, rows["point"])], cells)


def percent(fraction: float, places: int = 2) -> str:
    return "-" if math.isnan(fraction) else f"{fraction:.{places}%}"
