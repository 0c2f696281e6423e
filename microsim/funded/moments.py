"""Expected returns and covariances of the assets, and how the liabilities move with them."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from pathlib import Path

import numpy as np
import pandas as pd

from microsim.errors import InputError, suggestion
from microsim.funded.checks import NO_OTHER_KEYS, check_distinct, check_fraction, check_range, read_settings
from microsim.vocabulary import Floats

# The classes that investment limits speak of. Bonds and deposits are domestic unless called foreign.
ASSET_CLASSES = (
    "domestic_equity",
    "foreign_equity",
    "foreign_government_bonds",
    "foreign_corporate_bonds",
    "corporate_bonds",
    "government_bonds",
    "deposits",
)
MIN_YEARS = 3
_ROUNDING = 1e-9


@dataclass(frozen=True)
class LiabilityRisk:
    """The yearly change in all liabilities, as a share of assets: its deviation and its covariance with each asset."""

    volatility: float
    covariances: Floats


@dataclass(frozen=True)
class Moments:
    """Yearly arithmetic means and covariances. `classes` gives an asset's class by its name, where it is known."""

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
        """The covariance matrix with the liabilities as a last row and column, which are zero if there are none."""
        joint = np.pad(self.covariance.astype(float), (0, 1))
        if self.liabilities:
            joint[-1, :-1] = joint[:-1, -1] = self.liabilities.covariances
            joint[-1, -1] = self.liabilities.volatility**2
        return joint

    def class_of(self, asset: str) -> str | None:
        return self.classes.get(asset, asset if asset in ASSET_CLASSES else None)

    def assets_only(self) -> "Moments":
        return replace(self, liabilities=None)


def _check_covariance(matrix: Floats, names: tuple[str, ...]) -> None:
    """Refuses a matrix that no returns could have, naming a smallest set of series that conflict."""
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
        return bool(np.linalg.eigvalsh(correlation[np.ix_(series, series)])[0] < -_ROUNDING)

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


def moments_of_returns(returns: pd.DataFrame, liability_sizes: Mapping[str, float] | None = None) -> Moments:
    """Means and sample covariances of yearly returns, one column a series.

    The columns in `liability_sizes` hold the growth of a liability, whose size is given as a multiple of the assets.
    """
    sizes = dict(liability_sizes or {})
    for name, size in sizes.items():
        if name not in returns.columns:
            raise InputError(f"There is no column '{name}' to take as a liability. {suggestion(name, returns.columns)}")
        _check_size(name, size)
    if len(returns) < MIN_YEARS:
        raise InputError(f"Covariances need at least {MIN_YEARS} years of returns, and there are {len(returns)}.")
    gaps = np.argwhere(~np.isfinite(returns.to_numpy(float)))
    if gaps.size:
        raise InputError(f"'{returns.columns[gaps[0][1]]}' has no return for {returns.index[gaps[0][0]]}.")
    assets = returns.drop(columns=list(sizes))
    change = returns[list(sizes)].to_numpy(float) @ np.array(list(sizes.values()))
    joint = np.atleast_2d(np.cov(np.column_stack([assets.to_numpy(float), change]), rowvar=False))
    risk = LiabilityRisk(float(np.sqrt(joint[-1, -1])), joint[-1, :-1]) if sizes else None
    return Moments(tuple(assets.columns), assets.mean().to_numpy(float), joint[:-1, :-1], liabilities=risk)


def _check_size(name: str, size: float) -> None:
    check_fraction(f"The size of '{name}' as a multiple of the assets", size, 0, 20)


@dataclass(frozen=True)
class Asset:
    """`correlations` are with the assets listed before this one, in order."""

    __pydantic_config__ = NO_OTHER_KEYS

    name: str
    expected_return: float
    volatility: float
    correlations: tuple[float, ...] = ()
    asset_class: str | None = None


@dataclass(frozen=True)
class Liability:
    """`size` is a multiple of the assets; `volatility` is of its own growth; `correlations` are with every asset."""

    __pydantic_config__ = NO_OTHER_KEYS

    name: str
    size: float
    volatility: float
    correlations: tuple[float, ...]


@dataclass(frozen=True)
class MomentsTable:
    """Moments as papers print them, and as a moments file holds them.

    `liability_volatility` is that of all liabilities together, as a share of the assets. It stands in for the
    correlations among them, and moves the level of risk but no efficient portfolio.
    """

    __pydantic_config__ = NO_OTHER_KEYS

    asset: tuple[Asset, ...]
    liability: tuple[Liability, ...] = ()
    liability_volatility: float | None = None

    def moments(self) -> Moments:
        correlation = np.eye(len(self.asset))
        for row, asset in enumerate(self.asset):
            _check_series(asset, row, "each asset listed before it")
            correlation[row, :row] = correlation[:row, row] = asset.correlations
        deviations = np.array([asset.volatility for asset in self.asset])
        return Moments(
            assets=tuple(asset.name for asset in self.asset),
            expected_returns=np.array([asset.expected_return for asset in self.asset]),
            covariance=correlation * np.outer(deviations, deviations),
            classes={asset.name: asset.asset_class for asset in self.asset if asset.asset_class},
            liabilities=self._liability_risk(deviations),
        )

    def _liability_risk(self, asset_deviations: Floats) -> LiabilityRisk | None:
        if not self.liability:
            if self.liability_volatility is not None:
                raise InputError("liability_volatility is given, but no [[liability]].")
            return None
        for liability in self.liability:
            _check_series(liability, len(self.asset), "each asset")
            _check_size(liability.name, liability.size)
        exposures = np.array([liability.size * liability.volatility for liability in self.liability])
        if self.liability_volatility is None and len(exposures) > 1:
            raise InputError("With several liabilities, give liability_volatility: the deviation of their sum.")
        volatility = exposures[0] if self.liability_volatility is None else self.liability_volatility
        # A sum varies most when its parts move as one.
        check_fraction("liability_volatility", volatility, 0, exposures.sum() + _ROUNDING)
        correlations = np.array([liability.correlations for liability in self.liability])
        return LiabilityRisk(float(volatility), exposures @ correlations * asset_deviations)


def _check_series(series: Asset | Liability, count: int, partners: str) -> None:
    check_fraction(f"The volatility of '{series.name}'", series.volatility, 0, 1)
    if len(series.correlations) != count:
        raise InputError(
            f"'{series.name}' has {len(series.correlations)} correlations, but needs {count}: one for {partners}."
        )
    for correlation in series.correlations:
        check_range(f"A correlation of '{series.name}'", correlation, -1, 1)


def read_moments(path: Path) -> Moments:
    table = read_settings(path, MomentsTable)
    try:
        return table.moments()
    except InputError as error:
        raise InputError(f"{path}: {error}") from None
