"""Limits on what a fund may hold. In addition, weights always sum to 1 and nothing is sold short."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from scipy.optimize import linprog

from microsim.analysis.alm.checks import NO_OTHER_KEYS, check_fraction
from microsim.analysis.alm.moments import ASSET_CLASSES, Moments
from microsim.support.errors import InputError, suggestion
from microsim.support.vocabulary import Floats


@dataclass(frozen=True)
class Limit:
    """Bounds on the combined weight of some assets, each given by its own name or by its class."""

    __pydantic_config__ = NO_OTHER_KEYS

    assets: tuple[str, ...]
    at_least: float = 0.0
    at_most: float = 1.0

    def __post_init__(self) -> None:
        if not self.assets:
            raise InputError("A limit names no asset.")
        for bound in (self.at_least, self.at_most):
            check_fraction(f"The limit on {' + '.join(self.assets)}", bound, 0, 1)

    def __str__(self) -> str:
        bounds = [f"at least {100 * self.at_least:g}%"] if self.at_least > 0 else []
        bounds += [f"at most {100 * self.at_most:g}%"] if self.at_most < 1 else []
        return f"{' and '.join(bounds) or 'any share'} in {' + '.join(self.assets)}"

    def covers(self, moments: Moments) -> Floats:
        """Return 1 for each asset that counts towards this limit, and 0 for the others."""
        unclassified = [asset for asset in moments.assets if moments.class_of(asset) is None]
        for name in self.assets:
            if name in ASSET_CLASSES and unclassified:
                raise InputError(
                    f"The limit '{self}' is by asset class, and no class is given for {', '.join(unclassified)}. "
                    f"Use --asset-class NAME=CLASS; the classes are {', '.join(ASSET_CLASSES)}."
                )
            if name not in ASSET_CLASSES and name not in moments.assets:
                hint = suggestion(name, {*moments.assets, *ASSET_CLASSES})
                raise InputError(f"The limit '{self}' names '{name}', which is no asset or class. {hint}")
        return np.array([bool({asset, moments.class_of(asset)} & set(self.assets)) for asset in moments.assets], float)


@dataclass(frozen=True)
class LimitsFile:
    __pydantic_config__ = NO_OTHER_KEYS

    limit: tuple[Limit, ...]


def inequalities(limits: Sequence[Limit], moments: Moments) -> tuple[Floats, Floats]:
    """Return the matrix and bounds that express the limits as `matrix @ weights <= bounds`."""
    covered = np.array([limit.covers(moments) for limit in limits]).reshape(len(limits), len(moments.assets))
    bounds = [limit.at_most for limit in limits] + [-limit.at_least for limit in limits]
    return np.vstack([covered, -covered]), np.array(bounds)


def highest_return(limits: Sequence[Limit], moments: Moments) -> float:
    """Return the highest expected return within the limits. If they conflict, raise an error that names them."""
    highest = _highest_return(limits, moments)
    if highest is not None:
        return highest
    conflict = list(limits)
    for candidate in limits:
        rest = conflict.copy()
        rest.remove(candidate)
        if _highest_return(rest, moments) is None:
            conflict = rest
    causes = [f"{limit}{'' if limit.covers(moments).any() else ' (there is no such asset)'}" for limit in conflict]
    raise InputError(f"No fully invested portfolio without short sales has {'; and '.join(causes)}.")


def _highest_return(limits: Sequence[Limit], moments: Moments) -> float | None:
    matrix, bounds = inequalities(limits, moments)
    result = linprog(-moments.expected_returns, matrix, bounds, np.ones((1, len(moments.assets))), [1])
    return -float(result.fun) if result.success else None
