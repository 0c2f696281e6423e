"""Print the results of `alm`."""

import math
from collections.abc import Iterable, Mapping, Sequence

import pandas as pd

from microsim.analysis.alm.average_members import Valuation, funding_ratio
from microsim.analysis.alm.frontier import GIVEN, WEIGHT_PREFIX
from microsim.analysis.alm.limits import Limit
from microsim.report.kit.units import money_unit
from microsim.support.i18n import Words
from microsim.support.terminal import say, say_notes, show_table, warn

Tables = Mapping[str, pd.DataFrame]
LimitSets = Mapping[str, Sequence[Limit]]
_MONEY = ("balances", "liability", "reserve", "reserve_without_subsidy")
_RATIOS = ("funding_ratio", "funding_ratio_without_subsidy")
_FIGURES = ("expected_return", "volatility", "asset_liability_volatility", "hedging_effectiveness")
_PORTFOLIOS_ACROSS = 12  # This many columns of whole percentages fit a terminal of 80 characters.


def show_runs(tables: Tables, limit_sets: LimitSets, notes: Iterable[str], lang: str) -> None:
    words, liabilities = Words(lang, "terminal"), tables["liabilities"]
    say_notes(notes, lang)
    for name, funding in tables["funding"].groupby("scenario", sort=False):
        _show_run(name, funding.set_index("year"), liabilities[liabilities["scenario"] == name], words)
    say(words("liability_meaning"))
    if "frontiers" in tables:
        frontiers = tables["frontiers"].groupby(["scenario", "year", "liability_over_assets"], sort=False)
        for (name, year, size), rows in frontiers:
            say("\n" + words("portfolios_in", name=name, year=year, size=f"{size:.1f}"))
            _show_frontiers(rows, limit_sets, words)


def _show_run(name: str, funding: pd.DataFrame, liabilities: pd.DataFrame, words: Words) -> None:
    scale, unit = money_unit(funding["liability"].max(), words.lang)

    def money(yuan: float) -> str:
        return "-" if pd.isna(yuan) else f"{yuan / scale:,.{2 if scale > 1 else 0}f}"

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
            [str(year), *map(money, row[list(_MONEY)]), *(_percent(row[column], 1) for column in _RATIOS)]
            for year, row in funding.iterrows()
        ],
    )


def show_average_members(
    tables: Tables,
    valuation: Valuation,
    limit_sets: LimitSets,
    notes: Iterable[str],
    lang: str,
    *,
    groups_file: object,
    market_file: object,
    retire_at_65: bool,
) -> None:
    """Each file is None if the paper's data was used in its place."""
    words = Words(lang, "terminal")
    warn(notes, lang)
    _show_liabilities(valuation, tables["liabilities"], str(groups_file or words("papers_groups")), words)
    if "frontiers" in tables:
        _show_frontiers(tables["frontiers"], limit_sets, words)
        say(words("frontiers_rest_on", market=market_file or words("papers_moments")))
        if retire_at_65 and not market_file:
            say(words("correlations_held"))


def _show_liabilities(valuation: Valuation, table: pd.DataFrame, source: str, words: Words) -> None:
    columns = [column for column in ("liability", "as_published") if column in table]
    unit, scale = (words("alm_billions"), 1e9) if table["liability"].sum() >= 1e11 else (words("alm_yuan"), 1)
    amounts = {f"{row['status'].capitalize()} {row['group']}": row[columns] for _, row in table.iterrows()}
    amounts |= {words("part_total"): table[columns].sum(), words("assets"): [valuation.assets_yuan] * len(columns)}
    rows = [[label, *(f"{value / scale:,.0f}" for value in values)] for label, values in amounts.items()]
    ratios = (_percent(funding_ratio(valuation.assets_yuan, table[name])) for name in columns)
    rows.append([words("alm_funding_ratio"), *ratios])
    headers = ["", *(words(f"alm_{column}") for column in columns)]
    show_table(words("liabilities_caption", year=valuation.year, unit=unit, source=source), headers, rows)
    rate = valuation.notional_rate
    growth = words("with_salaries") if rate is None else words("at_rate", rate=f"{rate:.2%}")
    discount, inflation = f"{valuation.discount_rate:.2%}", f"{valuation.inflation:.2%}"
    say(words("valuation_basis", discount=discount, inflation=inflation, growth=growth))
    if "as_published" in table:
        say(words("published_equation"))
    say()


def _show_frontiers(table: pd.DataFrame, limit_sets: LimitSets, words: Words) -> None:
    figures = [column for column in _FIGURES if table[column].notna().any()]
    for (name, model), rows in table.groupby(["limits", "model"], sort=False):
        if model == "assets_only":
            limits = "; ".join([*map(str, limit_sets[name]), words("no_short_sales")])
            say(words("limits", name=name, limits=limits) + "\n")
        title = words("given_portfolio", name=name) if model == GIVEN else words(f"alm_{model}", limits=name)
        cells = [[str(row["point"]), *(_percent(row[column]) for column in figures)] for _, row in rows.iterrows()]
        show_table(title, ["", *(words(f"alm_{column}") for column in figures)], cells)
        for start in range(0, len(rows), _PORTFOLIOS_ACROSS):
            _show_weights(rows.iloc[start : start + _PORTFOLIOS_ACROSS], words)


def _show_weights(rows: pd.DataFrame, words: Words) -> None:
    form = ".0f" if len(rows) > _PORTFOLIOS_ACROSS // 2 else ".2f"
    cells = [
        [column.removeprefix(WEIGHT_PREFIX), *(format(100 * weight, form) if weight else "-" for weight in weights)]
        for column, weights in rows.items()
        if column.startswith(WEIGHT_PREFIX) and weights.any()
    ]
    show_table(words("weights"), [words("portfolio"), *map(str, rows["point"])], cells)


def _percent(fraction: float, places: int = 2) -> str:
    return "-" if math.isnan(fraction) else f"{fraction:.{places}%}"
