"""Expected returns and covariances of the assets, and how the liabilities move with them."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace

import numpy as np
import pandas as pd

from microsim.analysis.alm.checks import check_distinct, check_fraction, check_range
from microsim.support.errors import InputError, suggestion
from microsim.support.vocabulary import Floats

# Investment limits refer to these classes. Bonds and deposits are domestic unless called foreign.
ASSET_CLASSES = (
    "domestic_equity",
    "foreign_equity",
    "foreign_government_bonds",
    "foreign_corporate_bonds",
    "corporate_bonds",
    "government_bonds",
    "deposits",
)
MIN_PERIODS = 3
LARGEST_LIABILITY = 20  # times the assets
ROUNDING = 1e-9


@dataclass(frozen=True)
class LiabilityRisk:
    """The standard deviation of the liabilities' yearly change, as a share of assets, and its asset covariances."""

    volatility: float
    covariances: Floats
    size: float = 1.0  # as a multiple of the assets


@dataclass(frozen=True)
class Moments:
    """Yearly arithmetic means and covariances. `classes` maps an asset's name to its class, where that is known."""

    assets: tuple[str, ...]
    expected_returns: Floats
    covariance: Floats
    classes: Mapping[str, str] = field(default_factory=dict)
    liabilities: LiabilityRisk | None = None

    def __post_init__(self) -> None:
        count = len(self.assets)
        if not count:
            raise InputError("There is no asset to invest in.")
        check_distinct("asset", self.assets)
        if self.expected_returns.shape != (count,) or self.covariance.shape != (count, count):
            raise InputError(
                f"{count} assets need {count} expected returns and a {count} by {count} covariance matrix."
            )
        for name, expected_return in zip(self.assets, self.expected_returns, strict=True):
            check_fraction(f"The expected return of '{name}'", expected_return, -1, 1)
        for name, asset_class in self.classes.items():
            if name not in self.assets:
                raise InputError(f"There is no asset '{name}' to put in a class. {suggestion(name, self.assets)}")
            if asset_class not in ASSET_CLASSES:
                raise InputError(f"Unknown asset class '{asset_class}'. {suggestion(asset_class, ASSET_CLASSES)}")
        _check_covariance(self.joint_covariance(), (*self.assets, "the liabilities"))

    def joint_covariance(self) -> Floats:
        """Return the covariance matrix with the liabilities as its last row and column (zero if there are none)."""
        joint = np.pad(self.covariance.astype(float), (0, 1))
        if self.liabilities:
            joint[-1, :-1] = joint[:-1, -1] = self.liabilities.covariances
            joint[-1, -1] = self.liabilities.volatility**2
        return joint

    def class_of(self, asset: str) -> str | None:
        return self.classes.get(asset, asset if asset in ASSET_CLASSES else None)

    def assets_only(self) -> "Moments":
        return replace(self, liabilities=None)

    def with_liabilities_of(self, size: float) -> "Moments":
        """Return the moments with the same mix of liabilities, scaled to `size` times the assets."""
        if not (self.liabilities and self.liabilities.size):
            raise InputError(
                "A run gives the size of its liabilities, but not how they move with these assets. Add a [[liability]] "
                "to the moments, or name a column of the returns with --liability NAME=1."
            )
        risk, factor = self.liabilities, size / self.liabilities.size
        return replace(self, liabilities=LiabilityRisk(factor * risk.volatility, factor * risk.covariances, size))


def _check_covariance(matrix: Floats, names: tuple[str, ...]) -> None:
    """Refuse a matrix that no returns could have, and name a minimal set of series that conflict."""
    for fault, cells in (
        ("is not a number", ~np.isfinite(matrix)),
        ("differs from its mirror image across the diagonal", ~np.isclose(matrix, matrix.T, atol=1e-14)),
        ("is a variance, and is negative", np.diag(np.diag(matrix) < 0)),
    ):
        if cells.any():
            row, column = np.argwhere(cells)[0]
            raise InputError(f"Invalid covariance matrix: the entry for {names[row]} and {names[column]} {fault}.")
    deviations = np.sqrt(np.diag(matrix))
    scale = np.where(deviations > 0, deviations, 1)
    correlation = matrix / np.outer(scale, scale)

    def impossible(series: list[int]) -> bool:
        return bool(np.linalg.eigvalsh(correlation[np.ix_(series, series)])[0] < -ROUNDING)

    conflict = list(range(len(names)))
    if not impossible(conflict):
        return
    for candidate in range(len(names)):
        rest = [index for index in conflict if index != candidate]
        if impossible(rest):
            conflict = rest
    raise InputError(
        f"Invalid covariance matrix: the correlations among {', '.join(names[index] for index in conflict)} cannot all "
        "hold, since some mix of them would have a negative variance (the matrix is not positive semidefinite)."
    )


def moments_of_returns(
    returns: pd.DataFrame, liability_sizes: Mapping[str, float] | None = None, periods_per_year: int | None = None
) -> Moments:
    """Estimate yearly moments from a table of returns, with one column for each series and one row for each period.

    The columns named in `liability_sizes` hold a liability's growth, and each size is a multiple of the assets.
    """
    sizes = dict(liability_sizes or {})
    for name, size in sizes.items():
        if name not in returns.columns:
            raise InputError(f"There is no column '{name}' to take as a liability. {suggestion(name, returns.columns)}")
        check_liability_size(name, size)
    if len(returns) < MIN_PERIODS:
        raise InputError(f"Covariances need at least {MIN_PERIODS} rows of returns, and there are {len(returns)}.")
    gaps = np.argwhere(~np.isfinite(returns.to_numpy(float)))
    if gaps.size:
        raise InputError(f"'{returns.columns[gaps[0][1]]}' has no return for {returns.index[gaps[0][0]]}.")
    if periods_per_year is None:
        _check_yearly(returns.index)
        periods_per_year = 1
    check_range("The number of periods in a year", periods_per_year, 1, 366)
    assets = returns.drop(columns=list(sizes))
    change = returns[list(sizes)].to_numpy(float) @ np.array(list(sizes.values()))
    joint = periods_per_year * np.atleast_2d(np.cov(np.column_stack([assets.to_numpy(float), change]), rowvar=False))
    risk = LiabilityRisk(float(np.sqrt(joint[-1, -1])), joint[-1, :-1], sum(sizes.values())) if sizes else None
    means = periods_per_year * assets.mean().to_numpy(float)
    return Moments(tuple(assets.columns), means, joint[:-1, :-1], liabilities=risk)


def _check_yearly(periods: pd.Index) -> None:
    """Refuse periods that are not years: monthly returns read as yearly would give a plausible but wrong frontier."""
    if isinstance(periods, pd.RangeIndex):
        return
    years = periods.astype(str).str.extract(r"((?:19|20)\d\d)", expand=False)
    if years.hasnans or years.has_duplicates:
        raise InputError(
            f"The periods ({periods[0]}, {periods[1]}...) do not look like one row a year. "
            "Say how many make a year, as in --periods-per-year 12."
        )


def check_liability_size(name: str, size: float) -> None:
    check_fraction(f"The size of '{name}' as a multiple of the assets", size, 0, LARGEST_LIABILITY)
