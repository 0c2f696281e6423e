"""Hold the sums that `distribution.csv` is made from. They can be pickled, and added up across shards."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

from microsim.measures.distribution.cells import LABELS, Cells


@dataclass(frozen=True)
class DistributionSums:
    cells: dict[str, Cells]  # by family of measures
    pension_unit_yuan: dict[int, float]  # of each year's histograms
    lowest_discount_rate: float
    shards: int = 1


def merge_shards(shards: Sequence[DistributionSums]) -> DistributionSums:
    """Merge independent samples that are each weighted to the whole population. The result can be merged again.

    The table averages their totals and adds their agents. Give the shards in a fixed order to get the same bytes.
    """
    first = shards[0]
    scales = first.pension_unit_yuan, first.lowest_discount_rate
    if any((other.pension_unit_yuan, other.lowest_discount_rate) != scales for other in shards):
        raise ValueError("Only shards of one scenario, with the same years and economy, can be merged.")
    cells = {family: Cells.joined([shard.cells[family] for shard in shards]).by(*LABELS) for family in first.cells}
    return replace(first, cells=cells, shards=sum(shard.shards for shard in shards))
