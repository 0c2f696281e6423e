"""Working out each January's increase, which depends on last year's pensions and contributions.

However the increase is shared out, it costs the announced share of the pensions in payment.
"""

from typing import Any

import numpy as np

from microsim.support.groups import FUNDS

# Each sum in an increase is paid for every unit of one of these totals.
_CLAIMS = ("retirees", "rise_years", "rise_age_steps")


def yearly_rises(law: np.void, last_totals: np.ndarray, award_scale: float) -> list[tuple[float, ...]]:
    """Return a `state.RISE` for each fund. `last_totals` are by fund, and `award_scale` is that of the year before."""
    rise = law["indexation"]
    if law["balancing_strength"]:
        pensions = sum(last_totals[f"{part}_pensions"].sum() for part in ("basic", "account", "transitional"))
        cover = last_totals["contributions"].sum() / pensions if pensions else np.inf
        cut = law["balancing_strength"] * max(0.0, law["balancing_cover"] - cover)
        rise = max(rise - cut, min(rise, law["indexation_floor"]))
        award_scale *= 1 - cut
    in_sums = rise_in_sums(law, rise)
    return [
        (in_sums * flat, in_sums * per_year, in_sums * per_age_step, rise - in_sums, award_scale)
        for flat, per_year, per_age_step in sums_per_unit_rise(law, last_totals)
    ]


def rise_in_sums(law: np.void | np.ndarray, rise: Any) -> Any:
    """Return the part of the increase that is paid as sums of money. A cut never is, as it could exceed a pension."""
    return np.maximum(rise, 0.0) * law["fixed_sums_share"]


def sums_per_unit_rise(law: np.void, last_totals: np.ndarray, by_age: bool = True) -> list[list[float]]:
    """Return, for each fund, the monthly yuan for each pensioner, each year of service and each step of age.

    A part that nobody can claim is added to the sum for each pensioner.
    """
    by_fund = [last_totals[name].tolist() for name in ("monthly_pensions", *_CLAIMS)]
    if law["common_indexation"]:
        by_fund = [[sum(totals)] * len(FUNDS) for totals in by_fund]
    sums = []
    for pensions, retirees, years, age_steps in zip(*by_fund, strict=True):
        service_part = float(law["service_part"]) if years > 0 else 0.0
        age_part = float(law["age_part"]) if by_age and age_steps > 0 else 0.0
        parts = (1 - (service_part + age_part), retirees), (service_part, years), (age_part, age_steps)
        sums.append([part * pensions / max(claims, 1e-300) for part, claims in parts])
    return sums
