"""The living, as a members file that a later run can start from.

`monthly_wage` is the declared wage behind next year's contributions, paying or not. `account_pension` is as awarded,
and its rises are in `basic_pension`. `retirement` is blank for actives, so that the next run's law sets it. Those with
no service have their permanent pay as `average_index`.
"""

import numpy as np
import pandas as pd

from microsim.engine.columns import NOT_PAYING, RETIRED
from microsim.engine.contributing import base_terms, declared_pay
from microsim.files.inputs.members import members_table
from microsim.files.reader.dates import ABSENT
from microsim.measures.distribution.birth_years import living_rows
from microsim.model.pension_model import PensionModel
from microsim.support.groups import GROUP_OCCUPATION, GROUP_SEX
from microsim.support.timeline import FIRST_YEAR

_HIGHEST_INDEX = 10  # that a members file may hold; deemed service in the public sector has no cap


def living_members(model: PensionModel) -> pd.DataFrame:
    """At the end of the model's year. Planned retirements are left blank, so that the next run's law sets them."""
    people, rows = model.roster.people, living_rows(model.roster, model.year)
    ids, retired = model.roster.ids(rows), people.status[rows] == RETIRED
    occupation = GROUP_OCCUPATION[ids % 10]
    terms = model.resolved.tables.terms[model.year + 1 - FIRST_YEAR]  # this year's wage sets next year's base
    declared = np.choose(occupation, [declared_pay(people, rows, base_terms(own)) for own in terms])
    age, log_age_pay = model.year - people.birth_month[rows] // 12, model.resolved.tables.log_age_pay
    declared *= np.exp(np.diff(log_age_pay))[age]
    service = people.paid_months[rows] + people.deemed_months[rows]
    # Those with no record still need a rank in pay, which sets their mortality.
    index = np.where(service > 0, people.index_sum[rows] / np.maximum(service, 1), np.exp(people.permanent_pay[rows]))
    pension = np.where(retired, people.pension[rows], np.nan)
    account = np.minimum(people.account_award[rows], pension)  # the account pays no rises
    transitional = np.minimum(pension * people.transitional_share[rows], pension - account)
    frame = {
        "id": model.membership.shown_ids(ids),
        "sex": GROUP_SEX[ids % 10],
        "birth_month": people.birth_month[rows],
        "occupation": occupation,
        "retired": retired,
        "contribution_years": service / 12,
        "deemed_years": people.deemed_months[rows] / 12,
        "average_index": np.minimum(index, _HIGHEST_INDEX),
        "account_balance": people.account[rows],
        "monthly_wage": declared * ~retired,
        "paying": ~retired & (people.paying[rows] != NOT_PAYING),
        "monthly_pension": np.nan_to_num(pension),
        "weight": people.weight[rows],
        "retirement_month": np.where(retired, people.retirement_month[rows], ABSENT),
        "basic_pension": pension - account - transitional,
        "account_pension": account,
        "transitional_pension": transitional,
        "cohort": people.cohort[rows],
        "annuity_balance": people.annuity_balance[rows],
    }
    return members_table(pd.DataFrame(frame))
