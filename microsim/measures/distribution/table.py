"""Make the tidy table of `distribution.csv`, and decide by which groups each measure is split."""

from collections.abc import Iterator, Sequence
from itertools import combinations
from typing import Any

import numpy as np
import pandas as pd

from microsim.measures.distribution.awards import award_measures
from microsim.measures.distribution.cells import LABELS, PERSONAL, Cells
from microsim.measures.distribution.debts import debt_measures
from microsim.measures.distribution.gender_gap import award_gap_measures, gap_in_means, sexes_side_by_side
from microsim.measures.distribution.histograms import PERCENTILES, percentiles_and_gini
from microsim.measures.distribution.lifetimes import lifetime_measures
from microsim.measures.distribution.moments import AGENTS, Estimate, ratio_of_sums, total
from microsim.measures.distribution.stocks import PENSIONS, RETIREES_PART, WORKERS
from microsim.measures.distribution.sums import DistributionSums
from microsim.support.vocabulary import Floats, Integers

Splits = list[tuple[str, ...]]
Section = tuple[Integers, dict[str, Estimate]]  # the cells' codes, and measures along them


def _crossed(dimensions: Sequence[str], most: int) -> Splits:
    return [split for count in range(most + 1) for split in combinations(dimensions, count)]


_WITH_DECADE = (*PERSONAL, "birth_decade")
_MAIN = [*_crossed(_WITH_DECADE, 2), PERSONAL]
_BY_AGE = [(*split, "age_group") for split in _crossed(("sex", "cohort"), 2)]
_BY_DECADE = [("birth_decade",), ("sex", "birth_decade")]
_SINGLY_AND_BY_SEX = [*_crossed(PERSONAL, 1), *(("sex", other) for other in PERSONAL[1:])]


def distribution_table(sums: DistributionSums) -> pd.DataFrame:
    """Return one row for each measure and each group that has anyone in it and a value."""
    parts: dict[str, list[tuple[Integers, Floats]]] = {}
    for codes, measures in _sections(sums):
        for name, estimate in measures.items():
            shown = (estimate.agents > 0) & np.isfinite(estimate.value)
            numbers = np.array(np.broadcast_arrays(*estimate))
            parts.setdefault(name, []).append((codes[shown], numbers[:, shown]))
    ordered = [(at, *part) for at, own in enumerate(parts.values()) for part in own]
    codes = np.concatenate([codes for _, codes, _ in ordered])
    value, agents, standard_error = np.concatenate([numbers for _, _, numbers in ordered], axis=1)
    measure = np.repeat([at for at, _, _ in ordered], [len(own) for _, own, _ in ordered])
    return pd.DataFrame(
        {
            "measure": labelled(list(parts), measure),
            "year": codes[:, 0],
            **{name: labelled([*LABELS[name], "all"], codes[:, at]) for at, name in enumerate(LABELS, start=1)},
            "value": value,
            "agents": agents.astype(np.int64),
            "standard_error": standard_error,
        }
    )


def labelled(labels: Sequence[str], codes: Any) -> Any:
    """Return a column of text, of the type that a saved table is loaded with. The code -1 gives the last label."""
    return pd.Series(labels).array.take(codes)


def _sections(sums: DistributionSums) -> Iterator[Section]:
    cells, shards = sums.cells, sums.shards
    for members in (cells["members"].split(_MAIN), cells["members_by_age"].split(_BY_AGE)):
        pensions = members.sums[:, PENSIONS]
        heads = {"workers": total(members.sums[:, WORKERS], shards), "retirees": total(pensions, shards, RETIREES_PART)}
        yield members.codes, heads | {"mean_pension": ratio_of_sums(pensions)}
    yield from _spreads(sums, cells["pensions_by_person"], _crossed(PERSONAL, 2))
    yield from _spreads(sums, cells["pensions_by_decade"], _BY_DECADE)
    sexes = sexes_side_by_side(cells["members"]).split(_crossed(_WITH_DECADE[1:], 1))
    yield sexes.codes, {"pension_gender_gap": gap_in_means(sexes.sums[:, :, PENSIONS])}

    yield from _awards("new_award_", cells["new_awards"], _SINGLY_AND_BY_SEX, _crossed(PERSONAL[1:], 1))
    yield from _awards("", cells["awards"], _MAIN, _crossed(_WITH_DECADE[1:], 2))
    lives = cells["lives"].split(_MAIN)
    yield lives.codes, lifetime_measures(lives, shards, sums.lowest_discount_rate)
    if "debts" in cells:  # a run may end before the base year
        debts = cells["debts"].split(_MAIN)
        yield debts.codes, debt_measures(debts.sums, shards)


def _spreads(sums: DistributionSums, histograms: Cells, splits: Splits) -> Iterator[Section]:
    members = sums.cells["members"].by(*{name for split in splits for name in split})
    with_retirees = members.sums[:, PENSIONS, AGENTS] > 0
    retirees = Cells(members.codes[with_retirees], members.sums[with_retirees, PENSIONS, AGENTS])
    for groups, counted in zip(histograms.each_by(splits), retirees.each_by(splits), strict=True):
        *percentiles, gini = percentiles_and_gini(groups.sums).T
        unit = np.array([sums.pension_unit_yuan[year] for year in groups.code("year").tolist()])
        levels = {f"pension_p{share}": unit * level for share, level in zip(PERCENTILES, percentiles, strict=True)}
        levels["pension_gini"] = gini
        yield groups.codes, {name: Estimate(value, counted.sums) for name, value in levels.items()}


def _awards(prefix: str, awards: Cells, splits: Splits, gap_splits: Splits) -> Iterator[Section]:
    groups, sexes = awards.split(splits), sexes_side_by_side(awards).split(gap_splits)
    for codes, measures in ((groups.codes, award_measures(groups.sums)), (sexes.codes, award_gap_measures(sexes.sums))):
        yield codes, {prefix + name: estimate for name, estimate in measures.items()}
