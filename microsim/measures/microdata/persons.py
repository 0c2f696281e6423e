"""Make the `persons` export, which has one row for each life."""

from typing import Any

import numpy as np
import pandas as pd

from microsim.files.reader.dates import ABSENT, month_texts
from microsim.measures.distribution.awards import first_pension
from microsim.measures.distribution.cells import LABELS
from microsim.measures.distribution.lifetimes import (
    first_simulated_month,
    has_full_record,
    outlived_account,
    years_in_retirement,
)
from microsim.measures.distribution.quintiles import PayRanks
from microsim.measures.distribution.returns import rate_and_duration
from microsim.measures.distribution.table import labelled
from microsim.measures.fund.flows import ratio
from microsim.measures.microdata.residents import present_residents_pension
from microsim.model.pension_model import PensionModel
from microsim.schemes.employee.columns import AWARDED, JOINED_RETIRED, NO_AWARD, STATUSES, is_member
from microsim.support.groups import GROUP_OCCUPATION, GROUP_SEX, ID_BASE, group_in_id
from microsim.support.timeline import FIRST_YEAR

_RATES = ("low", "middle", "high")


def persons_table(model: PensionModel) -> pd.DataFrame:
    """Return each life's groups, dates and measures. This calls `PensionModel.finish_lives`.

    Money is in base-year prices, discounted to the base year. Lives that are not `complete` stop at the last year.
    """
    born_by, population = model.finish_lives(), model.population
    records, rows = model.employee.records, population.rows()
    ids, birth_year = population.ids(rows), records.life.birth_month[rows] // 12
    award, ended, group = records.award[rows], ~is_member(records.status[rows]), group_in_id(ids)
    awarded, complete = award == AWARDED, birth_year <= born_by
    full_record = has_full_record(records, rows, first_simulated_month(model))
    award_year_index = np.where(awarded, records.retirement_month[rows] // 12 - FIRST_YEAR, 0).clip(0)
    prices = model.resolved.economy.price_level[award_year_index]
    last_wage = model.employee.terms.laws["last_wage"][0, award_year_index]
    pay = np.where(awarded, records.life.relative_pay[rows] * last_wage, 0)
    paid_out, paid_in = (
        np.array([getattr(records.lifetime, f"paid_{way}_{rate}")[rows] for rate in _RATES], float).T
        for way in ("out", "in")
    )
    gains = ratio(paid_out, paid_in * (complete & full_record)[:, None])
    has_account = awarded & complete & (records.account_award[rows] > 0)
    last_as_member = np.where(ended, records.exit_month[rows], 12 * model.year + 11)
    last_at_work = np.where(award != NO_AWARD, records.retirement_month[rows], last_as_member)

    def months(column: Any, known: Any = True) -> Any:
        return month_texts(np.where(known, column[rows], ABSENT).astype(np.int64))

    columns = {
        "id": model.membership.shown_ids(ids),
        "weight": population.weights(rows),
        "sex": labelled(LABELS["sex"], GROUP_SEX[group]),
        "occupation": labelled(LABELS["occupation"], GROUP_OCCUPATION[group]),
        "cohort": labelled(LABELS["cohort"], records.cohort[rows]),
        "quintile": PayRanks(model.employee).quintiles()[rows].astype(np.int64) + 1,
        "birth_decade": labelled(LABELS["birth_decade"], birth_year // 10),
        "first_pension": np.where(awarded, 12 * first_pension(records, rows) / prices, np.nan),
        "present_contributions": paid_in[:, 0],
        "present_benefits": paid_out[:, 0],
        "complete": complete,
        "full_record": full_record,
        "status": labelled(STATUSES, records.status[rows]),
        "joined_retired": award == JOINED_RETIRED,
        "birth": months(records.life.birth_month),
        "entry": months(records.entry_month),
        "retirement": months(records.retirement_month, award != NO_AWARD),
        "exit": months(records.exit_month, ended),
        "paid_years": records.paid_months[rows] / 12,
        "deemed_years": records.deemed_months[rows] / 12,
        "replacement_rate": ratio(first_pension(records, rows), pay),
        "annuity_replacement_rate": ratio(population.values("annuity_award", rows), pay),
        "years_in_retirement": np.where(awarded & complete, years_in_retirement(records, rows), np.nan),
        "outlived_account": np.where(has_account, outlived_account(records, rows), np.nan),
        "benefits_over_contributions": gains[:, 0],
        "internal_rate_of_return": rate_and_duration(gains, model.resolved.scenario.economy.lifetime_discount_rate)[0],
        "life_id": records.life.draw_number[rows].astype(np.int64) * ID_BASE + ids % ID_BASE,
        "working_years": np.maximum(last_at_work + 1 - records.entry_month[rows], 0) / 12,
        "present_residents_pension": present_residents_pension(model, rows, GROUP_SEX[group]),
    }
    return pd.DataFrame(columns, copy=False)
