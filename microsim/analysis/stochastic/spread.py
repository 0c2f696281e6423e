"""Compute quantiles and probabilities over futures. A table of measures has a row for each future."""

import warnings
from collections.abc import Sequence

import numpy as np
import pandas as pd

from microsim.analysis.stochastic.design import Draw
from microsim.analysis.stochastic.store import Store
from microsim.runs.headlines import EVENT_YEARS, WITHOUT_SUBSIDY
from microsim.support.vocabulary import Floats

QUANTILES = {"p2_5": 0.025, "p10": 0.1, "p50": 0.5, "p90": 0.9, "p97_5": 0.975}
CELLS_AT_ONCE = 1_000_000


def quantiles(values: Floats, whole: bool = False) -> Floats:
    """Return quantiles by [quantile, column], ignoring NaN. With `whole`, each is one of the values, even infinity."""
    levels = list(QUANTILES.values())
    if whole:
        return np.quantile(values, levels, axis=0, method="inverted_cdf")
    found = np.quantile(values, levels, axis=0)
    if (gappy := np.isnan(found[0])).any():  # nanquantile is slow, so use it only where values are missing
        with warnings.catch_warnings(action="ignore", category=RuntimeWarning):  # a column may have no value at all
            found[:, gappy] = np.nanquantile(values[:, gappy], levels, axis=0)
    return found


def fan_table(store: Store, draws: Sequence[Draw], difference: bool = False) -> pd.DataFrame:
    """Return yearly quantiles of the first scenario, or of its difference from the second, reading in batches."""

    def read(chosen: Sequence[Draw], span: range) -> Floats:
        own = store.cells([(0, draw) for draw in chosen], span)
        return own - store.cells([(1, draw) for draw in chosen], span) if difference else own

    years, series = store.layout((0, Draw()))
    everything, width = range(len(years) * len(series)), max(1, CELLS_AT_ONCE // len(draws))
    spread = np.hstack([quantiles(read(draws, everything[first : first + width])) for first in everything[::width]])
    labels = {"year": np.tile(years, len(series)), "series": np.repeat(series, len(years))}
    return pd.DataFrame(labels | dict(zip(QUANTILES, spread, strict=True)) | {"central": read([Draw()], everything)[0]})


def interval_table(measures: pd.DataFrame, central: pd.Series) -> pd.DataFrame:
    """Return each measure's quantiles. An event that never happens has an infinite year, and so may a quantile."""
    rows = [
        {
            "measure": name,
            **dict(zip(QUANTILES, quantiles(values.to_numpy()[:, None], _is_year(name))[:, 0], strict=True)),
            "central": central.get(name, np.nan),
            "futures": values.count(),
            "share_never": np.isinf(values).mean() if _is_year(name) else np.nan,
        }
        for name, values in measures.items()
    ]
    return pd.DataFrame(rows)


def within_horizon(measures: pd.DataFrame, until: int) -> pd.DataFrame:
    """Put events that never happen in the year after `until`, so that years can be subtracted."""
    return measures.replace(np.inf, until + 1)


def difference_table(own: pd.DataFrame, other: pd.DataFrame, until: int) -> pd.DataFrame:
    """Return quantiles of `own` minus `other`. The first row of each is the central run."""
    names = [name for name in own if name in other]
    gaps = within_horizon(own[names], until) - within_horizon(other[names], until)
    drawn = gaps.iloc[1:]
    table = interval_table(drawn, gaps.iloc[0])
    never_in_either = (np.isinf(own[names]) | np.isinf(other[names])).iloc[1:].mean().to_numpy()
    return table.assign(
        share_never=np.where(table["share_never"].isna(), np.nan, never_in_either),
        share_higher=((drawn > 0).sum() / drawn.count()).to_numpy(),
        share_lower=((drawn < 0).sum() / drawn.count()).to_numpy(),
    )


def depletion_table(cases: dict[str, pd.DataFrame], years: range) -> pd.DataFrame:
    """Return the share of futures whose reserve has run out by each year's end. `cases` is keyed by column prefix."""
    table = {"year": np.array(years)}
    for prefix, measures in cases.items():
        for suffix in ("", WITHOUT_SUBSIDY):
            depleted = np.sort(measures[f"depletion_year{suffix}"])
            table[f"{prefix}probability{suffix}"] = np.searchsorted(depleted, years, side="right") / len(depleted)
    return pd.DataFrame(table)


def with_whole_years(measures: pd.DataFrame) -> pd.DataFrame:
    """Return the measures with years as integers, and blanks where the event never happens."""
    return measures.replace(np.inf, np.nan).astype(dict.fromkeys(filter(_is_year, measures), "Int64"))


def _is_year(measure: object) -> bool:
    return str(measure).startswith(EVENT_YEARS)
