"""Read a file of members, such as a bureau's extract, a weighted survey or the export of a run."""

import re
from dataclasses import replace

import numpy as np
import pandas as pd

from microsim.files.inputs.identity import with_identity
from microsim.files.reader.dates import ABSENT, month_texts, read_months
from microsim.files.reader.findings import Findings, Loaded, option
from microsim.files.reader.headers import Column, Layout
from microsim.files.reader.labels import OCCUPATION_LABELS, SEX_LABELS, read_labels, read_names
from microsim.files.reader.numbers import read_numbers
from microsim.files.reader.options import ReadOptions
from microsim.files.reader.periods import official_monthly_wage, period_factor, positive_median
from microsim.files.reader.spelling import Flags, is_blank, matches
from microsim.files.reader.table import FilePath, Table, read_table
from microsim.support.vocabulary import COHORTS, MAX_AGE, YOUNGEST_RETIREMENT_AGE, Floats

_MONTHLY = "yuan/month"
LAYOUT = Layout(
    (
        Column(
            "id",
            "member_id person_id pid 编号 个人编号 人员编号 参保人编号 职工编号",
            last_resorts="社保号 社保编号 工号",
        ),
        Column("sex", "gender 性别"),
        Column(
            "birth",
            "born birth_month birth_date date_of_birth birthday dob month_of_birth "
            "出生年月 出生日期 出生年月日 出生时间 生日 出生月 出生月份",
        ),
        Column("occupation", "人员类别 人员类型 职业 职业类别 身份 个人身份 参保身份", required=True),
        Column("status", "参保状态 状态 人员状态 在职状态", clue="status|状态$"),
        Column(
            "contribution_years",
            "contribution_months total_years 累计缴费年限 缴费年限 累计缴费月数 缴费年限含视同 缴费月数含视同",
            "years",
        ),
        Column("deemed_years", "deemed_months 视同缴费年限 视同年限 视同缴费月数", "years", clue="视同|deemed"),
        Column(
            "average_index",
            "avg_index contribution_index average_contribution_index 平均缴费指数 缴费指数 平均缴费工资指数",
            "index",
        ),
        Column("account_balance", "个人账户余额 账户余额 个人账户储存额 个人账户累计储存额", "yuan"),
        Column(
            "monthly_wage",
            "monthly_salary annual_wage yearly_wage 月工资 月薪 月缴费工资 年工资",
            _MONTHLY,
            last_resorts="月缴费基数 缴费基数 年缴费基数",
            clue="wage|salary|income|earning|工资$|收入",
        ),
        Column(
            "monthly_pension",
            "annual_pension yearly_pension 月养老金 月基本养老金 月退休金 年养老金",
            _MONTHLY,
            last_resorts="pension 养老金 基本养老金 退休金",
            clue="pension$|养老金$|退休金|待遇$",
        ),
        Column(
            "weight",
            "weights wgt wt sample_weight survey_weight 权重 权数 抽样权重 样本权重",
            "",
            clue="weight|wgt|权[重数]",
        ),
        Column(
            "retirement",
            "retirement_date retirement_month 退休年月 退休日期 退休时间",
            clue="退休(年月|日|时)|retire.*(date|month)",
        ),
        Column("basic_pension", "基础养老金", _MONTHLY),
        Column("account_pension", "个人账户养老金 账户养老金", _MONTHLY),
        Column("transitional_pension", "过渡性养老金 过渡养老金", _MONTHLY),
        Column("cohort", "新老划分 新老人类别"),
        Column("paying", "是否缴费 缴费状态", clue="paying|停缴|缴费(标志|标识|情况)"),
        Column(
            "annuity_balance",
            "年金余额 年金账户余额 企业年金余额 职业年金余额",
            "yuan",
            clue="年金.*(余额|储存)|annuity",
        ),
        Column(
            "paid_years",
            "paid_months 实际缴费年限 实缴年限 实际缴费月数 实缴月数 缴费月数 缴费年限不含视同 缴费月数不含视同",
            "years",
        ),
        Column("birth_year", "year_of_birth birthyear 出生年 出生年份"),
        Column("id_number", "id_card 身份证号 身份证号码 身份证 公民身份号码 证件号码 社会保障号 社会保障号码"),
    ),
    record_columns=("sex", "birth", "occupation"),
)

_SUSPENDED_WORDS = "暂停缴费 中断缴费 暂停参保 停保 停缴 中断"
_LABELS = {
    "sex": SEX_LABELS,
    "occupation": OCCUPATION_LABELS,
    "status": {
        "active": "working 在职 在岗 在职人员 未退休 参保缴费 正常缴费 正常参保",
        "retired": "retiree pensioner 退休 已退休 退休人员 离休 离退休 退职",
        "suspended": f"dormant {_SUSPENDED_WORDS}",
    },
    "cohort": dict(zip(COHORTS, ("老人", "中人", "新人"), strict=True)),
    "paying": {"no": f"n false 0 否 suspended 终止缴费 {_SUSPENDED_WORDS}", "yes": "y true 1 是 参保缴费 正常缴费"},
}
_ACTIVE, _RETIRED, _SUSPENDED = range(3)
# A file's median amounts should lie within these multiples of the national average wage.
_PLAUSIBLE = {"monthly_wage": (0.1, 3.5), "monthly_pension": (0.05, 1.5)}
_PENSION_PARTS = ["basic_pension", "account_pension", "transitional_pension"]
_PARTS_ROUNDING_YUAN = 2.0  # The total and its three parts may each be rounded to a whole yuan.
# These limits are far beyond any real record. They catch a wrong unit or a shifted column.
_HIGHEST = {
    "average_index": 10,
    "account_balance": 1e10,
    "monthly_wage": 5e7,
    "monthly_pension": 5e7,
    "weight": 1e10,
    **dict.fromkeys(_PENSION_PARTS, 5e7),
    "annuity_balance": 1e10,
}
_MOST_YEARS, _YOUNGEST_AGE = 80, 14
_USUAL_YEAR = 2025  # If no year is given, this one settles two-digit years and the plausible amounts.


def read_members(path: FilePath, options: ReadOptions, year: int | None = None) -> Loaded:
    """Return one row per member, in the file's order. Ages and dates are checked against the end of `year`."""
    table = with_identity(read_table(path, LAYOUT, options))
    frame = _parse(table, year or _USUAL_YEAR)
    _fill_blanks(table, frame)
    _check_records(table, frame)
    if year:
        _check_against_year(table, frame, year)
    table.findings.raise_errors()
    for name, plausible in _PLAUSIBLE.items():
        multiple = positive_median(frame[name].to_numpy()) / float(official_monthly_wage(year or _USUAL_YEAR))
        period_factor(table, name, multiple, plausible, "the national average wage")
    _compare_totals(table, frame)
    return table.loaded(frame)


def members_table(frame: pd.DataFrame) -> pd.DataFrame:
    """Convert a frame from `read_members` back to the layout of a file. Optional columns may be missing."""
    table = frame.rename(columns={"birth_month": "birth", "retirement_month": "retirement", "retired": "status"})
    for name in table.columns.intersection(["birth", "retirement"]):
        table[name] = month_texts(table[name].to_numpy(np.int64))
    for name in table.columns.intersection(list(_LABELS)):
        table[name] = np.array([*_LABELS[name], None], object)[table[name].to_numpy(np.int64)]
    table["id"] = table["id"].astype(str)
    return table[[column.name for column in LAYOUT.columns if column.name in table]]


def _retired_by_pension(table: Table) -> Flags:
    """Treat members with a pension as retired, for a file that has no status column."""
    if "monthly_pension" not in table:
        table.findings.note("there is no status and no pension, so everyone is active")
        return np.zeros(len(table), bool)
    table.findings.note("there is no status, so those with a pension are retired")
    return ~is_blank(table.cells("monthly_pension")) & ~matches(table.cells("monthly_pension"), "[0.,]+")


def _years_column(table: Table) -> str:
    return "contribution_years" if "contribution_years" in table else "paid_years"


def _years(table: Table) -> tuple[Floats, Floats]:
    """Return the total contribution years, including deemed years, and the deemed years alone."""
    deemed = read_numbers(table, "deemed_years", high=_MOST_YEARS)
    name = _years_column(table)
    table.require(name)
    years = read_numbers(table, name, high=_MOST_YEARS)
    is_clear = name in table.options.columns or re.search(
        "累计|视同|实[际缴]|total|paid|contribution_", table.headings[name].text
    )
    if (deemed > 0).any() and not is_clear:
        meaning = "paid years only" if name == "paid_years" else "including the deemed years"
        other = "contribution_years" if name == "paid_years" else "paid_years"
        advice = option(f"columns.{other}", table.headings[name].text)
        table.findings.note(f"column {table.header(name)} was read as {meaning}; if it is not, use {advice}")
    return (years + np.nan_to_num(deemed) if name == "paid_years" else years), deemed


def _parse(table: Table, year: int) -> pd.DataFrame:
    codes = {name: read_labels(table, name, labels) for name, labels in _LABELS.items()}
    is_retired = codes["status"] == _RETIRED if "status" in table else _retired_by_pension(table)
    is_suspended = codes["status"] == _SUSPENDED
    is_active = ~is_retired & (np.isin(codes["status"], (_ACTIVE, _SUSPENDED)) | ("status" not in table))
    for_actives = ("average_index", "account_balance", "monthly_wage") if is_active.any() else ()
    years = ("contribution_years",) if "paid_years" not in table else ()
    for_retirees = ("monthly_pension",) if is_retired.any() else ()
    table.need("id", "sex", "birth", *years, *for_actives, *for_retirees)
    for name in ("sex", "birth", "occupation", "status", "weight"):
        table.require(name, name in table)
    birth = read_months(table, "birth", earliest_year=year - _YOUNGEST_AGE - 99)
    table.require("average_index", is_active)
    table.require("account_balance", is_active)
    no_wage = is_blank(table.cells("monthly_wage")) & is_active & ~is_suspended & (codes["paying"] != 0)
    table.reject(no_wage, "monthly_wage", "gives no wage; 0 means not paying.")
    table.require("monthly_pension", is_retired)
    table.reject(is_suspended & (codes["paying"] == 1), "paying", "says yes, but the status is suspended.")
    frame = pd.DataFrame(
        {
            "id": read_names(table, "id"),
            "sex": codes["sex"],
            "birth_month": birth,
            "occupation": codes["occupation"],
            "retired": is_retired,
            **dict(zip(("contribution_years", "deemed_years"), _years(table), strict=True)),
            **{name: read_numbers(table, name, high=highest) for name, highest in _HIGHEST.items()},
            "retirement_month": read_months(table, "retirement", earliest_year=birth // 12),
            "cohort": codes["cohort"],
        }
    )
    has_wage = frame.monthly_wage > 0
    table.reject(is_active & (codes["paying"] == 1) & ~has_wage, "paying", "says yes, but there is no wage to pay on.")
    frame["paying"] = is_active & has_wage & (codes["paying"] != 0) & ~is_suspended
    table.reject(is_active & (frame.monthly_pension > 0), "monthly_pension", "is a pension, but the member is active.")
    table.reject(
        is_retired & (frame.monthly_pension == 0), "monthly_pension", "is no pension, but the member is retired."
    )
    return frame


def _fill_blanks(table: Table, frame: pd.DataFrame) -> None:
    for name in ("deemed_years", "annuity_balance", "account_balance"):
        if name in table and (blanks := frame[name].isna().sum()):
            table.findings.note(f"column {table.header(name)}: {blanks:,} blank cells were read as 0")
        elif name not in table and name != "annuity_balance":
            table.findings.note(f"there is no column {name}, so it is 0 for everyone")
    if blanks := frame.average_index.isna().sum():
        table.findings.note(
            f"{blanks:,} retirees have no index, which only ranks them for mortality; they were given 1"
        )
    if "weight" not in table:
        table.findings.note("there is no weight column, so each row is one person")
    zeros = dict.fromkeys(("deemed_years", "annuity_balance", "account_balance", "monthly_wage", "monthly_pension"), 0)
    frame.fillna(zeros | {"weight": 1.0, "average_index": 1.0}, inplace=True)
    has_parts = frame[_PENSION_PARTS].notna().any(axis="columns")
    frame.loc[has_parts, _PENSION_PARTS] = frame.loc[has_parts, _PENSION_PARTS].fillna(0.0)


def _check_records(table: Table, frame: pd.DataFrame) -> None:
    rounded = matches(table.cells("id"), r"\d[.,]\d+[eE]\+\d+")
    table.reject(rounded, "id", "is an id that a spreadsheet has rounded. Export it again with the column as text.")
    named = ~rounded & (frame.id != "").to_numpy()
    table.where(named).reject_repeats(pd.factorize(frame.id[named])[0], "id", "id")
    too_many = frame.deemed_years > frame.contribution_years + 1e-9
    paid = option("columns.paid_years", table.headings.get("contribution_years", table.headings["id"]).text)
    cause = "is more than contribution_years, which includes the deemed years."
    table.reject(too_many, "deemed_years", f"{cause} If those are paid years only, use {paid}.")
    table.reject(frame.weight == 0, "weight", "is not above 0. Remove the row if it stands for nobody.")
    parts = frame[_PENSION_PARTS].sum(axis="columns", skipna=False).to_numpy()
    table.reject(
        np.abs(parts - frame.monthly_pension) > _PARTS_ROUNDING_YUAN,
        "monthly_pension",
        lambda at: f"is not the sum of the basic, account and transitional pensions, {parts[at]:,.2f}.",
    )
    dated = (frame.retirement_month != ABSENT) & (frame.birth_month != ABSENT)
    age = ((frame.retirement_month - frame.birth_month) // 12).to_numpy()
    odd = dated & ((age < _YOUNGEST_AGE) | (age > MAX_AGE))
    table.reject(odd, "retirement", lambda at: f"would be retirement at age {age[at]}.")
    if earning := (frame.retired & (frame.monthly_wage > 0)).sum():
        table.findings.note(f"{earning:,} retirees have a wage; retirees pay no contributions")


def _check_against_year(table: Table, frame: pd.DataFrame, year: int) -> None:
    age, dated = year - frame.birth_month.to_numpy() // 12, frame.birth_month.to_numpy() != ABSENT
    odd = dated & ((age < _YOUNGEST_AGE) | (age >= MAX_AGE))
    table.reject(odd, "birth", lambda at: f"gives age {age[at]} in {year}, outside {_YOUNGEST_AGE} to {MAX_AGE - 1}.")
    early = dated & ~frame.retired & (frame.retirement_month != ABSENT)
    early &= frame.retirement_month - frame.birth_month < 12 * YOUNGEST_RETIREMENT_AGE
    table.reject(early, "retirement", f"plans retirement before age {YOUNGEST_RETIREMENT_AGE}.")
    too_long = dated & ~odd & (frame.contribution_years > age - _YOUNGEST_AGE + 1)
    table.reject(too_long, _years_column(table), lambda at: f"is too many years for someone aged {age[at]} in {year}.")
    later = frame.retired & (frame.retirement_month // 12 > year)
    table.reject(later, "retirement", f"is after the end of {year}, but the member is retired.")


def _compare_totals(table: Table, frame: pd.DataFrame) -> None:
    """Add a note if the file's totals row differs from the sum, which suggests lost or filtered rows."""
    if len(table.totals) != 1:
        return
    totals = replace(table, records=table.totals, findings=Findings(""))
    for name in ("account_balance", "monthly_wage", "monthly_pension"):
        stated, sums = read_numbers(totals, name)[0], [frame[name].sum(), frame[name] @ frame.weight]
        if np.isfinite(stated) and not np.isclose(sums, stated, rtol=1e-4, atol=1).any():
            table.findings.note(
                f"column {table.header(name)}: the totals row has {stated:,.2f}, but the rows add up to "
                f"{sums[0]:,.2f}; check that none is missing"
            )
