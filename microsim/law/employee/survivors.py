"""The lump sums that are paid when a member dies (人社部发〔2021〕18号)."""

import math

from microsim.support.jit import scalar

_FUNERAL_UNITS = 2


@scalar
def death_grants(unit: float, service_months: int, pension_months: int, own_contributions: float) -> float:
    """Return the funeral and survivor grants. `pension_months` is below zero for a death before retirement."""
    if service_months < 5 * 12:
        units = 3
    elif service_months < 10 * 12:
        units = 6
    else:
        units = min(24, 9 + max(0, math.floor(service_months / 12) - 15))
    if pension_months >= 0:
        return unit * (_FUNERAL_UNITS + max(9, units - pension_months // 12))
    grants = unit * (_FUNERAL_UNITS + units)
    return min(grants, own_contributions) if service_months < 5 * 12 else grants
