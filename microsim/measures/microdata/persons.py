"""One row for each life."""

from typing import Any

import numpy as np
import pandas as pd

from microsim.engine.columns import AWARDED, JOINED_RETIRED, NO_AWARD, STATUSES, is_living
from microsim.files.reader.dates import ABSENT, month_texts
from microsim.measures.distribution.awards import first_pension, last_pay
from microsim.measures.distribution.cells import LABELS
from microsim.measures.distribution.lifetimes import (
    first_simulated_month,
    has_full_record,
    outlived_account,
    years_in_retirement,
)
from microsim.measures.distribution.quintiles import PayRanks
from microsim.measures.distribution.returns import rate_and_duration
from microsim.measures.distribution.run_off import finish_lives
from microsim.measures.distribution.table import labelled
from microsim.measures.fund.flows import ratio
from microsim.measures.microdata.residents import present_residents_pension
from microsim.model.pension_model import PensionModel
from microsim.support.groups import GROUP_OCCUPATION, GROUP_SEX, ID_BASE
from microsim.support.timeline import FIRST_YEAR
from microsim.support.vocabulary import Integers

_RATES = ("low", "middle", "high")


def lifetime_frame(model: PensionModel) -> pd.DataFrame:
    """Money is in base-year prices; present values are at the base year. Call it last: it runs the old lives off.

    Ids are the model's own. Lives that are not `complete` stop at the last year.
    """
    born_by, roster = finish_lives(model), model.roster
    people, rows = roster.people, roster.rows()
    ids, birth_year = roster.ids(rows), people.birth_month[rows] // 12
    group = ids % 10
    codes = {
        "sex": GROUP_SEX[group],
        "occupation": GROUP_OCCUPATION[group],
        "cohort": people.cohort[rows],
        "quintile": PayRanks(roster).quintiles()[rows],
        "birth_decade": birth_year // 10,
    }
    prices = model.resolved.economy.price_level[_award_year_index(model, rows)]
    return pd.DataFrame(
        {
            "id": ids,
            "weight": people.weight[rows],
            **{name: pd.Categorical.from_codes(code, LABELS[name], validate=False) for name, code in codes.items()},
            "first_pension": np.where(people.award[rows] == AWARDED, 12 * first_pension(people, rows) / prices, np.nan),
            "present_contributions": people.paid_in_low[rows].astype(float),
            "present_benefits": people.paid_out_low[rows].astype(float),
            "complete": birth_year <= born_by,
            "full_record": has_full_record(people, rows, first_simulated_month(model)),
        },
        copy=False,
    )


def persons_table(model: PensionModel) -> pd.DataFrame:
    """The export: `lifetime_frame` with users' ids, dates and each life's own measures."""
    lives, people, rows = lifetime_frame(model), model.roster.people, model.roster.rows()
    award, ended = people.award[rows], ~is_living(people.status[rows])
    awarded, whole = award == AWARDED, (lives.complete & lives.full_record).to_numpy()
    last_wage = model.resolved.terms["last_wage"][_award_year_index(model, rows), 0]
    pay = np.where(awarded, last_pay(people, rows, last_wage), 0)
    paid_out, paid_in = (
        np.array([getattr(people, f"paid_{way}_{rate}")[rows] for rate in _RATES], float).T for way in ("out", "in")
    )
    gains = ratio(paid_out, paid_in * whole[:, None])
    retired_for_life = awarded & lives.complete.to_numpy()
    last_at_work = np.where(
        award != NO_AWARD, people.retirement_month[rows], np.where(ended, people.exit_month[rows], 12 * model.year + 11)
    )

    def months(column: Any, known: Any = True) -> Any:
        return month_texts(np.where(known, column[rows], ABSENT).astype(np.int64))

    return lives.assign(
        id=model.membership.shown_ids(lives.id.to_numpy()),
        **{name: labelled(LABELS[name], lives[name].cat.codes.to_numpy()) for name in LABELS if name in lives},
    ).assign(
        quintile=lives.quintile.cat.codes.astype(np.int64) + 1,
        status=labelled(STATUSES, people.status[rows]),
        joined_retired=award == JOINED_RETIRED,
        birth=months(people.birth_month),
        entry=months(people.entry_month),
        retirement=months(people.retirement_month, award != NO_AWARD),
        exit=months(people.exit_month, ended),
        paid_years=people.paid_months[rows] / 12,
        deemed_years=people.deemed_months[rows] / 12,
        replacement_rate=ratio(first_pension(people, rows), pay),
        annuity_replacement_rate=ratio(people.annuity_award[rows], pay),
        years_in_retirement=np.where(retired_for_life, years_in_retirement(people, rows), np.nan),
        outlived_account=np.where(
            retired_for_life & (people.account_award[rows] > 0), outlived_account(people, rows), np.nan
        ),
        benefits_over_contributions=gains[:, 0],
        internal_rate_of_return=rate_and_duration(gains, model.resolved.scenario.economy.lifetime_discount_rate)[0],
        life_id=people.draw_number[rows].astype(np.int64) * ID_BASE + lives.id.to_numpy() % ID_BASE,
        working_years=np.maximum(last_at_work + 1 - people.entry_month[rows], 0) / 12,
        present_residents_pension=present_residents_pension(model, rows, lives.sex.cat.codes.to_numpy()),
    )


def _award_year_index(model: PensionModel, rows: Integers) -> Integers:
    people = model.roster.people
    return np.where(people.award[rows] == AWARDED, people.retirement_month[rows] // 12 - FIRST_YEAR, 0).clip(0)
