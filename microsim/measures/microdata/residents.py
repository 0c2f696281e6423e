"""Value the residents' pension of those who move to that scheme, being short of the minimum (人社部发〔2014〕17号).

Their account moves with them, and counts as a benefit at that moment. Their years earn that scheme's basic pension from
age 60, which the government pays. It is valued at its expectation, with the members' mortality.
"""

import numpy as np

from microsim.model.pension_model import PensionModel
from microsim.scenario.dated import by_year
from microsim.schemes.employee.columns import LEFT
from microsim.support.timeline import FIRST_YEAR, YEARS
from microsim.support.vocabulary import MAX_AGE, Floats, Integers

_PENSION_AGE = 60
_PAID_SHARE_OF_YEAR = np.clip(np.arange(MAX_AGE + 1) - _PENSION_AGE + 0.5, 0, 1)  # by age at the year's birthday


def present_residents_pension(model: PensionModel, rows: Integers, sexes: Integers) -> Floats:
    """Return that pension's value in base-year prices, discounted to the base year. It is 0 for everyone else."""
    resolved, records = model.resolved, model.employee.records
    moved = (records.status[rows] == LEFT) & (records.exit_month[rows] == records.retirement_month[rows])
    discount = resolved.employee.assumed["discount_low"][0]
    yearly = by_year(resolved.scenario.law.residents_pension) * resolved.economy.wage * discount
    dying = resolved.demography.member_death_probability
    after_year = np.zeros(dying.shape)  # by [year, sex, age], for someone alive at its end
    for at in reversed(range(len(YEARS) - 1)):
        next_dying, paid = dying[at + 1, :, 1:], yearly[at + 1] * _PAID_SHARE_OF_YEAR[1:]
        after_year[at, :, :-1] = (1 - next_dying / 2) * paid + (1 - next_dying) * after_year[at + 1, :, 1:]
    year, month = np.divmod(records.exit_month[rows[moved]].astype(np.int64), 12)
    birth = records.life.birth_month[rows[moved]].astype(np.int64)
    months_left = np.clip(12 * year + 11 - np.maximum(12 * year + month, birth + 12 * _PENSION_AGE), 0, None)
    values, at = np.zeros(len(rows)), year - FIRST_YEAR
    values[moved] = yearly[at] * months_left / 12 + after_year[at, sexes[moved], year - birth // 12]
    return values
