"""Turn the arguments of `alm` into assets, investment limits and frontiers."""

import os
from collections.abc import Mapping
from pathlib import Path

import pandas as pd

from microsim.analysis.alm.checks import read_settings
from microsim.analysis.alm.frontier import MissingSolverError, frontier_table
from microsim.analysis.alm.limits import Limit, LimitsFile
from microsim.analysis.alm.moments import LARGEST_LIABILITY, Moments, moments_of_returns
from microsim.analysis.alm.moments_table import read_moments
from microsim.analysis.papers.zhao2021_model import actual_weights, moments_table, named_limits
from microsim.files.inputs.returns import read_returns
from microsim.files.reader.options import ReadOptions
from microsim.support.errors import InputError, suggestion


def own_market(
    returns: str | os.PathLike[str] | None,
    moments: str | os.PathLike[str] | None,
    liabilities: Mapping[str, float] | None,
    periods_per_year: int | None,
    reading: ReadOptions,
) -> tuple[Moments | None, list[str]]:
    """Return the moments of the user's own assets, or None if no file is given, and the notes from reading it."""
    if returns and moments:
        raise InputError("Give --returns or --moments, not both.")
    if not returns:
        if liabilities or periods_per_year is not None:
            raise InputError("--liability and --periods-per-year describe --returns, which is not given.")
        return read_moments(Path(moments)) if moments else None, []
    loaded = read_returns(returns, reading)
    notes, seen = list(loaded.notes), loaded.periods_per_year
    if seen and periods_per_year is None and seen > 1:
        notes.append(
            f"{returns}: the dates show {seen} periods a year, by which means and covariances were multiplied."
        )
    elif seen and periods_per_year and not 0.8 < periods_per_year / seen < 1.25:
        notes.append(
            f"{returns}: warning: the dates show {seen} periods a year, and --periods-per-year says {periods_per_year}."
        )
    try:
        periods = seen if periods_per_year is None else periods_per_year
        return moments_of_returns(loaded.frame, liabilities or {}, periods), notes
    except InputError as error:
        raise InputError(f"{returns}: {error}") from None


def limit_sets(names: list[str], at_least: Mapping[str, float], at_most: Mapping[str, float]) -> dict[str, list[Limit]]:
    def members(text: str) -> tuple[str, ...]:
        return tuple(name.strip() for name in text.split("+"))

    own = [Limit(members(text), at_least=share) for text, share in at_least.items()]
    own += [Limit(members(text), at_most=share) for text, share in at_most.items()]
    known, sets = named_limits(), {}
    for name in names:
        if name not in known and not Path(name).suffix and not Path(name).exists():
            raise InputError(f"--limits {name}: there are no such limits, and no such file. {suggestion(name, known)}")
        base = known[name] if name in known else read_settings(Path(name), LimitsFile).limit
        label = name if not own else "own" if name == "none" else f"{name} and own"
        sets[label] = [*base, *own]
    return sets


def frontiers(market: Moments, limits: dict[str, list[Limit]], points: int, *, with_actual: bool) -> pd.DataFrame:
    try:
        return frontier_table(market, limits, points, {"Actual, 2017": actual_weights()} if with_actual else {})
    except MissingSolverError as error:
        raise InputError(f"{error}\nThe liabilities alone need no solver: add --no-frontiers.") from None


def market_of_run(own: Moments | None, funding: pd.Series, liabilities: pd.DataFrame) -> Moments:
    """Return the user's moments, or else the paper's, with liabilities sized by one year of a run."""
    reserve = funding["reserve"]
    owed = liabilities.set_index(liabilities["status"] + " " + liabilities["group"])["liability"]
    if not 0 < owed.sum() <= LARGEST_LIABILITY * reserve:
        cause = "its accounts owe nothing" if not owed.sum() > 0 else "it has little or no reserve to invest"
        raise InputError(
            f"{funding['scenario']}: there is no frontier for {funding['year']}, since {cause}. Frontiers are for the "
            "first --year; choose another, or give a reserve with --set economy.opening_reserve=YUAN."
        )
    if own:
        return own.with_liabilities_of(owed.sum() / reserve)
    return moments_table().moments_with_sizes((owed / reserve).to_dict())
