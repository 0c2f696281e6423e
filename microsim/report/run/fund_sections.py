"""The report's sections on the fund's reserve, income and cost."""

import pandas as pd
from matplotlib.axes import Axes

from microsim.measures.fund.indicators import cash_income
from microsim.report.kit.column_chart import cut_off_debt, finished, zero_line
from microsim.report.kit.page import Block, Section
from microsim.report.kit.style import BLACK, BLUE, GREEN, VERMILION, Chart, chart_style
from microsim.report.kit.table import Table
from microsim.report.kit.units import money_label, money_unit, number
from microsim.report.run.view import RunView

SUBSIDY_LINES = {"with_subsidy": (BLUE, "-"), "without_subsidy": (VERMILION, "--")}
_FLOWS = {"expenditure": (BLACK, "-"), "income": (BLUE, "-."), "contributions": (GREEN, "--")}
_YEARS_AFTER_DEPLETION = 10
_LABEL_WIDTH = 0.13  # The width of a year's label, as a share of the plot's width.
_DEBT_THAT_DWARFS = 2  # A debt of this many times the highest reserve gets a chart of its own.


def reserve_section(run: RunView) -> Section:
    words, last = run.words, run.fund.iloc[-1]
    blocks: list[Block] = [*reserve_charts(run)]
    if (_reserves(run) < 0).any(axis=None):
        size = ""
        if last["reserve"] < 0:
            nominal, real = (_amount(-last["reserve"] / prices, run) for prices in (1, last["price_level"]))
            size = words("debt_size", year=run.last_year, nominal=nominal, real=real, base_year=run.base_year)
            size = words.sentences(size, words("debt_after_subsidy") if run.subsidised else "")
        blocks.append(words.sentences(words("negative_reserve"), size))
    return Section(words("reserve"), blocks)


@chart_style()
def reserve_charts(run: RunView) -> list[Chart]:
    """Chart the reserve. If the debt of the last years would flatten the earlier years, a close-up comes first."""
    words, reserves = run.words, _reserves(run)
    if len(reserves) < 2 or not reserves.any(axis=None):
        return []
    shown = run.money_scale(reserves).measured(reserves)
    note = run.year_note(words("reserve_official", year=run.base_year)) if run.scenario.is_national else ""
    peak = shown.max(axis=None)
    if not 0 < _DEBT_THAT_DWARFS * peak < -shown.min(axis=None):
        return [_reserve_chart(run, "reserve", words("reserve_title"), reserves, note)]
    end = reserves.index[(reserves > 0).any(axis="columns")][-1] + _YEARS_AFTER_DEPLETION
    return [
        _reserve_chart(run, "reserve", words("reserve_close_title"), reserves.loc[:end], note, close=True),
        _reserve_chart(run, "reserve_all_years", words("reserve_all_title"), reserves, words("reserve_all_note")),
    ]


def _reserves(run: RunView) -> pd.DataFrame:
    """Return the reserve with and without any subsidy. Only a national run has a reserve before the base year."""
    fund = run.fund if run.scenario.is_national else run.fund.loc[run.base_year :]
    if not run.subsidised:
        return fund[["reserve"]]
    alone = fund["reserve_without_subsidy"].loc[run.base_year :]
    return pd.DataFrame({"with_subsidy": fund["reserve"], "without_subsidy": alone})


def _reserve_chart(
    run: RunView, name: str, title: str, reserves: pd.DataFrame, note: str, close: bool = False
) -> Chart:
    scale, axes = run.money_scale(reserves), run.year_axes(reserves.index)
    shown = scale.measured(reserves)
    zero_line(axes)
    for (case, line), (colour, dashes) in zip(shown.items(), SUBSIDY_LINES.values(), strict=False):
        axes.plot(line, color=colour, linestyle=dashes, label=run.words(str(case)) if run.subsidised else None)
        alone = case == "without_subsidy"
        year = (run.summary["without_subsidy"] if alone else run.summary)["depletion_year"]
        if year in shown.index and name == "reserve":
            _mark_depletion(axes, line, year, colour, is_lower_line=alone or not run.subsidised)
    if close:
        cut_off_debt(axes, shown.min(axis=None), shown.max(axis=None))
    return finished(axes, name, title, scale.unit, shown.reset_index(), note)


def _mark_depletion(axes: Axes, reserve: pd.Series, year: int, colour: str, is_lower_line: bool) -> None:
    """Mark where the reserve crosses zero. The lines fall, so the label fits to the lower left or the upper right."""
    before = reserve.get(year - 1, 0)
    crossing = year - reserve[year] / (reserve[year] - before) if before > 0 else year
    place = (crossing - reserve.index[0]) / (reserve.index[-1] - reserve.index[0])
    left = place > 1 - _LABEL_WIDTH / 2 or (is_lower_line and place > _LABEL_WIDTH)
    offset = (-4 if left else 4, -11 if is_lower_line else 4)
    axes.plot(crossing, 0, "o", color=colour, clip_on=False)
    axes.annotate(
        str(year), (crossing, 0), offset, textcoords="offset points", color=colour, ha="right" if left else "left"
    )


@chart_style()
def income_section(run: RunView) -> Section:
    flows = run.fund[["contributions", "expenditure"]].assign(income=cash_income(run.fund))
    charts = [_flow_chart(run, flows), _balance_chart(run, flows)] if run.has_lines and flows.any(axis=None) else []
    return Section(run.words("income_heading"), [*charts, _money_table(run)])


def _flow_chart(run: RunView, flows: pd.DataFrame) -> Chart:
    words, scale, gets_more = run.words, run.money_scale(flows), (flows["income"] != flows["contributions"]).any()
    shown = scale.measured(flows[[name for name in _FLOWS if gets_more or name != "income"]])
    axes = run.lines_from_zero(shown, _FLOWS)
    note = run.year_note(words("income_note"), words("past_subsidy") if run.scenario.is_national else "")
    return finished(axes, "income_and_cost", words("income_title"), scale.unit, shown.reset_index(), note)


def _balance_chart(run: RunView, flows: pd.DataFrame) -> Chart:
    incomes = {"with_subsidy": flows["income"], "without_subsidy": flows["income"] - run.fund["subsidy"]}
    both = run.fund["subsidy"].any()
    balances = pd.DataFrame(incomes if both else {"balance": flows["income"]}).sub(flows["expenditure"], axis="index")
    scale, axes = run.real_money(balances), run.year_axes(flows.index)
    shown = scale.measured(balances)
    zero_line(axes)
    for case, (colour, dashes) in zip(shown, SUBSIDY_LINES.values(), strict=False):
        axes.plot(shown[case], color=colour, linestyle=dashes, label=run.words(case) if both else None)
    title, note = run.words("balance_title"), run.words("balance_note")
    return finished(axes, "yearly_balance", title, scale.unit, shown.reset_index(), note)


def _money_table(run: RunView) -> Table:
    """Tabulate the flows. A national run has too many series to fit across a phone, so its years are the columns."""
    national = run.scenario.is_national
    incomes = ("subsidy", "other_income", "interest") if national else ("subsidy", "other_income")
    flows = ["contributions", *(name for name in incomes if run.fund[name].any()), "expenditure"]
    rows = run.fund.loc[run.milestones, flows].join(_reserves(run).iloc[:, 0].rename("reserve"))
    unit = money_unit(rows[flows].max(axis=None), run.words.lang)
    digits = 0 if unit.size == 1 else 1 if rows["expenditure"].min() >= unit.size else 2
    cells = rows.map(lambda yuan: number(yuan / unit.size, digits)).rename(index=str, columns=run.words)
    cells = cells.T if national else cells
    return Table((run.words("year"), *cells.columns), list(cells.itertuples()), money_label(unit, run.words))


def _amount(yuan: float, run: RunView) -> str:
    unit = money_unit(yuan, run.words.lang)
    digits = 1 if unit.size > 1 and yuan < 100 * unit.size else 0
    return run.words("amount", number=number(yuan / unit.size, digits), unit=unit.name)
