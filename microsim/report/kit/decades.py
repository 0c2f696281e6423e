"""Label a chart's horizontal axis with birth decades."""

import math
from collections.abc import Iterable

from matplotlib.axes import Axes

from microsim.support.i18n import Words

_MOST_TICKS = 5


def first_years(decades: Iterable[str]) -> list[int]:
    return [int(decade.removesuffix("s")) for decade in decades]


def label_decades(axes: Axes, decades: list[int], words: Words) -> None:
    every = range(min(decades), max(decades) + 1, 10)
    ticks = every[:: math.ceil(len(every) / _MOST_TICKS)]
    axes.set_xticks(ticks, [words("decade", year=year) for year in ticks])
    axes.set(xlim=(every[0] - 6, every[-1] + 6), xlabel=words("birth_decade"))
