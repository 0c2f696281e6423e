"""Whether a member has served long enough for a pension."""

from microsim.law.employee.terms import Law, Laws
from microsim.support.groups import FEMALE
from microsim.support.jit import scalar
from microsim.support.timeline import FIRST_YEAR


@scalar
def law_in(laws: Laws, month: int) -> Law:
    """Return the law in force in a month. The model's first year stands for all earlier ones."""
    return laws[max(month // 12 - FIRST_YEAR, 0)]


@scalar
def minimum_months(laws: Laws, month: int, statutory: int) -> int:
    """Return the minimum period: that of the year of retirement if it is early, or else that of the statutory year."""
    return law_in(laws, min(month, statutory)).minimum_months


@scalar
def care_months(law: Law, sex: int, children: float) -> int:
    """Return the service that a mother is credited with at retirement. Only some reforms give any."""
    return round(children * law.care_credit_months) if sex == FEMALE else 0


@scalar
def months_short(laws: Laws, month: int, statutory: int, service_months: int, sex: int, children: float) -> int:
    """Return how many months a member lacks to retire in this month. The member is eligible if that is 0 or less."""
    return minimum_months(laws, month, statutory) - service_months - care_months(law_in(laws, month), sex, children)
