"""Write the sentences and tables of a comparison, for both the report and the terminal."""

from collections.abc import Callable, Sequence
from typing import Any

import pandas as pd

from microsim.analysis.reforms.compare import YARDSTICKS
from microsim.analysis.reforms.comparison import Comparison
from microsim.analysis.reforms.winners import GROUPS, LARGE_BEYOND, NOT_COMPARED, UNCHANGED_WITHIN, rows_split_by
from microsim.report.kit.table import Table
from microsim.report.kit.units import number, percent, persons_unit
from microsim.runs.headlines import WITHOUT_SUBSIDY
from microsim.support.i18n import Words

CATALOGUE = "reforms"


def subsidy_cases(figures: pd.DataFrame) -> dict[str, str]:
    """Map each case's catalogue key to its columns' suffix. The subsidised case is omitted if it is no different."""
    if figures["actuarial_balance"].equals(figures[f"actuarial_balance{WITHOUT_SUBSIDY}"]):
        return {"without_subsidy": WITHOUT_SUBSIDY}
    return {"with_subsidy": "", "without_subsidy": WITHOUT_SUBSIDY}


def main_case(figures: pd.DataFrame) -> tuple[str, str]:
    return next(iter(subsidy_cases(figures).items()))


def points(share_of_payroll: float) -> str:
    return number(100 * share_of_payroll, 2, signed=True)


def year_or_none(year: Any, until: int, words: Words) -> str:
    return words("none_by", until=until) if pd.isna(year) else str(int(year))


def comparison_headline(comparison: Comparison, words: Words) -> str:
    reference, others = comparison.headlines.iloc[0], comparison.headlines.iloc[1:].set_index("scenario")
    changes = others["actuarial_balance_change"].dropna()
    shared = {"reference": reference["scenario"], "years": reference["valuation_years"]}
    if changes.empty:
        fund = words("headline_no_payroll")
    elif len(others) > 1:
        least, most = points(changes.min()), points(changes.max())
        fund = words("headline_many", least=least, most=most, worst=changes.idxmin(), best=changes.idxmax(), **shared)
    else:
        balance = points(others["actuarial_balance"].iloc[0])
        fund = words("headline_one", scenario=others.index[0], change=points(changes.max()), balance=balance, **shared)
    everyone = rows_split_by(comparison.winners)
    unpaired = [_unpaired_sentence(row, words) for _, row in everyone.iterrows()]
    if len(others) > 1 or not everyone["agents"].iloc[0]:
        return words.sentences(fund, *unpaired)
    row, year = everyone.iloc[0], comparison.reference.scenario.run.base_year
    gain, lose = (percent(row[f"share_{way}_much"], 0) for way in ("gain", "lose"))
    mean, echo = (_change(row[name]) for name in ("total_change", "echo_change"))
    years = number(row["working_years_change"], 2, signed=True)
    return words.sentences(
        fund,
        words("headline_shares", mean=mean, year=year, gain=gain, lose=lose, share=percent(LARGE_BEYOND, 0)),
        words("headline_work", years=years) if row["working_years_change"] else "",
        words("headline_echo", echo=echo) if row["echo_change"] else "",
        *unpaired,
    )


def _unpaired_sentence(everyone: pd.Series, words: Words) -> str:
    """Describe the lives found in only one scenario. If both scenarios have some, they may be the same persons."""
    counts = everyone[["lives_only_in_reference", "lives_only_in_scenario"]].astype(float)
    if not counts.any():
        return ""
    in_reference = everyone[["lives", *NOT_COMPARED[:-1]]].sum()
    gone, added = (percent(count / in_reference) for count in counts)
    kind = "unpaired" if counts.all() else "fewer" if counts.iloc[0] else "more"
    return words(f"headline_{kind}", scenario=everyone["scenario"], gone=gone, added=added)


def fund_tables(comparison: Comparison, words: Words) -> list[Table]:
    until, years = comparison.reference.scenario.run.until, comparison.headlines["valuation_years"][0]
    headers = [words(key) for key in ("scenario", "first_deficit", "depletion", "balance", "change")]
    tables = []
    for case, suffix in subsidy_cases(comparison.headlines).items():
        rows = []
        for place, row in comparison.headlines.iterrows():
            events = [year_or_none(row[key + suffix], until, words) for key in ("first_deficit_year", "depletion_year")]
            change = points(row[f"actuarial_balance{suffix}_change"]) if place else ""
            rows.append((row["scenario"], *events, points(row[f"actuarial_balance{suffix}"]), change))
        tables.append(Table(headers, rows, words("balance_caption", case=words(case), years=years)))
    return tables


def winners_table(
    comparison: Comparison,
    rows: pd.DataFrame,
    words: Words,
    by_scenario: bool = False,
    brief: bool = False,
    labels: pd.Series | None = None,
) -> Table:
    """Tabulate rows of winners.csv, labelled by group, by scenario or by `labels`. A `brief` table fits a terminal."""

    def estimate(row: pd.Series, name: str) -> str:
        error = row[f"{name}_error"]
        return _change(row[name]) + ("" if pd.isna(error) or not error else f"\u00a0±{number(error)}")

    cells: dict[str, Callable[[pd.Series], str]] = {
        "net_change": lambda row: estimate(row, "net_change"),
        "gain_much": lambda row: percent(row["share_gain_much"], 0),
        "lose_much": lambda row: percent(row["share_lose_much"], 0),
        "working_years": lambda row: _change(row["working_years_change"], 2),
        "echo": lambda row: _change(row["echo_change"]),
    }
    if not brief:
        cells["unchanged"] = lambda row: percent(row["share_unchanged"], 0)
        cells["first_pension_change"] = lambda row: estimate(row, "first_pension_change")
        cells["agents"] = lambda row: number(row["agents"])
    caption = words("groups_caption", year=comparison.reference.scenario.run.base_year)
    if labels is None:
        labels = rows["scenario"] if by_scenario else pd.Series([_group_name(row, words) for _, row in rows.iterrows()])
    headers = [words(key, share=percent(LARGE_BEYOND, 0)) for key in ("scenario" if by_scenario else "group", *cells)]
    figures = [[cell(row) for cell in cells.values()] for _, row in rows.iterrows()]
    return Table(headers, [(label, *row) for label, row in zip(labels, figures, strict=True)], caption)


def _change(value: float, digits: int = 0) -> str:
    return number(value, digits, signed=value != 0)


def single_groups(winners: pd.DataFrame) -> pd.DataFrame:
    """Return the row for everyone, then one for each sex, occupation, cohort and quintile that has any agents."""
    groups = pd.concat(rows_split_by(winners, name) for name in GROUPS if name != "birth_decade")
    return pd.concat([rows_split_by(winners), groups[groups["agents"] > 0]])


def lives_table(comparison: Comparison, words: Words) -> Table:
    everyone, counts = rows_split_by(comparison.winners), ("lives", *NOT_COMPARED)
    unit = persons_unit(everyone[list(counts)].to_numpy().max(), words.lang)
    first_years = comparison.headlines.set_index("scenario")["differs_from"].astype("string").fillna(number(None))
    rows = []
    for _, row in everyone.iterrows():
        figures = [number(row[count] / unit.size, 1 if unit.size >= 1e6 else 0) for count in counts]
        rows.append((row["scenario"], first_years[row["scenario"]], *figures))
    headers = [words(key) for key in ("scenario", "differs_from", *counts)]
    return Table(headers, rows, words("lives_caption", unit=unit.name))


def cautions(comparison: Comparison, words: Words) -> list[str]:
    """List the warnings specific to these scenarios, and the notes on what was converted or skipped in their files."""
    found = []
    for _, row in comparison.headlines.iloc[1:].iterrows():
        kinds = [flag for flag in YARDSTICKS if not row[flag]] if row["changed_keys"] else ["identical"]
        found += [words(f"caution_{kind}", scenario=row["scenario"]) for kind in kinds]
    notes = [words.retold(note) for run in comparison.runs.values() for note in run.summary["notes"]]
    return [*found, *dict.fromkeys(notes)]


def reading_notes(comparison: Comparison, words: Words) -> list[str]:
    scenario = comparison.reference.scenario
    rate = percent(scenario.economy.lifetime_discount_rate, 2)
    return [
        words("reading_net", year=scenario.run.base_year, rate=rate, within=percent(UNCHANGED_WITHIN)),
        *(words(f"reading_{topic}") for topic in ("echo", "residents", "incidence", "balance", "deficit")),
        words("reading_lives", until=scenario.run.until),
        words("reading_first_pension"),
    ]


def own_groups_table(comparison: Comparison, rows: pd.DataFrame, words: Words, brief: bool = False) -> Table:
    return winners_table(comparison, rows, words, brief=brief, labels=group_labels(rows, comparison.by, words))


def group_labels(rows: pd.DataFrame, by: Sequence[str], words: Words) -> pd.Series:
    labels = [words("item_gap").join(_label(name, row[name], words) for name in by) for _, row in rows.iterrows()]
    return pd.Series(labels, rows.index, dtype=object)


def _label(name: str, value: str, words: Words) -> str:
    if name == "quintile":
        return words("pay_quintile", number=value)
    if name in ("birth_year", "birth_decade"):
        return words("born_in", years=value)
    key = value if name == "sex" else f"{name}_{value}"
    return words(key) if name in GROUPS and key in words else f"{name} {value}"


def _group_name(row: pd.Series, words: Words) -> str:
    return next((_label(name, row[name], words) for name in GROUPS if row[name] != "all"), words("all"))
