"""Efficient portfolios, of the assets alone or net of liabilities (Sharpe and Tint 1990), solved with Clarabel."""

import math
import warnings
from collections.abc import Mapping, Sequence
from dataclasses import asdict, dataclass
from typing import Any

import numpy as np
import pandas as pd

from microsim.errors import InputError, suggestion
from microsim.funded.checks import check_range
from microsim.funded.limits import Limit, highest_return, inequalities
from microsim.funded.moments import Moments
from microsim.vocabulary import Floats

MAX_POINTS = 500
WEIGHT_PREFIX = "weight_"
# In a table, the model of a portfolio that was given rather than solved for.
GIVEN = "given"
# The solver's tolerances are absolute, and a bond's variance as a fraction is barely above them.
_PERCENT = 100
_SLACK = 1e-9
_WEIGHT_DECIMALS = 6
# Weights converge as the root of the gap, so first ask for more than the default. Shorter steps cure a rare stall.
_ATTEMPTS: tuple[dict, ...] = ({"tol_gap_abs": 1e-12, "tol_gap_rel": 1e-12}, {}, {"max_step_fraction": 0.8})


class MissingSolverError(InputError):
    """The `alm` extra is not installed."""


@dataclass(frozen=True)
class Portfolio:
    """`expected_return` and `volatility` are of the assets alone. Without liabilities the last two figures are NaN."""

    weights: dict[str, float]
    expected_return: float
    volatility: float
    asset_liability_volatility: float
    hedging_effectiveness: float

    @property
    def risk(self) -> float:
        """The deviation that the frontier minimises: net of liabilities where there are any."""
        return self.volatility if math.isnan(self.asset_liability_volatility) else self.asset_liability_volatility


def evaluate(weights: Mapping[str, float], moments: Moments) -> Portfolio:
    """The return and risk of given weights. Hedging effectiveness is the share of liability variance removed."""
    for name in weights:
        if name not in moments.assets:
            raise InputError(f"There is no asset '{name}'. {suggestion(name, moments.assets)}")
    held = np.array([weights.get(asset, 0.0) for asset in moments.assets])
    if not math.isclose(held.sum(), 1, abs_tol=1e-4):
        raise InputError(f"The weights sum to {held.sum():g}, not to 1.")
    net_variance = effectiveness = math.nan
    if moments.liabilities:
        position = np.append(held, -1)
        net_variance = max(float(position @ moments.joint_covariance() @ position), 0)
        if moments.liabilities.volatility:
            effectiveness = 1 - net_variance / moments.liabilities.volatility**2
    return Portfolio(
        weights=dict(zip(moments.assets, held.tolist(), strict=True)),
        expected_return=float(held @ moments.expected_returns),
        volatility=math.sqrt(max(held @ moments.covariance @ held, 0)),
        asset_liability_volatility=math.sqrt(net_variance),
        hedging_effectiveness=effectiveness,
    )


class Frontier:
    """The efficient portfolios within some limits. Risk is net of the liabilities, if the moments have any."""

    def __init__(self, moments: Moments, limits: Sequence[Limit] = ()) -> None:
        self._moments = moments
        self._highest_return = highest_return(limits, moments)
        self._cvxpy = cvxpy = _import_solver()
        self._weights = cvxpy.Variable(len(moments.assets), nonneg=True)
        self._allowed = [cvxpy.sum(self._weights) == 1]
        if limits:
            matrix, bounds = inequalities(limits, moments)
            self._allowed.append(matrix @ self._weights <= bounds)
        # Risk is the length of `_shocks`. Unlike a Cholesky factor, this root exists for a singular matrix too.
        variances, directions = np.linalg.eigh(moments.joint_covariance())
        root = _PERCENT * np.sqrt(variances.clip(0))[:, None] * directions.T
        self._shocks = root[:, :-1] @ self._weights - root[:, -1]
        self._return = _PERCENT * moments.expected_returns @ self._weights
        self._target = cvxpy.Parameter()
        self._least_variance = cvxpy.Problem(
            cvxpy.Minimize(cvxpy.sum_squares(self._shocks)), [*self._allowed, self._return >= self._target]
        )
        self.safest = self._safest()
        self.boldest = self.at_return(self._highest_return)

    def at_return(self, expected_return: float) -> Portfolio:
        """The least risky portfolio that expects at least this return."""
        if not expected_return <= self._highest_return + _SLACK:
            raise InputError(
                f"No portfolio within the limits expects {expected_return:.2%}; the most is {self._highest_return:.2%}."
            )
        self._target.value = _PERCENT * (min(expected_return, self._highest_return) - _SLACK)
        return self._solve(self._least_variance)

    def at_risk(self, risk: float) -> Portfolio:
        """The portfolio that expects most, with a deviation of at most `risk`."""
        if not risk >= self.safest.risk - _SLACK:
            raise InputError(
                f"No portfolio within the limits has a deviation of {risk:.2%}; the least is {self.safest.risk:.2%}."
            )
        if risk >= self.boldest.risk:
            return self.boldest
        if risk <= self.safest.risk + _SLACK:
            return self.safest
        return self._most_return(self._cvxpy.norm(self._shocks) <= _PERCENT * risk)

    def portfolios(self, points: int) -> list[Portfolio]:
        """From the safest to the boldest, at even steps of expected return; just one if those two are the same."""
        check_range("The number of points", points, 2, MAX_POINTS)
        if self.boldest.expected_return - self.safest.expected_return < 1e-6:
            return [self.safest]
        targets = np.linspace(self.safest.expected_return, self._highest_return, points)[1:-1]
        return [self.safest, *map(self.at_return, targets), self.boldest]

    def _safest(self) -> Portfolio:
        safest = self.at_return(float(self._moments.expected_returns.min()) - 1)
        if np.linalg.matrix_rank(self._moments.covariance) == len(self._moments.assets):
            return safest
        # Several portfolios may then be equally safe, and only the one that expects most is efficient.
        return self._most_return(self._cvxpy.abs(self._shocks - self._shocks.value) <= 1e-6)

    def _most_return(self, risk_limit: Any) -> Portfolio:
        return self._solve(self._cvxpy.Problem(self._cvxpy.Maximize(self._return), [*self._allowed, risk_limit]))

    def _solve(self, problem: Any) -> Portfolio:
        for settings in _ATTEMPTS:
            try:
                with warnings.catch_warnings(action="ignore", category=UserWarning):
                    problem.solve(solver="CLARABEL", warm_start=False, **settings)
            except self._cvxpy.SolverError:
                continue
            if problem.status == "optimal":
                held: Floats = self._weights.value.clip(0).round(_WEIGHT_DECIMALS)
                return evaluate(dict(zip(self._moments.assets, held / held.sum(), strict=True)), self._moments)
        raise InputError(
            "The solver found no accurate optimum. Look for near-duplicate assets or limits that just meet."
        )


def _import_solver() -> Any:
    try:
        import cvxpy
    except ImportError:
        raise MissingSolverError('Efficient frontiers need cvxpy, from the alm extra: pip install ".[alm]"') from None
    return cvxpy


def frontier_table(
    moments: Moments,
    limit_sets: Mapping[str, Sequence[Limit]],
    points: int,
    given: Mapping[str, Mapping[str, float]] | None = None,
) -> pd.DataFrame:
    """For each named set of limits, the `assets_only` frontier and, with liabilities, the `asset_liability` one.

    Assets-only portfolios are measured against the liabilities too, which shows what ignoring them costs.
    `given` holds named weights to set against the frontiers.
    """

    def row(name: str, model: str, point: int, weights: Mapping[str, float]) -> dict[str, Any]:
        figures = asdict(evaluate(weights, moments))
        held = {WEIGHT_PREFIX + asset: weight for asset, weight in figures.pop("weights").items()}
        return {"limits": name, "model": model, "point": point, **figures, **held}

    models = {"assets_only": moments.assets_only()} | ({"asset_liability": moments} if moments.liabilities else {})
    rows = [
        row(name, model, point, portfolio.weights)
        for name, limits in limit_sets.items()
        for model, seen in models.items()
        for point, portfolio in enumerate(Frontier(seen, limits).portfolios(points), start=1)
    ]
    return pd.DataFrame(rows + [row(name, GIVEN, 1, weights) for name, weights in (given or {}).items()])
