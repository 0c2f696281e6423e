"""Compare computed figures with printed ones. Each status follows from the numbers and a stated tolerance."""

import csv
import math
from dataclasses import dataclass, replace
from typing import Literal

from microsim.support.paths import DATA_DIR

Status = Literal["reproduced", "inferred", "fitted", "chance", "differs", "corrected", "skipped"]
AGENT_CHECK = "Agents: "  # the prefix of items that compare the agents with the equations, not with a printed figure


@dataclass(frozen=True)
class Row:
    """One line of `replication.csv`. A missing number is NaN; rates are fractions and money is in yuan."""

    paper: str
    item: str
    printed: float
    computed: float
    agents: float
    status: Status
    note: str


@dataclass(frozen=True)
class Tolerance:
    """The gap allowed from a printed figure: the larger of an absolute amount and a share of that figure."""

    absolute: float = 0.0
    relative: float = 0.0

    def allowance(self, printed: float) -> float:
        return max(self.absolute, self.relative * abs(printed))


def printed_figures(paper: str) -> dict[str, float]:
    """Read a paper's printed results, by item, from `data/papers/<paper>_printed.csv`."""
    with (DATA_DIR / "papers" / f"{paper}_printed.csv").open(encoding="utf-8", newline="") as file:
        records = list(csv.DictReader(file))
    figures = {record["item"]: float(record["value"]) for record in records}
    if len(figures) != len(records):
        raise ValueError(f"{paper}_printed.csv lists an item twice")
    return figures


class Scorecard:
    """Compares computed figures with one paper's printed ones, and collects the outcomes in `rows`.

    The printed figures are private, so that no calculation can use one as its answer.
    """

    def __init__(self, paper: str) -> None:
        self.paper = paper
        self.rows: list[Row] = []
        self._printed = printed_figures(paper)

    def compare(
        self,
        item: str,
        computed: float,
        tolerance: Tolerance,
        *,
        note: str = "",
        cause: str = "",
        reading: str = "",
        by_chance: bool = False,
        agents: float = math.nan,
    ) -> None:
        """Record `reproduced` within the tolerance, and otherwise `differs`, with `cause` as the explanation.

        A match is only `inferred` if it needs a `reading` of the paper that was found by trying several. It is only
        `chance` if `by_chance` is set, meaning that the method is known not to be the paper's.
        """
        row = self._judge(item, computed, tolerance, agents)
        if row.status == "reproduced" and by_chance:
            row = _with_notes(replace(row, status="chance"), cause)
        elif row.status == "reproduced" and reading:
            row = replace(row, status="inferred")
        searched = f"A reading that was searched for: {reading}." if reading else ""
        self.rows.append(_with_notes(row, searched, note, cause if row.status == "differs" else ""))

    def fitted(
        self,
        item: str,
        computed: float,
        tolerance: Tolerance,
        *,
        fitted_input: str,
        note: str = "",
        agents: float = math.nan,
    ) -> None:
        """Record `fitted` for a figure that an unprinted input was chosen to match, or `differs` if it misses."""
        row = self._judge(item, computed, tolerance, agents)
        if row.status == "reproduced":
            row = replace(row, status="fitted")
        self.rows.append(_with_notes(row, f"Fitted to this figure: {fitted_input}.", note))

    def corrected(
        self, item: str, computed: float, tolerance: Tolerance, *, error: str, agents: float = math.nan
    ) -> None:
        """Record `corrected` for a figure recomputed without the paper's error, or `reproduced` if it matches."""
        row = self._judge(item, computed, tolerance, agents)
        if row.status == "differs" and math.isfinite(computed):
            row = replace(row, status="corrected")
        self.rows.append(_with_notes(row, error))

    def unprinted(self, item: str, computed: float, *, holds: bool, note: str, agents: float = math.nan) -> None:
        """Record a claim or check that has no printed figure: `reproduced` if it holds, and otherwise `differs`."""
        status: Status = "reproduced" if holds else "differs"
        self.rows.append(Row(self.paper, item, math.nan, float(computed), float(agents), status, note))

    def skipped(self, item: str, reason: str) -> None:
        self.rows.append(Row(self.paper, item, math.nan, math.nan, math.nan, "skipped", reason))

    def printed(self, item: str) -> float:
        """Return a printed figure, or NaN if there is none. Use it only for charts."""
        return self._printed.get(item, math.nan)

    def _judge(self, item: str, computed: float, tolerance: Tolerance, agents: float) -> Row:
        printed = self._printed[item]
        allowance = tolerance.allowance(printed)
        gap = computed - printed
        if abs(gap) <= allowance:
            return Row(self.paper, item, printed, float(computed), agents, "reproduced", f"Within {allowance:.2g}.")
        size = f"{gap:+.3g} ({gap / abs(printed):+.1%})" if printed else f"{gap:+.3g}"
        note = f"Off by {size}; tolerance {allowance:.2g}." if math.isfinite(gap) else "No value was found."
        return Row(self.paper, item, printed, float(computed), agents, "differs", note)


def _with_notes(row: Row, *notes: str) -> Row:
    return replace(row, note=" ".join(filter(None, (row.note, *notes))))
