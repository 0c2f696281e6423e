"""The report's section on members: their number, the support ratio, and their ages and cohorts."""

import numpy as np
import pandas as pd
from matplotlib.ticker import FuncFormatter, MaxNLocator

from microsim.report.kit.column_chart import column_axes, finished, tick_text
from microsim.report.kit.page import Block, Section
from microsim.report.kit.style import BLACK, BLUE, GREEN, ORANGE, SKY, VERMILION, Chart, chart_style
from microsim.report.kit.units import Unit, number, persons_unit
from microsim.report.run.view import RunView

_COUNTS = {"workers": (BLUE, "-"), "contributors": (GREEN, "--"), "retirees": (VERMILION, "-.")}
_LAYERS = {"old": BLACK, "middle": ORANGE, "new": SKY, "retirees": VERMILION, "workers": BLUE}
_SIDES = {"male": -1, "female": 1}
_YEARS_BETWEEN_PYRAMIDS = 25
_GROUP_YEARS = 5


@chart_style()
def member_section(run: RunView) -> Section:
    words, counts = run.words, run.fund[list(_COUNTS)]
    if counts["contributors"].equals(counts["workers"]):
        counts = counts.drop(columns="contributors")
    ratios = counts.drop(columns="retirees").div(counts["retirees"].where(counts["retirees"] > 0), axis="index")
    known = ratios["workers"].dropna()
    blocks: list[Block] = [_count_chart(run, counts)] if run.has_lines else []
    if len(known) > 1 and known.any():
        axes, data = run.lines_from_zero(ratios, _COUNTS), ratios.reset_index()
        blocks.append(finished(axes, "support_ratio", words("support_title"), words("per_retiree"), data))
        first, last = run.milestones[0], known.index[-1]
        if first in known.index and first < last:
            then, later = number(known[first], 2), number(known[last], 2)
            blocks.insert(0, words("support_sentence", first=first, then=then, last=last, later=later))
    if run.results.distribution is not None:
        # A table of expected members does not say who worked before the accounts.
        layer = "measure" if run.scenario.membership.expected_file else "cohort"
        pyramids = _pyramids(run, layer)
        blocks += [*pyramids, words("cohorts_explained")] if pyramids and layer == "cohort" else pyramids
    return Section(words("members_heading"), blocks)


def _count_chart(run: RunView, counts: pd.DataFrame) -> Chart:
    words, unit = run.words, persons_unit(counts.max(axis=None), run.words.lang)
    shown, note = counts / unit.size, run.year_note(words("members_note"))
    axes, title = run.lines_from_zero(shown, _COUNTS), words("members_title")
    return finished(axes, "members", title, unit.name.capitalize(), shown.reset_index(), note, legend_columns=3)


def _pyramids(run: RunView, layer: str) -> list[Chart]:
    """Draw age pyramids on one scale, for the base year and 25 years later, or the nearest years that the run has."""
    rows = run.split(["workers", "retirees"], "sex", "cohort", "age_group")
    if rows.empty:
        return []
    rows = rows.assign(group=rows[layer])
    persons = rows.groupby(["year", "sex", "group", "age_group"], as_index=False)["value"].sum()
    persons["age_from"] = persons["age_group"].str.extract(r"(\d+)", expand=False).astype(int)
    years = np.unique(persons["year"])
    first = run.base_year if years[-1] > run.base_year else years[0]
    wanted = {int(years[np.abs(years - year).argmin()]) for year in (first, first + _YEARS_BETWEEN_PYRAMIDS)}
    persons = persons[persons["year"].isin(wanted)].sort_values(["year", "sex", "age_from"], kind="stable")
    widest = persons.groupby(["year", "sex", "age_from"])["value"].sum().max()
    unit = persons_unit(10 * widest, run.words.lang)  # Take the larger unit early, because long labels would collide.
    title = "ages_title" if layer == "cohort" else "ages_by_status_title"
    return [_pyramid(run, title, own, unit, widest / unit.size) for _, own in persons.groupby("year")]


def _pyramid(run: RunView, title: str, persons: pd.DataFrame, unit: Unit, widest: float) -> Chart:
    words, year, axes = run.words, persons["year"].iloc[0], column_axes()
    edges = np.arange(min(15, persons["age_from"].min()), 116, _GROUP_YEARS)
    cells = persons.set_index(["sex", "group", "age_from"])["value"].to_dict()
    for sex, side in _SIDES.items():
        inner = np.zeros(len(edges) - 1)
        for group, colour in _LAYERS.items():
            if group in set(persons["group"]):
                outer = inner + side * np.array([cells.get((sex, group, age), 0) for age in edges[:-1]]) / unit.size
                label = words(group) if side > 0 else None
                axes.stairs(
                    outer, edges, baseline=inner, orientation="horizontal", fill=True, color=colour, lw=0, label=label
                )
                inner = outer
        axes.text(0.5 + 0.4 * side, 0.92, words(sex), transform=axes.transAxes, ha="center")
    axes.axvline(0, color="white", linewidth=0.8)
    axes.set(xlim=(-1.08 * widest, 1.08 * widest), ylim=(edges[0], edges[-1]), xlabel=unit.name.capitalize())
    axes.xaxis.set_major_locator(
        MaxNLocator(6 if widest < 1e4 else 4, steps=[1, 2, 5, 10], integer=True, symmetric=True)
    )
    axes.xaxis.set_major_formatter(FuncFormatter(lambda value, _: tick_text(abs(value))))
    data = persons[["year", "sex", "group", "age_group"]].assign(members=persons["value"] / unit.size)
    chart = finished(axes, f"ages_{year}", words(title, year=year), words("age"), data, legend_columns=3)
    chart.data["unit"] = unit.name.capitalize()  # In a pyramid the amounts are on the horizontal axis.
    return chart
