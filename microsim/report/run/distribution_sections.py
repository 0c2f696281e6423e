"""The report's sections on what women and men, and each birth decade, get."""

import numpy as np
import pandas as pd

from microsim.report.kit.column_chart import column_axes, finished, zero_line
from microsim.report.kit.decades import first_years, label_decades
from microsim.report.kit.page import Block, Section, headed
from microsim.report.kit.style import BLACK, BLUE, GREEN, GREY, ORANGE, PURPLE, SKY, VERMILION, Chart, chart_style
from microsim.report.kit.units import Unit, money_label, percent
from microsim.report.run.view import RunView

FEWEST_LIVES = 30  # A point that rests on fewer simulated lives is not drawn.
_SEXES = {"male": (BLUE, "-", "o"), "female": (VERMILION, "--", "s")}
_QUINTILES = {"1": (GREEN, "-", "o"), "3": (GREY, ":", "s"), "5": (PURPLE, "--", "^")}
_PARTS = {"pay": SKY, "years_paid": GREEN, "retirement_age": ORANGE, "divisor": PURPLE}
_STANDARD_ERRORS = 1.96
_OLDEST_COMPARED = 75
_BORN_AFTER_TOP_UPS = 1970  # Top-ups of awards end in 2011, and nobody retires before 45.


@chart_style()
def distribution_sections(run: RunView) -> list[Section]:
    words = run.words
    if run.results.distribution is None or not run.fund["mean_pension"].gt(0).any():
        return []
    if run.scenario.law.uniform_pension:
        return [Section(words("who_heading"), [words("uniform_pension")])]
    gender: list[Block | None] = [_gap_sentence(run), _pension_chart(run), _gap_chart(run)]
    cohorts = [
        _decade_chart(run, "replacement_rate", "sex", _SEXES),
        _decade_chart(run, "internal_rate_of_return", "quintile", _QUINTILES),
    ]
    if not any(gender) and not any(cohorts):
        return [Section(words("who_heading"), [words("too_few_lives", lives=FEWEST_LIVES)])]
    return headed({"gender": [*gender, _floor_sentence(run)] if any(gender) else [], "cohort": cohorts}, words)


def _with_enough_lives(rows: pd.DataFrame) -> pd.DataFrame:
    return rows[rows["agents"] >= FEWEST_LIVES]


def _pensions(run: RunView) -> pd.DataFrame:
    """Return the mean yearly pension by sex, in nominal yuan, for years in which both sexes have enough retirees."""
    rows = _with_enough_lives(run.split(["mean_pension"], "sex"))
    table = rows.pivot(index="year", columns="sex", values="value").reindex(columns=list(_SEXES)).dropna()
    return table[table.index.isin(run.fund.index) & (table["male"] > 0)]


def _gap_sentence(run: RunView) -> str | None:
    table = _pensions(run)
    years = [year for year in run.milestones if year in table.index]
    if len(years) < 2:
        return None
    then, later = (percent(table.loc[year, "female"] / table.loc[year, "male"], 0) for year in (years[0], years[-1]))
    return run.words("gap_sentence", first=years[0], then=then, last=years[-1], later=later)


def _floor_sentence(run: RunView) -> str | None:
    year = run.milestones[0]
    if not run.scenario.is_national or run.fund["share_at_floor"].isna().all():
        return None
    return run.words("floor_sentence", year=year, share=percent(run.fund["share_at_floor"][year], 0))


def _pension_chart(run: RunView) -> Chart | None:
    words, table = run.words, _pensions(run)
    if len(table) < 2:
        return None
    shown = table.div(12 * run.fund.loc[table.index, "price_level"], axis="index")
    axes = run.lines_from_zero(shown, _SEXES)
    label = money_label(Unit(1, words("yuan_a_month")), words, run.base_year)
    note = run.year_note(words("pension_note"))
    return finished(axes, "pension_by_sex", words("pension_title"), label, shown.reset_index(), note)


def _gap_chart(run: RunView) -> Chart | None:
    words, measures = run.words, ["gender_gap", *(f"gender_gap_from_{part}" for part in _PARTS)]
    # A gap's own count of lives adds both sexes, and could hide that one has very few.
    sexes = _with_enough_lives(run.split(["pension_in_bases"], "sex", "birth_decade"))["birth_decade"].value_counts()
    rows = run.split(measures, "birth_decade")
    rows = rows[rows["birth_decade"].map(sexes) == len(_SEXES)]
    topped_up = run.scenario.is_national and run.scenario.history.award_top_up > 0
    if topped_up:
        rows = rows[rows["birth_decade"] >= str(_BORN_AFTER_TOP_UPS)]
    gaps = 100 * rows.pivot(index="birth_decade", columns="measure", values="value").reindex(columns=measures).dropna()
    if len(gaps) < 2:
        return None
    axes, decades = column_axes(), first_years(gaps.index)
    above, below = np.zeros(len(gaps)), np.zeros(len(gaps))
    for part, colour in _PARTS.items():
        points = gaps[f"gender_gap_from_{part}"].to_numpy()
        bottoms = np.where(points >= 0, above, below)
        axes.bar(
            decades, points, 7, bottoms, color=colour, edgecolor="white", linewidth=0.4, label=words(f"part_{part}")
        )
        above, below = above + points.clip(min=0), below + points.clip(max=0)
    axes.plot(decades, gaps["gender_gap"], "D", color=BLACK, label=words("whole_gap"))
    gaps["pension_gender_gap"] = 100 * _gap_at_one_age(run)
    if gaps["pension_gender_gap"].notna().any():
        look = {"color": BLACK, "markerfacecolor": "white", "markersize": 4.5}
        axes.plot(decades, gaps["pension_gender_gap"], "o", label=words("gap_in_payment"), **look)  # type: ignore[arg-type]
    axes.use_sticky_edges = False
    zero_line(axes)
    label_decades(axes, decades, words)
    title, unit = words("gap_title"), words("gap_unit")
    note = words.sentences(words("gap_note"), words("gap_top_up", year=_BORN_AFTER_TOP_UPS) if topped_up else "")
    return finished(axes, "gender_gap", title, unit, gaps.reset_index(), note, legend_columns=2)


def _gap_at_one_age(run: RunView) -> pd.Series:
    """Return each birth decade's gender gap in all pensions in payment, in the year in which it is aged 66 to 75."""
    rows = _with_enough_lives(run.split(["pension_gender_gap"], "birth_decade"))
    rows = rows[rows["year"] - first_years(rows["birth_decade"]) == _OLDEST_COMPARED]
    return rows.set_index("birth_decade")["value"]


def _decade_chart(run: RunView, measure: str, by: str, looks: dict[str, tuple[str, str, str]]) -> Chart | None:
    words, rows = run.words, _with_enough_lives(run.split([measure], by, "birth_decade"))
    rows = rows[rows[by].isin(looks)].sort_values([by, "birth_decade"])
    if rows["birth_decade"].nunique() < 2:
        return None
    rows = rows.assign(value=100 * rows["value"], standard_error=100 * rows["standard_error"])
    axes = column_axes()
    for group, (colour, dashes, marker) in looks.items():
        if len(own := rows[rows[by] == group]):
            decades, reach = first_years(own["birth_decade"]), _STANDARD_ERRORS * own["standard_error"].fillna(0)
            label = words(group if by == "sex" else f"quintile_{group}")
            axes.plot(decades, own["value"], color=colour, linestyle=dashes, marker=marker, label=label)
            axes.vlines(decades, own["value"] - reach, own["value"] + reach, color=colour, linewidth=0.8)
    low, high = axes.get_ylim()
    axes.set_ylim(min(low, 0), max(1.05 * high, 0))
    label_decades(axes, first_years(rows["birth_decade"]), words)
    note = words.sentences(words(f"{measure}_note"), words("decade_note", lives=FEWEST_LIVES))
    title, unit = words(f"{measure}_title"), words(f"{measure}_unit")
    return finished(axes, measure, title, unit, rows.drop(columns="year"), note, legend_columns=len(looks))
