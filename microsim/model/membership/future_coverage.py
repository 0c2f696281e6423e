"""Project coverage and local leniency after the base year. Arrays run along `timeline.YEARS`."""

import math

import numpy as np

from microsim.scenario.dated import by_year, by_year_or_rule
from microsim.scenario.schema import Membership, Scenario
from microsim.support.timeline import YEARS
from microsim.support.vocabulary import Floats

_SLOWEST_RISE = 1e-4  # a year; a level that has been falling stays as it is


def coverage_gains(scenario: Scenario, past_levels: Floats) -> Floats:
    """Return the rise in the enterprises' level of coverage since the base year, which is the last of `past_levels`."""
    assumed, years_ahead = scenario.membership, np.maximum(YEARS - scenario.run.base_year, 0)
    gain, half_life = assumed.coverage_gain, assumed.coverage_half_life_years
    if assumed.long_run_coverage and len(past_levels) > 1:
        gain, half_life = gain_and_half_life(assumed, past_levels)
    return gain * (1 - 0.5 ** (years_ahead / half_life)) + by_year(assumed.coverage_shift) * (years_ahead > 0)


def gain_and_half_life(assumed: Membership, past_levels: Floats) -> tuple[float, float]:
    """Return the gain and half-life of a path that starts at the recent pace and tends to `long_run_coverage`."""
    years = min(assumed.trend_years, len(past_levels) - 1)
    gain = assumed.long_run_coverage - past_levels[-1]
    yearly_rise = max((past_levels[-1] - past_levels[-1 - years]) / years, _SLOWEST_RISE)
    return gain, max(1.0, abs(gain) * math.log(2) / yearly_rise)


def leniency(scenario: Scenario) -> Floats:
    """Return, relative to recent years, how many pensions local offices grant beyond what the law provides for."""
    halvings = np.maximum(YEARS - scenario.run.base_year, 0) / scenario.membership.buy_in_half_life_years
    return by_year_or_rule(scenario.membership.leniency, 0.5**halvings)
