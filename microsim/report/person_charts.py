"""Chart one person's award, their retirement options, or one simulated life."""

from collections.abc import Mapping
from typing import Any

import pandas as pd

from microsim.report.kit.column_chart import column_axes, finished
from microsim.report.kit.style import LINE_STYLES, Chart, chart_style
from microsim.support.i18n import Words

_MONTHLY = {"monthly_wage": "Wage", "monthly_base": "Contribution base", "monthly_pension": "Pension"}
_PARTS = ("basic", "account", "transitional")
_UNIT = "Yuan a month, nominal"


@chart_style()
def award_chart(award: Mapping[str, Any]) -> Chart:
    parts = pd.DataFrame({"part": _PARTS, "yuan": [award[part] for part in _PARTS]})
    axes = column_axes()
    axes.bar_label(axes.bar(parts.index, parts["yuan"]), fmt="{:,.0f}")
    axes.set_xticks(parts.index, parts["part"].str.capitalize())
    axes.margins(y=0.12)
    return finished(axes, "award", f"The pension from {award['first_payment_month']}", _UNIT, parts)


@chart_style()
def life_chart(years: pd.DataFrame) -> Chart:
    axes = column_axes()
    for (column, label), dashes in zip(_MONTHLY.items(), LINE_STYLES, strict=False):
        axes.plot(years["year"], years[column].where(years[column] > 0), dashes, marker=".", label=label)
    axes.set_ylim(bottom=0)
    return finished(axes, "life", "Pay and pension, year by year", _UNIT, years[["year", *_MONTHLY]])


@chart_style()
def plan_chart(options: pd.DataFrame, base_year: int, words: Words) -> Chart:
    paid = options[options["eligible"]].drop_duplicates("retirement_month")
    axes, below = column_axes(), 0.0
    for part in _PARTS:
        if paid[part].any():
            bars = axes.bar(paid["retirement_month"], paid[f"{part}_today"], 0.6, below, label=words(f"part_{part}"))
            below = below + paid[f"{part}_today"]
    axes.bar_label(bars, [f"{yuan:,.0f}" for yuan in paid["total_today"]])
    axes.set_xticks(range(len(paid)), paid["retirement_month"])
    axes.set_ylim(0, 1.12 * paid["total_today"].max())
    return finished(axes, "plan", words("chart_title"), words("row_today", year=base_year), paid, words("not_official"))
