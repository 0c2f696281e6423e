"""Interpolate the internal rate of return from present values at three discount rates.

The logarithm of benefits over contributions is nearly a parabola in the force of interest. Its slope is the gap between
the mean dates of the two flows, and its curvature is the gap between their variances.

Compared with exact rates from yearly flows, groups are within 0.03 points, and 99% of single lives within 0.11.
"""

import numpy as np

from microsim.measures.distribution.moments import Estimate, ratio_of_sums
from microsim.measures.fund.flows import ratio
from microsim.schemes.employee.payments import DISCOUNT_RATE_STEPS
from microsim.support.vocabulary import Floats

SOUND_REACH = 0.04  # how far beyond the lowest and the highest rate the parabola is trusted


def discount_rates(lowest_rate: float) -> Floats:
    return lowest_rate + np.array(DISCOUNT_RATE_STEPS)


def rate_and_duration(benefits_over_contributions: Floats, lowest_rate: float) -> tuple[Floats, Floats]:
    """Return the real return, or NaN, and the mean years from paying in to drawing. Ratios are by [case, rate]."""
    rates = discount_rates(lowest_rate)
    low, middle, high = np.log1p(rates)
    with np.errstate(divide="ignore", invalid="ignore", over="ignore"):
        at_low, at_middle, at_high = np.log(benefits_over_contributions).T
        lower_slope, upper_slope = (at_middle - at_low) / (middle - low), (at_high - at_middle) / (high - middle)
        curvature = (upper_slope - lower_slope) / (high - low)
        slope = lower_slope + curvature * (middle - low)
        duration = np.sqrt(slope**2 - 4 * curvature * at_middle)
        rate = np.expm1(middle + 2 * at_middle / (duration - slope))
    # Flows under a year apart have no rate in a yearly model.
    sound = (slope < -1) & (rate >= rates[0] - SOUND_REACH) & (rate <= rates[-1] + SOUND_REACH)
    return np.where(sound, rate, np.nan), duration


def pooled_return(moments: Floats, lowest_rate: float) -> Estimate:
    """Return each cell's rate, from the moments of benefits over contributions by [cell, rate, moment]."""
    ratios = ratio_of_sums(moments)
    rate, duration = rate_and_duration(ratios.value, lowest_rate)
    nearest = np.abs(np.nan_to_num(rate)[:, None] - discount_rates(lowest_rate)).argmin(axis=1)
    relative_error = ratio(ratios.standard_error, ratios.value)[np.arange(len(rate)), nearest]
    return Estimate(rate, ratios.agents[:, 0], (1 + rate) * ratio(relative_error, duration))
