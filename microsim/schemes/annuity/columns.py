"""What the annuity scheme keeps for each person, and what it adds up."""

from typing import Annotated, Any, NamedTuple

from microsim.engine.columns import Amounts, Ranks
from microsim.support.jit import bundle, record_type, scalar

TOTALS = record_type(annuity_contributions=float, annuity_pensions=float, annuity_assets=float)


@bundle
class AnnuityState(NamedTuple):
    totals: Annotated[Any, TOTALS, 2]  # the current year's, by [age, group]


@bundle
class Annuities(NamedTuple):
    annuity_rank: Ranks  # an employee is in a plan once the plans' coverage passes this rank
    annuity_balance: Amounts
    annuity_award: Amounts  # monthly


@scalar
def annuity_of(annuities: Annuities, row: int) -> float:
    """Return the monthly annuity, which is 0 in a run without the scheme."""
    return annuities.annuity_award[row] if len(annuities.annuity_award) else 0.0
