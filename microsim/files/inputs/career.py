"""Read one person's contribution record, given by year, by month or by period."""

import re

import numpy as np
import pandas as pd

from microsim.files.inputs.spells import SPELL_COLUMNS, by_calendar_year, read_spells
from microsim.files.reader.dates import ABSENT, year_column
from microsim.files.reader.findings import Loaded, listed
from microsim.files.reader.headers import Column, Layout
from microsim.files.reader.numbers import read_numbers, read_rates
from microsim.files.reader.options import ReadOptions
from microsim.files.reader.periods import AVERAGE_WAGE_RANGE, official_monthly_wage, period_factor, positive_median
from microsim.files.reader.spelling import is_blank, key, matches
from microsim.files.reader.table import FilePath, Table, read_table

LAYOUT = Layout(
    (
        year_column(required=False),
        *SPELL_COLUMNS,
        Column(
            "months",
            "paid_months months_paid 缴费月数 实缴月数 实际缴费月数 月数",
            "months",
            clue="(?<!视同缴费)(?<!视同)月数|months$",
        ),
        Column(
            "monthly_base",
            "base contribution_base 缴费基数 月缴费基数 月缴费工资 缴费工资 个人缴费基数",
            "yuan/month",
            last_resorts="monthly_wage wage annual_wage 月工资 工资 年工资",
        ),
        Column(
            "base_sum", "annual_base yearly_base 年缴费基数 缴费基数合计 缴费基数总额 缴费基数之和 年缴费工资", "yuan"
        ),
        Column(
            "deemed_months", "deemed_years 视同缴费月数 视同月数 视同缴费年限 视同年限", "months", clue="视同|deemed"
        ),
        Column(
            "average_wage",
            "社平工资 社会平均工资 平均工资",
            "yuan/month",
            pattern="(社平|平均)工资|averagewage",
            clue="社平|计发基数",
        ),
        Column("account_rate", "划账比例 记账比例 个人账户比例", "fraction", clue="(划账|记账|划入|账户).*比例"),
        Column("interest_rate", "notional_rate 记账利率 利率", "fraction", clue="利率|interestrate"),
        Column("scheme", "险种 险种类型 险种名称"),
    )
)
_HIGHEST_MONTHLY_YUAN, _MOST_MONTHS = 5e7, 600
_BASIC_PENSION = r"(?is:.*(养老|pension).*)"
_OTHER_PENSION = r"(?is:.*(居民|年金|补充|annuity|resident).*)"
_PAY_HEADER = "^(?!.*(缴费|base)).*(工资|收入|薪|wage|salary|pay|income)"
_INDEX_RANGE = (0.4, 4)  # The law allows 0.6 to 3; the margin allows for another province's average wage.
_INDEX_OF_PAY_RANGE = (0.2, 10)


def read_career(path: FilePath, options: ReadOptions) -> Loaded:
    """Return a row for each spell within a calendar year, in order, with NaN for what the file does not give.

    `last_month` is the spell's last month, with January as 0. `is_pay` is true if the base is actual pay, to which the
    floor and ceiling on contributions have not been applied.
    """
    table = _basic_pension_only(read_table(path, LAYOUT, options))
    name = "monthly_base" if "monthly_base" in table or "base_sum" not in table else "base_sum"
    table.need(name)
    spells = read_spells(table)
    deemed = np.nan_to_num(read_numbers(table, "deemed_months", high=_MOST_MONTHS))
    unstated = is_blank(table.cells("months"))
    stated_months = read_numbers(table, "months", high=_MOST_MONTHS)
    months = np.where(unstated, np.maximum(spells["span"] - deemed, 0), stated_months)
    base = read_numbers(table, name, high=_HIGHEST_MONTHLY_YUAN * _MOST_MONTHS)
    is_pay = bool(re.search(_PAY_HEADER, key(table.headings[name].text)))
    frame = spells.assign(
        months=np.round(months, 2),
        monthly_base=np.nan_to_num(base / np.maximum(months, 1) if name == "base_sum" else base),
        deemed_months=np.round(deemed, 1),  # Files round years: 0.33 means 4 months.
        average_wage=read_numbers(table, "average_wage", low=1, high=12 * _HIGHEST_MONTHLY_YUAN),
        account_rate=read_rates(table, "account_rate", low=0, high=0.5, surely_fraction=0.5),
        interest_rate=read_rates(table, "interest_rate", low=-0.3, high=0.3, surely_fraction=0.3),
        is_pay=is_pay,
    )
    table.require(name, months > 0)
    table.reject((base == 0) & (months > 0), name, "is no base, but months were paid. Set months to 0.")
    for column in ("months", "deemed_months"):
        table.reject(frame[column] % 1 > 0, column, "is not a whole number of months.")
    table.findings.raise_errors()
    frame = by_calendar_year(table, frame)
    _settle_periods(table, frame, is_pay)
    if (yearly := unstated & (spells["last"] == ABSENT)).any():
        table.findings.note(f"{yearly.sum()} years give no months, and were taken as paid except for deemed months")
    if gaps := sorted(set(range(frame.year.min(), frame.year.max())) - set(frame.year)):
        table.findings.note(f"years without a row count as gaps: {listed(gaps)}")
    return table.loaded(frame)


def _basic_pension_only(table: Table) -> Table:
    """Drop the rows of other schemes, since a statement may also list medical and unemployment insurance."""
    schemes = table.cells("scheme")
    kept = is_blank(schemes) | (matches(schemes, _BASIC_PENSION) & ~matches(schemes, _OTHER_PENSION))
    if not kept.any():
        raise table.findings.refusal(f"column {table.header('scheme')}: no row is of the employees' basic pension.")
    if not kept.all():
        table.findings.note(f"skipped {(~kept).sum():,} rows of other schemes")
    return table.where(kept)


def _settle_periods(table: Table, frame: pd.DataFrame, is_pay: bool) -> None:
    """Check for yearly amounts read as monthly: the average wage against the nation's, then the base against it."""
    paid = frame[frame.months > 0]
    national = official_monthly_wage(paid.year.to_numpy() - 1)

    def median_index() -> float:
        rows = frame.loc[paid.index]
        wages = rows.average_wage.fillna(pd.Series(national, paid.index))
        return positive_median((rows.monthly_base / wages).to_numpy())

    multiples = paid.average_wage.to_numpy() / national
    if (multiples[multiples > 0] > AVERAGE_WAGE_RANGE[1]).all():
        decisive, yardstick = median_index() < _INDEX_RANGE[0], "the national average wage"
        frame["average_wage"] *= period_factor(
            table, "average_wage", positive_median(multiples), AVERAGE_WAGE_RANGE, yardstick, decisive
        )
    plausible = _INDEX_OF_PAY_RANGE if is_pay else _INDEX_RANGE
    period_factor(table, "monthly_base", median_index(), plausible, "the average wage")
