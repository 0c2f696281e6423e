"""Build moments from standard deviations and correlations, as a paper's table or a TOML file gives them."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from pathlib import Path

import numpy as np
from numpy.linalg import solve

from microsim.analysis.alm.checks import NO_OTHER_KEYS, check_fraction, check_range, read_settings
from microsim.analysis.alm.moments import ROUNDING, LiabilityRisk, Moments, check_liability_size
from microsim.support.errors import InputError
from microsim.support.vocabulary import Floats


@dataclass(frozen=True)
class Asset:
    """One asset. Its `correlations` are with the assets listed before it, in order."""

    __pydantic_config__ = NO_OTHER_KEYS

    name: str
    expected_return: float
    volatility: float
    correlations: tuple[float, ...] = ()
    asset_class: str | None = None


@dataclass(frozen=True)
class Liability:
    """`size` is a multiple of the assets, `volatility` is that of its growth, and `correlations` cover every asset."""

    __pydantic_config__ = NO_OTHER_KEYS

    name: str
    size: float
    volatility: float
    correlations: tuple[float, ...]


@dataclass(frozen=True)
class MomentsTable:
    """The contents of a moments file.

    `liability_volatility` is the standard deviation of all liabilities together, as a share of the assets. It replaces
    the correlations among them, and affects the level of risk but not which portfolios are efficient.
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
        """Return the moments with each liability resized to a new multiple of the assets.

        The variance that the assets explain follows from the correlations. The unexplained standard deviation is
        assumed to stay proportional to the sum of the liabilities' standard deviations.
        """
        before = self.moments()
        assert before.liabilities
        old = np.array([each.size * each.volatility for each in self.liability])
        new = np.array([sizes[each.name] * each.volatility for each in self.liability])
        covariances = new @ [each.correlations for each in self.liability] * np.sqrt(np.diag(before.covariance))
        explained_before = before.liabilities.covariances @ solve(before.covariance, before.liabilities.covariances)
        explained = covariances @ solve(before.covariance, covariances)
        rest = (before.liabilities.volatility**2 - explained_before) * (new.sum() / old.sum()) ** 2
        risk = LiabilityRisk(float(np.sqrt(explained + rest)), covariances, sum(sizes.values()))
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
        # The sum's volatility is greatest when its parts are perfectly correlated.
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
