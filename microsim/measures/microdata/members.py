"""Export the living members as a members file, from which a later run can start.

`monthly_wage` is the declared wage behind next year's contributions, whether or not the member is paying.
`account_pension` is as first awarded, and its increases are in `basic_pension`. `retirement` is blank for active
members, so that the next run's law sets it. Members with no service have their permanent pay as `average_index`.
"""

import numpy as np
import pandas as pd

from microsim.files.inputs.members import members_table
from microsim.files.reader.dates import ABSENT
from microsim.model.pension_model import PensionModel
from microsim.schemes.employee.columns import NOT_PAYING, RETIRED, is_member, service_months
from microsim.schemes.employee.contributing import base_terms, declared_pay
from microsim.support.groups import GROUP_OCCUPATION, GROUP_SEX, OCCUPATIONS, group_in_id
from microsim.support.timeline import FIRST_YEAR

_HIGHEST_INDEX = 10  # a members file may hold no more, but deemed service in the public sector has no cap


def living_members(model: PensionModel) -> pd.DataFrame:
    """Return the members at the end of the model's year."""
    population, records = model.population, model.employee.records
    with_members = model.employee.birth_years_with_members(model.year)
    rows = population.rows(skipped=np.where(with_members[:, None], 0, population.layout.size))
    rows = rows[is_member(records.status[rows])]
    ids, retired = population.ids(rows), records.status[rows] == RETIRED
    occupation, next_year = GROUP_OCCUPATION[group_in_id(ids)], model.year + 1 - FIRST_YEAR
    limits = [base_terms(model.employee.terms, each, next_year) for each in range(len(OCCUPATIONS))]
    declared = np.choose(occupation, [declared_pay(records, rows, own) for own in limits])
    age, log_age_pay = model.year - records.life.birth_month[rows] // 12, population.tables.log_age_pay
    declared *= np.exp(np.diff(log_age_pay))[age]
    service = service_months(records, rows)
    # Those with no record still need a rank in pay, which sets their mortality.
    permanent_pay = np.exp(records.life.permanent_pay[rows])
    index = np.where(service > 0, records.index_sum[rows] / np.maximum(service, 1), permanent_pay)
    pension = np.where(retired, records.pension[rows], np.nan)
    account = np.minimum(records.account_award[rows], pension)  # the account pays no increases
    transitional = np.minimum(pension * records.transitional_share[rows], pension - account)
    frame = {
        "id": model.membership.shown_ids(ids),
        "sex": GROUP_SEX[group_in_id(ids)],
        "birth_month": records.life.birth_month[rows],
        "occupation": occupation,
        "retired": retired,
        "contribution_years": service / 12,
        "deemed_years": records.deemed_months[rows] / 12,
        "average_index": np.minimum(index, _HIGHEST_INDEX),
        "account_balance": records.account[rows],
        "monthly_wage": declared * ~retired,
        "paying": ~retired & (records.paying[rows] != NOT_PAYING),
        "monthly_pension": np.nan_to_num(pension),
        "weight": model.population.weights(rows),
        "retirement_month": np.where(retired, records.retirement_month[rows], ABSENT),
        "basic_pension": pension - account - transitional,
        "account_pension": account,
        "transitional_pension": transitional,
        "cohort": records.cohort[rows],
        "annuity_balance": population.values("annuity_balance", rows),
    }
    return members_table(pd.DataFrame(frame))
