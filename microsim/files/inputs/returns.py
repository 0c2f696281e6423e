"""Read assets' returns or prices, given as a column per asset or as a row per asset and date."""

import re
from dataclasses import dataclass

import numpy as np
import pandas as pd

from microsim.files.inputs.market_dates import periods_of
from microsim.files.reader.columns import skip_option
from microsim.files.reader.findings import Loaded, listed, option
from microsim.files.reader.formula_guard import unguard
from microsim.files.reader.headers import Column, Layout
from microsim.files.reader.labels import read_names
from microsim.files.reader.numbers import read_numbers, read_rates, stated_unit
from microsim.files.reader.options import ReadOptions
from microsim.files.reader.spelling import is_blank, key, looks_numeric, matches, quoted
from microsim.files.reader.table import FilePath, Table, read_table
from microsim.files.reader.units import parse_unit

_DATE = r"(19|20)\d\d([-/.年]\d\d?([-/.月]\d\d?日?( .*)?|月)?|[- ]?[qQ][1-4]|(0[1-9]|1[0-2])(\d\d)?)"
_CODE_WORDS = "(代码|名称|简称|类型|code|cd|type|ticker|symbol|name|asset|id)$"
_PRICE_WORDS = "收盘|净值|价格|点位|price|close|nav$|level$"
_RETURN_WORDS = "return|change|涨|收益|增长"
_HIGHEST_RETURN = 10


def _asset_column(header: str) -> Column | None:
    is_ticker = header.isdigit() and len(header) == 6
    return Column(header, unit="") if is_ticker or not looks_numeric(header) else None


LAYOUT = Layout(
    (
        Column(
            "period", "year date month quarter time trade_date 年份 年度 年 日期 月份 季度 时间 期间 交易日期 净值日期"
        ),
        Column("remarks", "remark note notes comment comments source 备注 说明 来源"),
        Column("serial", "序号"),
        Column("asset"),
    ),
    _asset_column,
    may_turn=True,
)
_NOT_ASSETS = [column.name for column in LAYOUT.columns]


@dataclass(frozen=True)
class LoadedReturns(Loaded):
    periods_per_year: int | None = None  # This is inferred from the spacing of the dates.


def read_returns(path: FilePath, options: ReadOptions) -> LoadedReturns:
    """Return a column of returns, as fractions, for each asset. The index holds the periods as text, if given."""
    table = _with_codes(_with_dates(read_table(path, LAYOUT, options)))
    names = [name for name in table.headings if name not in _NOT_ASSETS]
    if "remarks" in table:
        table.findings.note(f"column {table.header('remarks')} was not used")
    if not names:
        raise table.findings.refusal("there is no column of returns, with the asset's name above it.")
    are_prices = pd.Series({name: _holds_prices(table, name, names) for name in names})
    frame = pd.DataFrame({name: _values(table, name, are_prices[name]) for name in names})
    periods, per_year = periods_of(table, needs_order=are_prices.any())
    frame.index = periods
    if "asset" in table and (assets := read_names(table, "asset")).nunique() > 1:
        frame, are_prices = _by_asset(table, frame, assets, are_prices)
    elif "period" in table:
        table.reject_repeats(pd.factorize(periods)[0], "period", "period")
    table.findings.raise_errors()
    frame = _common_returns(table, frame.sort_index(), are_prices)
    frame.index = pd.Index(frame.index.astype(str), name="period") if "period" in table else pd.RangeIndex(len(frame))
    if table.grid.separator:
        frame.columns = list(unguard(pd.Series(frame.columns)))
    if frame.shape[1] > 1 and len(frame) <= frame.shape[1]:
        table.findings.note(
            f"warning: {len(frame)} periods are too few for {frame.shape[1]} series: a mix will seem to have no risk"
        )
    return LoadedReturns(**vars(table.loaded(frame)), periods_per_year=per_year)


def _with_dates(table: Table) -> Table:
    """Use the first column of dates as the period, whatever its header."""
    for heading in sorted([*table.unused, *table.headings.values()], key=lambda heading: heading.position):
        pattern = _DATE if heading.text else rf"{_DATE}|(19|20)\d\d"
        if "period" not in table and matches(table.cells_under(heading), pattern).all():
            table = table.with_heading("period", heading)
    return table


def _with_codes(table: Table) -> Table:
    """Use a column of codes or names to identify each row's asset, so that it is not read as returns."""
    for name, heading in table.headings.items():
        cells = table.cells(name)
        is_text = not matches(cells, r".*\d.*").any() and not is_blank(cells).all()
        if name in _NOT_ASSETS or name in table.options.units:
            continue
        is_named_code = re.search(_CODE_WORDS, key(name)) and matches(cells, r"\d+(\.0)?|.*[^\d\s.,%()+eE−-].*").all()
        if is_named_code or (is_text and "period" in table):
            table.findings.note(f"column {table.header(name)} holds codes or names, not returns")
            table = table.without(name) if "asset" in table else table.with_heading("asset", heading)
    return table


def _holds_prices(table: Table, name: str, names: list[str]) -> bool:
    """Decide from the unit, options, header and figures whether a column holds prices. Refuse if in doubt."""
    options, unit = table.options, parse_unit(stated_unit(table, name))
    if (unit and unit.kind == "ratio") or matches(table.cells(name), ".*[%％‰]").any():
        return False
    if options.market_data or (unit and unit.kind == "money"):
        return options.market_data != "returns"
    values = pd.Series(read_numbers(table, name, low=-np.inf)).dropna()
    if values.empty or (values <= 0).any():
        return False
    is_one_integer = len(values) > 1 and values.nunique() == 1 and values.max().is_integer()
    if is_one_integer and not _are_percentages(table, name, names):
        raise table.findings.refusal(
            f"column {table.header(name)} is always {values.max():g}, and may be a code. To leave it out, use "
            f"{skip_option(name, options)}; if it is a return, {option(f'units.{name}', '%')}."
        )
    is_named_price = re.search(_PRICE_WORDS, key(name)) and not re.search(_RETURN_WORDS, key(name))
    if is_named_price or values.min() > 100:
        return True
    starts_at_a_base = values.nunique() > 1 and values.iloc[0] in (1, 100)
    if values.max() > 1 and (starts_at_a_base or not options.rate_unit):
        as_prices = f"If it holds prices, use {option('market_data', 'prices')}"
        as_returns = f"if returns, {option('market_data', 'returns')} {option('rate_unit', 'percent')}"
        raise table.findings.refusal(
            f"column {table.header(name)} could hold prices or percentages. {as_prices}; {as_returns}."
        )
    return False


def _are_percentages(table: Table, name: str, names: list[str]) -> bool:
    """Return whether `read.rate_unit` is set and another column has values too large to be fractions."""
    others = (read_numbers(table, other, low=-np.inf) for other in names if other != name)
    return bool(table.options.rate_unit) and any((abs(values) > 1).any() for values in others)


def _values(table: Table, name: str, is_price: bool) -> np.ndarray:
    if not is_price:
        values = read_rates(table, name, low=-1, high=_HIGHEST_RETURN, surely_fraction=1)
        table.units[name] = table.units[name] or "fraction"
        return values
    prices = read_numbers(table, name)
    table.reject(prices == 0, name, "is no price. Leave the cell empty if there was none.")
    table.units[name] = "price"
    return prices


def _by_asset(
    table: Table, frame: pd.DataFrame, assets: pd.Series, are_prices: pd.Series
) -> tuple[pd.DataFrame, pd.Series]:
    table.need("period")
    if len(frame.columns) > 1:
        raise table.findings.refusal(
            f"each row is for one asset, but there are several columns of figures: {listed(map(quoted, frame))}. "
            f"Keep one, as in {option('skip', *table.options.skip, *frame.columns[1:])}."
        )
    keys = pd.MultiIndex.from_arrays([frame.index, assets])
    table.reject_repeats(pd.factorize(keys)[0], "period", "asset and period")
    table.findings.raise_errors()
    wide = frame.iloc[:, 0].set_axis(keys).unstack()[assets.unique()].rename_axis(columns=None)
    return wide, pd.Series(are_prices.iloc[0], wide.columns)


def _common_returns(table: Table, frame: pd.DataFrame, are_prices: pd.Series) -> pd.DataFrame:
    """Return the returns over the periods that all series cover, so that their covariances are consistent."""
    is_inside = frame.notna().cummax() & frame.notna()[::-1].cummax()[::-1]
    common = frame[is_inside.all(axis="columns")]
    for name in frame.columns[common.isna().any() | common.empty]:
        lacking = frame.index[frame[name].isna() & (is_inside[name] | common.empty)]
        if len(lacking):
            when = lacking[0] if "period" in table else f"record {lacking[0] + 1}"
            raise table.findings.refusal(f"{quoted(name)} gives no value for {when}. Add it, or leave the series out.")
    if len(common) < len(frame):
        short = listed(map(quoted, frame.columns[frame.isna().any()]))
        table.findings.note(f"only the {len(common)} of {len(frame)} periods that {short} cover were used")
    if not are_prices.any():
        return common
    prices = common.columns[are_prices]
    table.findings.note(
        f"returns were worked out from the prices of {listed(map(quoted, prices))}, with no dividend added"
    )
    return common.assign(**common[prices].pct_change()).iloc[1:]
