"""Find efficient portfolios with Clarabel, for assets alone or net of liabilities (Sharpe and Tint 1990)."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import asdict, dataclass
from typing import Any

import numpy as np
import pandas as pd
from scipy import sparse

from microsim.analysis.alm.checks import check_range
from microsim.analysis.alm.limits import Limit, highest_return, inequalities
from microsim.analysis.alm.moments import Moments
from microsim.support.errors import InputError, suggestion
from microsim.support.vocabulary import Floats

MAX_POINTS = 500
WEIGHT_PREFIX = "weight_"
GIVEN = "given"  # in the `model` column, this marks a portfolio that was supplied rather than optimised
# Solve in per cent: the solver's tolerances are absolute, and a bond's variance as a fraction is barely above them.
_PERCENT = 100
_SLACK = 1e-9
_WEIGHT_DECIMALS = 6
_AT_MOST = "NonnegativeConeT"
_Condition = tuple[str, Floats, Any]
# Weights converge as the square root of the duality gap, so try a tight gap first. Shorter steps cure a rare stall.
_ATTEMPTS: tuple[dict, ...] = ({"tol_gap_abs": 1e-12, "tol_gap_rel": 1e-12}, {}, {"max_step_fraction": 0.8})


class MissingSolverError(InputError):
    """The `alm` extra is not installed."""


@dataclass(frozen=True)
class Portfolio:
    """`expected_return` and `volatility` are the assets' own. Without liabilities, the last two fields are NaN."""

    weights: dict[str, float]
    expected_return: float
    volatility: float
    asset_liability_volatility: float
    hedging_effectiveness: float

    @property
    def risk(self) -> float:
        """The standard deviation that the frontier minimises, which is net of liabilities if there are any."""
        return self.volatility if math.isnan(self.asset_liability_volatility) else self.asset_liability_volatility


def evaluate(weights: Mapping[str, float], moments: Moments) -> Portfolio:
    """Return a portfolio's return and risk. Hedging effectiveness is the share of liability variance removed."""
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
    """The efficient portfolios within some limits, from `safest` (least risk) to `boldest` (highest return)."""

    def __init__(self, moments: Moments, limits: Sequence[Limit] = ()) -> None:
        self._moments = moments
        self._highest_return = highest_return(limits, moments)
        self._clarabel = _import_solver()
        count = len(moments.assets)
        # A condition (cone, A, b) requires b - A @ weights to lie in the cone.
        self._allowed: list[_Condition] = [
            ("ZeroConeT", np.ones((1, count)), [1.0]),
            (_AT_MOST, -np.eye(count), np.zeros(count)),
        ]
        if limits:
            self._allowed.append((_AT_MOST, *inequalities(limits, moments)))
        # Risk is the norm of `_shocks @ weights - _owed`. Unlike a Cholesky factor, this matrix root always exists.
        variances, directions = np.linalg.eigh(moments.joint_covariance())
        root = _PERCENT * np.sqrt(variances.clip(0))[:, None] * directions.T
        self._shocks, self._owed = root[:, :-1], root[:, -1]
        self._returns = _PERCENT * moments.expected_returns
        self.safest = self._safest()
        self.boldest = self.at_return(self._highest_return)

    def at_return(self, expected_return: float) -> Portfolio:
        """Return the least risky portfolio whose expected return is at least `expected_return`."""
        if not expected_return <= self._highest_return + _SLACK:
            raise InputError(
                f"No portfolio within the limits expects {expected_return:.2%}; the most is {self._highest_return:.2%}."
            )
        return self._portfolio(self._least_variance(expected_return))

    def at_risk(self, risk: float) -> Portfolio:
        """Return the portfolio with the highest expected return whose standard deviation is at most `risk`."""
        if not risk >= self.safest.risk - _SLACK:
            raise InputError(
                f"No portfolio within the limits has a deviation of {risk:.2%}; the least is {self.safest.risk:.2%}."
            )
        if risk >= self.boldest.risk:
            return self.boldest
        if risk <= self.safest.risk + _SLACK:
            return self.safest
        rows = np.vstack([np.zeros_like(self._returns), self._shocks])
        return self._most_return(("SecondOrderConeT", rows, [_PERCENT * risk, *self._owed]))

    def portfolios(self, points: int) -> list[Portfolio]:
        """Return portfolios at even steps of expected return from safest to boldest, or one if these coincide."""
        check_range("The number of points", points, 2, MAX_POINTS)
        if self.boldest.expected_return - self.safest.expected_return < 1e-6:
            return [self.safest]
        targets = np.linspace(self.safest.expected_return, self._highest_return, points)[1:-1]
        return [self.safest, *map(self.at_return, targets), self.boldest]

    def _safest(self) -> Portfolio:
        weights = self._least_variance(float(self._moments.expected_returns.min()) - 1)
        if np.linalg.matrix_rank(self._moments.covariance) == len(self._moments.assets):
            return self._portfolio(weights)
        # With a singular covariance several portfolios may be equally safe. The one with the best return is efficient.
        both_ways = np.vstack([self._shocks, -self._shocks])
        return self._most_return((_AT_MOST, both_ways, both_ways @ weights + 1e-6))

    def _least_variance(self, expected_return: float) -> Floats:
        target = _PERCENT * (min(expected_return, self._highest_return) - _SLACK)
        earns_enough = _AT_MOST, -self._returns[None], [-target]
        return self._minimise(2 * self._shocks.T @ self._shocks, -2 * self._owed @ self._shocks, earns_enough)

    def _most_return(self, risk_limit: _Condition) -> Portfolio:
        return self._portfolio(self._minimise(np.zeros((len(self._returns),) * 2), -self._returns, risk_limit))

    def _minimise(self, quadratic: Floats, linear: Floats, condition: _Condition) -> Floats:
        clarabel = self._clarabel
        kinds, rows, bounds = zip(*self._allowed, condition, strict=True)
        cones = [getattr(clarabel, kind)(len(matrix)) for kind, matrix in zip(kinds, rows, strict=True)]
        problem = sparse.csc_matrix(np.triu(quadratic)), linear, sparse.csc_matrix(np.vstack(rows)), np.hstack(bounds)
        for attempt in _ATTEMPTS:
            settings = clarabel.DefaultSettings()
            for name, value in (attempt | {"verbose": False}).items():
                setattr(settings, name, value)
            solution = clarabel.DefaultSolver(*problem, cones, settings).solve()
            if solution.status == clarabel.SolverStatus.Solved:
                return np.array(solution.x)
        raise InputError(
            "The solver found no accurate optimum. Look for near-duplicate assets or limits that just meet."
        )

    def _portfolio(self, weights: Floats) -> Portfolio:
        held = weights.clip(0).round(_WEIGHT_DECIMALS)
        return evaluate(dict(zip(self._moments.assets, held / held.sum(), strict=True)), self._moments)


def _import_solver() -> Any:
    try:
        import clarabel
    except ImportError:
        raise MissingSolverError(
            'Efficient frontiers need the alm extra: pip install ".[alm]" in a clone, or pip install clarabel'
        ) from None
    return clarabel


def frontier_table(
    moments: Moments,
    limit_sets: Mapping[str, Sequence[Limit]],
    points: int,
    given: Mapping[str, Mapping[str, float]] | None = None,
) -> pd.DataFrame:
    """Tabulate the `assets_only` frontier, and any `asset_liability` one, for each named set of limits.

    Assets-only portfolios are measured against the liabilities too, which shows the cost of ignoring them. `given`
    holds named portfolios to compare with the frontiers.
    """

    def row(name: str, model: str, point: int, weights: Mapping[str, float]) -> dict[str, Any]:
        figures = asdict(evaluate(weights, moments))
        held = {WEIGHT_PREFIX + asset: weight for asset, weight in figures.pop("weights").items()}
        return {"limits": name, "model": model, "point": point, **figures, **held}

    models = {"assets_only": moments.assets_only()} | ({"asset_liability": moments} if moments.liabilities else {})
    rows = [
        row(name, model, point, portfolio.weights)
        for name, limits in limit_sets.items()
        for model, optimised in models.items()
        for point, portfolio in enumerate(Frontier(optimised, limits).portfolios(points), start=1)
    ]
    return pd.DataFrame(rows + [row(name, GIVEN, 1, weights) for name, weights in (given or {}).items()])
