"""Read a life table in any usual form as qx, the probability of dying within a year, by sex and single age.

In an abridged table every age of a group gets the same yearly rate, which preserves survival over the group. The open
group is not used.
"""

import re
from collections.abc import Sequence
from dataclasses import replace

import numpy as np
import pandas as pd

from microsim.files.inputs.age_tables import (
    AGE,
    OPEN_ENDED,
    SEX_WORDS,
    SHARED_COLUMNS,
    aliases_for_sex,
    check_ages_follow,
    chosen_rows,
    read_ages,
    read_sexes,
    titled_sex,
    without_subtotals,
)
from microsim.files.reader.dates import read_years
from microsim.files.reader.findings import Findings, Loaded, listed
from microsim.files.reader.headers import Column, Layout
from microsim.files.reader.numbers import read_numbers
from microsim.files.reader.options import ReadOptions
from microsim.files.reader.spelling import distinct, key, looks_numeric, plain
from microsim.files.reader.table import FilePath, Table, as_paths, read_table
from microsim.support.groups import SEXES
from microsim.support.vocabulary import MAX_AGE

# The measures are in order of preference. 死亡率 is ambiguous: it means q to an insurer and m to a demographer.
_MEASURE_WORDS = {
    "qx": "qx q nqx qxn probability_of_dying probability_of_dying_qxn death_probability 死亡概率",
    "lx": "lx l survivors number_of_survivors number_of_survivors_lx 生存人数 尚存人数 存活人数",
    "mx": "mx m nmx mxn central_death_rate central_death_rate_mxn 中心死亡率",
    "value": "value rate mortality mortality_rate death_rate 死亡率 数值",
}
_MEASURE_PATTERNS = {
    "q": r"\bn?qx\b|probabilit(y|ies) of dying|死亡概率",
    "l": r"\blx\b|survivors|left alive|[生尚]存人数",
    "m": r"\bn?mx\b|death rates?\b|中心死亡率",
}
_MEASURE_NAMES = {"q": "probabilities of dying", "l": "survivors", "m": "central death rates"}
_OLDEST_NEEDED = 80  # A table must reach this age before it can be extrapolated to the oldest ages.
SLOPE_AGES = 10


def _measure_columns(measure: str, words: str) -> list[Column]:
    unit = "" if measure == "lx" else "fraction"
    columns = [Column(measure, words, unit)]
    for sex in SEXES:
        sex_alone = SEX_WORDS[sex] if measure == "value" else ""
        columns.append(Column(f"{sex}_{measure}", f"{aliases_for_sex(sex, words)} {sex_alone}", unit))
    return columns


LAYOUT = Layout(
    (
        replace(AGE, required=True),
        *SHARED_COLUMNS,
        Column("indicator", "measure 指标"),
        *(column for measure, words in _MEASURE_WORDS.items() for column in _measure_columns(measure, words)),
    ),
    usual_table="^养老|annuit",
)


def read_life_table(paths: FilePath | Sequence[FilePath], options: ReadOptions, only_sex: int | None = None) -> Loaded:
    """Return the columns year (if the file has one), sex, age and qx, for both sexes and every age covered.

    Each sex may have its own file. If `only_sex` is given, a table for that sex is enough, and is used for both.
    """
    files = as_paths(paths)
    parts = [read_life_table_of_any_sex(path, options) for path in files]
    frame, findings = pd.concat([part.frame for part in parts]), Findings(" and ".join(map(str, files)))
    dated = "year" in frame
    if frame.isna().any(axis=None):
        raise findings.refusal("only some of these files give years.")
    if (repeated := frame.duplicated(frame.columns[:-1])).any():
        advice = "Give each file a column sex, or a title that names it."
        raise findings.refusal(f"more than one of these files has {SEXES[frame.sex[repeated].iloc[0]]}s. {advice}")
    if only_sex is not None and set(frame.sex) == {only_sex}:
        frame = pd.concat([frame.assign(sex=sex) for sex in range(len(SEXES))])
    for year, sexes in frame.groupby(frame.year if dated else np.zeros(len(frame))).sex.unique().items():
        if len(sexes) < len(SEXES):
            raise findings.refusal(
                f"there are only {SEXES[sexes[0]]}s{f' in {year}' if dated else ''}. Give the other sex's file too "
                f"or, for an annuity, --sex {SEXES[sexes[0]]}."
            )
    frame = frame.sort_values(list(frame.columns[:-1]), ignore_index=True)
    notes = [note for part in parts for note in part.notes]
    return Loaded(frame, notes, [column for part in parts for column in part.columns])


def read_life_table_of_any_sex(path: FilePath, options: ReadOptions) -> Loaded:
    table, indicated = _one_indicator(_one_year(chosen_rows(read_table(path, LAYOUT, options))))
    table, names = _value_columns(table)
    groups = without_subtotals(_groups(table, names), table.findings)
    measure = _measure(table, names[0], groups, indicated)
    pieces = []
    for (year, sex), rows in groups.groupby(["year", "sex"]):
        what = f"{SEXES[sex]}s in {year}" if "year" in table else f"{SEXES[sex]}s"
        pieces.append(_single_ages(rows, measure, what, table, names).assign(year=year, sex=sex))
    columns = ["year", "sex", "age", "qx"] if "year" in table else ["sex", "age", "qx"]
    return table.loaded(pd.concat(pieces, ignore_index=True)[columns])


def _one_year(table: Table) -> Table:
    if "year" not in table or (wanted := table.options.life_table_year) is None:
        return table
    years = read_years(table)
    if wanted not in years:
        raise table.findings.refusal(f"read.life_table_year: there is no {wanted}, only {listed(np.unique(years))}.")
    return table.where(years == wanted)


def _one_indicator(table: Table) -> tuple[Table, str]:
    """If measures are stacked in rows, keep the rows of the preferred one. Also return it: q, l, m or empty."""
    if "indicator" not in table:
        return table, ""
    measures = {text: _named_measure(text) for text in distinct(table.cells("indicator"))[0]}
    asked = (table.options.life_table_measure or "q")[0]
    best = [[text for text in measures if measures[text] == measure] for measure in (asked, *"qlm")]
    wanted = table.options.table
    if wanted not in measures:
        wanted = next((texts[0] for texts in best if len(texts) == 1), wanted)
    table = table.chosen("indicator", wanted, what="table")
    return table, measures[table.cells("indicator")[0].as_py()]


def _value_columns(table: Table) -> tuple[Table, list[str]]:
    """Find the preferred measure's columns, which are either one per sex or a single one."""
    asked = f"{(table.options.life_table_measure or 'q')[0]}x"
    for measure in (asked, *_MEASURE_WORDS):
        for names in ([f"{sex}_{measure}" for sex in SEXES], [measure]):
            if all(name in table for name in names):
                return table, names
    for name in (f"{sex}_{measure}" for measure in (asked, *_MEASURE_WORDS) for sex in SEXES):
        if name in table:
            return table, [name]
    if len(table.unused) == 1 and looks_numeric(table.unused[0].text or "1"):  # Its header is a number or empty.
        return table.with_heading("value", table.unused[0]), ["value"]
    raise table.findings.refusal(
        "there is no column qx, lx or mx, nor a pair such as male and female. "
        "Name the file's own with --set read.columns.qx=HEADER, or read.columns.male_qx and read.columns.female_qx."
    )


def _groups(table: Table, names: list[str]) -> pd.DataFrame:
    """Return one row per year, sex and age group, with the value as the file gives it."""
    first, last = read_ages(table)
    year = read_years(table) if "year" in table else 0
    rows = pd.DataFrame({"year": year, "first": first, "last": last, "row": table.row_numbers})
    unit = "‰" if (table.options.life_table_measure or "").endswith("per_mille") else ""
    values = [read_numbers(table, name, unit=unit) for name in names]
    if len(names) == 1 and (named := names[0].partition("_")[0]) in SEXES:
        parts = [rows.assign(sex=SEXES.index(named), value=values[0])]
    elif len(names) == 1 and "sex" in table:
        parts = [rows.assign(sex=read_sexes(table), value=values[0])]
    elif len(names) == 1 and (sex := titled_sex(table)) is not None:
        parts = [rows.assign(sex=sex, value=values[0])]
    else:
        if len(names) == 1:
            table.findings.note("the table gives no sex, so it is used for both")
        parts = [rows.assign(sex=sex, value=values[sex % len(values)]) for sex in range(len(SEXES))]
    table.findings.raise_errors()
    groups = pd.concat(parts).sort_values(["year", "sex", "first", "row"], ignore_index=True)
    # Blanks are allowed at the top ages, where nobody may be left to count.
    is_needed = groups["value"].notna()[::-1].groupby([groups["year"], groups["sex"]]).cummax()[::-1]
    for sex, name in enumerate(names):
        gaps = groups[groups["value"].isna() & (is_needed | (groups["first"] < _OLDEST_NEEDED))]
        table.require(name, np.isin(table.row_numbers, gaps["row"][(gaps["sex"] == sex) | (len(names) == 1)]))
    table.findings.raise_errors()
    return groups[is_needed]


def _evident_measure(table: Table, groups: pd.DataFrame) -> str:
    """Infer an unnamed measure: only probabilities end at 1, and a column of deaths suggests central rates."""
    tables = groups.groupby(["year", "sex"]).value
    if (tables.last() == 1).all() and (tables.first() < 1).all():
        return "q"
    has_deaths = any(re.search("死亡人[口数]|^deaths", key(each.group + each.text)) for each in table.unused)
    measure = "m" if has_deaths else _named_measure(table.title)
    return measure if groups.value.max() < 2 else ""


def _named_measure(text: str) -> str:
    """Return q, l or m if the text names exactly one of them, and an empty string otherwise."""
    named = [measure for measure, pattern in _MEASURE_PATTERNS.items() if re.search(pattern, plain(text))]
    return named[0] if len(named) == 1 else ""


def _measure(table: Table, name: str, groups: pd.DataFrame, indicated: str) -> str:
    """Decide whether the values are probabilities (q), survivors (l) or death rates (m). Refuse if in doubt."""
    named, chosen = name.rpartition("_")[2], str(table.options.life_table_measure or "")
    if not chosen and named == "value" and (chosen := indicated or _evident_measure(table, groups)):
        table.findings.note(f"the figures were read as {_MEASURE_NAMES[chosen]} (see read.life_table_measure)")
    steps = groups.groupby(["year", "sex"]).value.diff()
    falls = (steps < 0).any() and not (steps > 0).any()
    if not chosen and (named == "value" or (falls and named != "lx" and groups.value.max() >= 1)):
        as_probability = "q_per_mille" if groups.value.max() > 2 else "q"
        likely = "l" if falls else as_probability
        raise table.findings.refusal(
            f"column {table.header(name)} could hold probabilities of dying (q), survivors (l) or death rates (m); "
            f"it looks like {likely}. Say which with --set read.life_table_measure={likely} "
            "(or q, l, m, q_per_mille, m_per_mille)."
        )
    measure = chosen or named[0]
    if named != "value" and named[0] != measure[0]:
        table.findings.note(f"column {table.header(name)} was read as {measure}, as read.life_table_measure says")
    return measure[0]


def _single_ages(rows: pd.DataFrame, measure: str, what: str, table: Table, names: list[str]) -> pd.DataFrame:
    findings, column = table.findings, table.header(names[rows.sex.iloc[0] % len(names)])
    rows = _with_implied_groups(rows, measure, findings)
    check_ages_follow(rows, what, findings)
    first, last, value = (rows[name].to_numpy() for name in ("first", "last", "value"))
    span = last - first + 1
    if measure == "l":
        # Survival needs the next age's count, so the last age gets none.
        survival = np.divide(value[1:], value[:-1], out=np.zeros(len(value) - 1), where=value[:-1] > 0)
        faulty, cause = np.diff(value, prepend=np.inf) > 0, "is more survivors than at the age before."
    else:
        survival = 1 - value if measure == "q" else np.exp(-value * span)
        faulty = value > (1 if measure == "q" else 10)
        cause = f"is too high. For a table per 1,000, use --set read.life_table_measure={measure}_per_mille."
    findings.add_errors(rows.row.to_numpy()[faulty], column, lambda at: f"{value[faulty][at]:g} {cause}")
    kept = np.flatnonzero(last[: len(survival)] != OPEN_ENDED)
    if len(kept) and survival[kept[-1]] == 0 and span[kept[-1]] > 1:
        kept = kept[:-1]  # Everyone dies in a table's last group, which gives no yearly rate for its ages.
    if not len(kept) or last[kept[-1]] < _OLDEST_NEEDED - 1:
        findings.raise_errors()
        raise findings.refusal(f"the table for {what} ends at age {first[-1]}; it must reach {_OLDEST_NEEDED}.")
    qx = 1 - survival[kept].clip(0, 1) ** (1 / span[kept])
    if measure == "q":
        qx = np.where(span[kept] == 1, value[kept], qx)  # Keep single ages exactly as given, without rounding error.
    ages = np.concatenate([np.arange(first[at], last[at] + 1) for at in kept])
    _note_treatment(findings, measure, ages, qx[-1], grouped=bool((span[kept] > 1).any()))
    return pd.DataFrame({"age": ages, "qx": np.repeat(qx, span[kept])})


def _with_implied_groups(rows: pd.DataFrame, measure: str, findings: Findings) -> pd.DataFrame:
    """Turn the ages 0, 1, 5, 10 and so on into groups, since abridged tables often give only first ages."""
    first = rows["first"].to_numpy()
    fifths = first[first != 1]
    if len(fifths) < 3 or (np.diff(fifths) != 5).any() or (rows["last"] != first).iloc[:-1].any():
        return rows
    if measure == "q" and rows.value.iloc[-1] != 1:
        raise findings.refusal(
            "the ages go in steps of five, so q could be for one year or for five. "
            "Give every age, or write the groups as 60-64."
        )
    return rows.assign(last=[*(first[1:] - 1), OPEN_ENDED])


def _note_treatment(findings: Findings, measure: str, ages: np.ndarray, last_qx: float, grouped: bool) -> None:
    if measure != "q":
        findings.note("q was worked out as " + ("1 - l(x+1) / l(x)" if measure == "l" else "1 - exp(-m)"))
    if grouped:
        findings.note("a group's figure covers all its years, and its ages were given the same yearly rate")
    if ages[0] > 0:
        findings.note(f"ages below {ages[0]} take the rate at {ages[0]}")
    if ages[-1] < MAX_AGE - 1 and last_qx < 1:
        findings.note(f"above age {ages[-1]}, mortality keeps rising as over the {SLOPE_AGES} ages before")
