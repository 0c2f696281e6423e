"""Declare `[uncertainty]`, which only `microsim stochastic` reads. "Deviation" means standard deviation."""

from typing import Self

import numpy as np
from pydantic import model_validator

from microsim.scenario.fields import Table, described, within
from microsim.support.vocabulary import Floats

# Each practice is drawn only while the source named beside it is on, so that four switches turn everything off.
PRACTICES = {
    "coverage": "demography",
    **dict.fromkeys(("compliance", "indexation", "notional_rate", "subsidy"), "economy"),
}
SOURCES = ("sampling", "calibration", "demography", "economy", *PRACTICES)


class Uncertainty(Table):
    sampling: bool = described("Whether each future draws its own lives.")
    calibration: bool = described("Whether futures take turns among the equally good fits.")
    demography: bool = described("Whether fertility and mortality are drawn.")
    economy: bool = described("Whether wage growth, inflation and returns are drawn.")
    coverage: bool = described("Whether coverage and local leniency are drawn, while demography is on.")
    compliance: bool = described("Whether declared pay and the chance of paying are drawn, while economy is on.")
    indexation: bool = described("Whether rises depart from their rule, while economy is on.")
    notional_rate: bool = described("Whether interest on accounts departs from its rule, while economy is on.")
    subsidy: bool = described("Whether the subsidy is drawn, while economy is on.")

    mortality_shock: float = within(0, 0.2, "Deviation of a year's step in the log odds of death at ages 60-89.")
    mortality_drift: float = within(0, 0.02, "Deviation of their yearly trend.")
    fertility_shock: float = within(0, 0.5, "Deviation of the yearly shock, in children per woman.")
    fertility_mean: float = within(0, 1, "Deviation of the long-run level, in children per woman.")
    fertility_persistence: float = within(0, 1, "Share of the gap to that level that is left a year later.")

    wage_shock: float = within(0, 0.1, "Deviation of the yearly shock to nominal wage growth.")
    wage_persistence: float = within(0, 0.95, "Share of it that is left a year later.")
    inflation_shock: float = within(0, 0.1, "Deviation of the yearly shock to inflation.")
    inflation_persistence: float = within(0, 0.95, "Share of it that is left a year later.")
    return_shock: float = within(0, 0.3, "Deviation of the yearly shock to the return, unless a portfolio is named.")
    return_persistence: float = within(0, 0.95, "Share of it that is left a year later.")
    wage_inflation_correlation: float = within(-1, 1, "Of the yearly shocks.")
    wage_return_correlation: float = within(-1, 1, "Of the yearly shocks.")
    inflation_return_correlation: float = within(-1, 1, "Of the yearly shocks.")

    inflation_mean: float = within(0, 0.03, "Deviation of long-run inflation, which passes into wages and returns.")
    real_wage_mean: float = within(0, 0.03, "Deviation of long-run real wage growth.")
    real_return_mean: float = within(0, 0.03, "Deviation of the long-run real return.")
    real_means_correlation: float = within(-1, 1, "Of long-run real wage growth and the long-run real return.")
    mean_half_life_years: float = within(0.1, 100, "Years in which the three go half the way to their long run.")

    coverage_shock: float = within(0, 0.1, "Deviation of a year's step in the share of men who join by 30.")
    leniency_shock: float = within(0, 1, "Of a year's step in the logarithm of local leniency.")
    declared_shock: float = within(0, 0.2, "Of a year's step in the logarithm of the declared share.")
    paying_shock: float = within(0, 0.1, "Of a year's step in the chance of paying.")
    indexation_shock: float = within(0, 0.3, "Of a year's step in the weight of wages in rises.")
    notional_shock: float = within(0, 0.3, "Of a year's step in the notional rate over wage growth.")
    subsidy_shock: float = within(0, 0.5, "Of a year's step in the logarithm of the subsidy.")
    practice_persistence: float = within(0, 1, "Share of each of these departures that is left a year later.")

    @model_validator(mode="after")
    def _consistent(self) -> Self:
        if np.linalg.eigvalsh(self.shock_correlations)[0] < 1e-9:
            raise ValueError("the three correlations of the yearly shocks cannot hold together; move them towards 0")
        return self

    @property
    def shock_correlations(self) -> Floats:
        """Return the correlation matrix of the shocks to wage growth, inflation and the return, in that order."""
        matrix = np.eye(3)
        matrix[0, 1] = matrix[1, 0] = self.wage_inflation_correlation
        matrix[0, 2] = matrix[2, 0] = self.wage_return_correlation
        matrix[1, 2] = matrix[2, 1] = self.inflation_return_correlation
        return matrix
