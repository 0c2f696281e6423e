"""Moments given as deviations and correlations, in a paper's table or a TOML file."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from pathlib import Path

import numpy as np

from microsim.analysis.alm.checks import NO_OTHER_KEYS, check_fraction, check_range, read_settings
from microsim.analysis.alm.moments import ROUNDING, LiabilityRisk, Moments, check_liability_size
from microsim.support.errors import InputError
from microsim.support.vocabulary import Floats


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

    def moments_with_sizes(self, sizes: Mapping[str, float]) -> Moments:
        """With each liability at another multiple of the assets.

        The part of their variance that the assets explain follows from the correlations. The rest is taken to keep
        its proportion to the sum of their deviations.
        """
        before = self.moments()
        assert before.liabilities
        old, new = np.array([[own.size * own.volatility, sizes[own.name] * own.volatility] for own in self.liability]).T
        covariances = new @ [own.correlations for own in self.liability] * np.sqrt(np.diag(before.covariance))
        explained = [
            each @ np.linalg.solve(before.covariance, each) for each in (before.liabilities.covariances, covariances)
        ]
        rest = (before.liabilities.volatility**2 - explained[0]) * (new.sum() / old.sum()) ** 2
        risk = LiabilityRisk(float(np.sqrt(explained[1] + rest)), covariances, sum(sizes.values()))
        return replace(before, liabilities=risk)

    def _liability_risk(self, asset_deviations: Floats) -> LiabilityRisk | None:
        if not self.liability:
            if self.liability_volatility is not None:
                raise InputError("liability_volatility is given, but no [[liability]].")
            return None
        for liability in self.liability:
            _check_series(liability, len(self.asset), "each asset")
            check_liability_size(liability.name, liability.size)
        exposures = np.array([liability.size * liability.volatility for liability in self.liability])
        if self.liability_volatility is None and len(exposures) > 1:
            raise InputError("With several liabilities, give liability_volatility: the deviation of their sum.")
        volatility = exposures[0] if self.liability_volatility is None else self.liability_volatility
        # A sum varies most when its parts move as one.
        check_fraction("liability_volatility", volatility, 0, exposures.sum() + ROUNDING)
        correlations = np.array([liability.correlations for liability in self.liability])
        size = sum(liability.size for liability in self.liability)
        return LiabilityRisk(float(volatility), exposures @ correlations * asset_deviations, size)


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
