"""The report's section on the implicit debt, the unfunded obligation and the yearly cost of the transition."""

import pandas as pd

from microsim.report.kit.column_chart import column_axes, finished, zero_line
from microsim.report.kit.decades import first_years, label_decades
from microsim.report.kit.page import Block, Section
from microsim.report.kit.style import BLUE, ORANGE, SKY, VERMILION, Chart, chart_style
from microsim.report.kit.units import money_unit
from microsim.report.run.debt_text import debt_table, discount_caveat
from microsim.report.run.fund_sections import SUBSIDY_LINES
from microsim.report.run.view import RunView
from microsim.support.vocabulary import DEBTS

_BAR_YEARS = 8.5


@chart_style()
def debt_section(run: RunView) -> Section:
    words, blocks = run.words, list[Block | None]()
    if run.summary["implicit_debt"] is not None:
        meaning = words.sentences(words("debt_meaning"), discount_caveat(run.results, words))
        blocks += [debt_table(run.results, words), meaning, _debt_chart(run), _obligation_chart(run)]
    if run.has_lines and run.fund["transition_cost"].any():
        blocks.append(_transition_chart(run))
    return Section(words("debt_heading"), blocks)


def _debt_chart(run: RunView) -> Chart | None:
    if run.results.distribution is None or not run.summary["implicit_debt"] > 0:
        return None
    words = run.words
    owed = run.split(list(DEBTS), "birth_decade").pivot(index="birth_decade", columns="measure", values="value")
    unit, decades, axes = money_unit(owed.max(axis=None), words.lang), first_years(owed.index), column_axes()
    shown = owed[list(DEBTS)] / unit.size
    for name, colour in zip(DEBTS, (SKY, VERMILION), strict=True):
        axes.bar(decades, shown[name], _BAR_YEARS, color=colour, label=words(name))
    label_decades(axes, decades, words)
    title = words("debt_title", year=run.base_year)
    label = words("present_value", unit=unit.name, year=run.base_year).capitalize()
    return finished(axes, "implicit_debt", title, label, shown.reset_index(), legend_columns=1)


def _obligation_chart(run: RunView) -> Chart | None:
    """Chart the unfunded obligation up to each year, which equals the fund's debt in that year, discounted."""
    fund = run.fund.loc[run.base_year + 1 : run.base_year + run.summary.get("valuation_years", 0)]
    if len(fund) < 2:
        return None
    words, cases = run.words, {"with_subsidy": "reserve"} if run.subsidised else {}
    reserves = {case: fund[name] for case, name in (cases | {"without_subsidy": "reserve_without_subsidy"}).items()}
    owed = -pd.DataFrame(reserves).div((1 + fund["fund_return"]).cumprod(), axis="index")
    unit, axes = money_unit(owed.abs().max(axis=None), words.lang), run.year_axes(fund.index)
    zero_line(axes)
    for case in owed:
        colour, dashes = SUBSIDY_LINES[case]
        axes.plot(owed[case] / unit.size, color=colour, linestyle=dashes, label=words(case))
    label, data = words("present_value", unit=unit.name, year=run.base_year).capitalize(), owed / unit.size
    return finished(
        axes, "unfunded_obligation", words("obligation_title"), label, data.reset_index(), words("obligation_note")
    )


def _transition_chart(run: RunView) -> Chart:
    words, fund = run.words, run.fund
    transitional = fund[["transitional_pensions", "transition_cost_middle"]].min(axis="columns")
    layers = pd.DataFrame({"cost_old": fund["transition_cost_old"], "cost_transitional": transitional})
    layers["cost_deemed_basic"] = fund["transition_cost_middle"] - transitional
    scale, axes = run.money_scale(layers), run.year_axes(fund.index)
    shown = scale.measured(layers)
    axes.stackplot(shown.index, shown.T, labels=map(words, shown), colors=(ORANGE, BLUE, SKY), linewidth=0)
    note = run.year_note(words("transition_note"), words("transition_merger") if run.scenario.is_national else "")
    title = words("transition_title")
    return finished(axes, "transition_cost", title, scale.unit, shown.reset_index(), note, legend_columns=1)
