"""Print the result of `sensitivity`."""

from collections.abc import Iterable

import pandas as pd

from microsim.support.i18n import Words
from microsim.support.terminal import say, say_notes, show_table


def show_sensitivity(table: pd.DataFrame, name: str, sampling_error: float, notes: Iterable[str], lang: str) -> None:
    words, kinds = Words(lang, "terminal"), dict(list(table.groupby("kind")))
    rows = [(name, *_cells(kinds["central"], words))]
    for key, pair in kinds["assumption"].groupby("case", sort=False):
        rows.append((f"{key} -/+ {pair['change'].max():g}", *_cells(pair, words)))
    for kind in ("fit", "seed"):
        ends = kinds[kind].drop(columns=["kind", "case"]).astype(float).agg(["min", lambda own: own.max(skipna=False)])
        rows.append((words(f"range_of_{kind}", count=len(kinds[kind])), *_cells(ends, words)))
    headers = ("", words("with_subsidy"), words("short_balance"), words("without"), words("short_balance"))
    show_table(words("sensitivity_caption"), headers, rows)
    say_notes(notes, lang)
    say(words("sampling_error", points=f"{100 * sampling_error:.2f}"))


def _cells(runs: pd.DataFrame, words: Words) -> list[str]:
    cells = []
    for suffix in ("", "_without_subsidy"):
        years = runs[f"depletion_year{suffix}"].astype(float).fillna(0)
        cells.append(" / ".join(f"{year:.0f}" if year else words("none") for year in years))
        cells.append(" / ".join(f"{100 * balance:+.1f}" for balance in runs[f"actuarial_balance{suffix}"]))
    return cells
