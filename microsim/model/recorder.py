"""Each person's flows in each year, noted between the stages as the model runs."""

from collections import defaultdict
from typing import Annotated, Any

import numpy as np
import pandas as pd

from microsim.engine import stages
from microsim.engine.arrears import contribution_arrears, pension_months_owed
from microsim.engine.columns import ACTIVE, AWARDED, DEAD, LEFT, RETIRED, STATUSES, Amounts, Listed, People
from microsim.engine.contributing import base_terms, extra_by_own_rule, own_base, working_months
from microsim.engine.mortality import exit_payments
from microsim.engine.pensions import pension_months
from microsim.engine.records import career_at_retirement
from microsim.engine.roster import Roster
from microsim.engine.terms import Tables
from microsim.law.employee.award import Career
from microsim.model.resolved import ResolvedScenario
from microsim.support.groups import GROUP_OCCUPATION, OCCUPATION_COUNT
from microsim.support.jit import kernel
from microsim.support.timeline import FIRST_YEAR
from microsim.support.vocabulary import Integers

LIFE_COLUMNS = (
    *("year", "age", "status", "monthly_wage", "monthly_base", "months_paid", "contributions", "monthly_pension"),
    *("pension_paid", "account_balance", "annuity_balance"),
)


class Recorder:
    """Of everyone, or of one person. For that one it also keeps what the award was worked out from."""

    def __init__(self, roster: Roster, resolved: ResolvedScenario, person_id: int | None = None) -> None:
        self._roster, self._resolved, self._person_id = roster, resolved, person_id
        self._columns: dict[str, list[Any]] = defaultdict(list)
        self._sizes_before_entry, self._rows = roster.blocks.size.copy(), np.zeros(0, np.int64)
        self.career: Career | None = None
        self.bought_months = 0

    def before(self, stage: int, year: int) -> None:
        if stage == stages.COLLECT_CONTRIBUTIONS:
            self._rows = self._living() if year <= self._resolved.scenario.run.until else self._rows[:0]
            if len(self._rows):
                self._note_work(year)
            self._sizes_before_entry = self._roster.blocks.size.copy()
        elif stage == stages.AWARD_PENSIONS and len(self._rows):
            self._service_before = self._roster.people.paid_months[self._rows]

    def after(self, stage: int, year: int) -> None:
        if stage == stages.AWARD_PENSIONS and len(self._rows):
            self._note_awards(year)
        elif stage == stages.SETTLE_EXITS and len(self._rows):
            self._note_year_end(year)

    def table(self) -> pd.DataFrame:
        """In order of year. It can be taken once. The balances of those who have gone are those at exit."""
        columns = {name: np.concatenate(self._columns.pop(name)) for name in list(self._columns)}
        return pd.DataFrame(columns, copy=False)

    def life(self) -> pd.DataFrame:
        table = self.table().reindex(columns=LIFE_COLUMNS)
        return table.assign(status=[STATUSES[status] for status in table["status"]])

    def _living(self) -> Integers:
        roster = self._roster
        if self._person_id is None:
            rows = roster.rows()
        else:
            row = roster.row_of(self._person_id)
            rows = np.array([] if row is None else [row], np.int64)
        return rows[np.isin(roster.people.status[rows], (ACTIVE, RETIRED))] if len(rows) else rows

    def _note(self, **columns: Any) -> None:
        for name, values in columns.items():
            self._columns[name].append(values)

    def _note_work(self, year: int) -> None:
        roster, rows, terms = self._roster, self._rows, self._resolved.terms[year - FIRST_YEAR]
        people, ids = roster.people, roster.ids(rows)
        self._groups = ids % 10
        months, base, self._paid_in = work = np.zeros((3, len(rows)))
        _work(people, self._resolved.tables, year, rows, self._groups, work)
        self._working = working = people.status[rows] == ACTIVE
        joined_retired = ~working & np.isin(rows, roster.rows(skipped=self._sizes_before_entry))
        own = terms[GROUP_OCCUPATION][["joining_price_months", "last_wage"]]
        self._paid_in += own["joining_price_months"][self._groups] * people.pension[rows] * joined_retired
        self._note(
            id=ids,
            year=np.full(len(rows), year),
            age=year - people.birth_month[rows].astype(np.int64) // 12,
            weight=people.weight[rows],
            monthly_wage=people.relative_pay[rows] * own["last_wage"][self._groups] * working,
            monthly_base=base,
            months_paid=months.astype(np.int64),
        )

    def _note_awards(self, year: int) -> None:
        people, rows, terms = self._roster.people, self._rows, self._resolved.terms[year - FIRST_YEAR]
        bought_months = people.paid_months[rows] - self._service_before
        price = (terms["base_floor"] * terms["buy_in_rate"])[GROUP_OCCUPATION][self._groups]
        self._note(contributions=self._paid_in + bought_months * price, monthly_pension=people.pension[rows])
        if self._person_id is not None and self._working[0] and people.award[rows[0]] == AWARDED:
            with np.errstate(over="ignore"):  # a draw's hash wraps around by design
                self.career = career_at_retirement(people, self._resolved.tables, rows[0], self._groups[0])
            self.bought_months = int(bought_months[0])
        self._pension_months = np.zeros(len(rows))
        _pension_months(people, self._resolved.tables, year, rows, self._groups, self._pension_months)

    def _note_year_end(self, year: int) -> None:
        people, rows, paid = self._roster.people, self._rows, np.zeros(len(self._rows))
        _exit_payments(people, self._resolved.tables, year, rows, self._groups, paid)
        self._note(
            pension_paid=people.pension[rows] * self._pension_months,
            exit_payment=paid,
            account_balance=people.account[rows],
            status=people.status[rows],
        )
        if self._person_id is not None:
            self._note(annuity_balance=people.annuity_balance[rows])


@kernel
def _work(
    people: People, tables: Tables, year: int, rows: Listed, groups: Listed, work: Annotated[Any, np.float64, 2]
) -> None:
    """Months paid, the base and the contributions."""
    for at, row in enumerate(rows):
        terms = tables.terms[year - FIRST_YEAR, groups[at] % OCCUPATION_COUNT]
        work[0, at] = months = working_months(people, row, 12 * year, terms.accounts_from)[1]
        work[1, at] = base = own_base(people, row, base_terms(terms)) if months else 0.0
        extra = extra_by_own_rule(people, terms, row, groups[at], year, base) if months else 0.0
        work[2, at] = (terms.contribution_rate * base + extra) * months + contribution_arrears(people, row, terms)


@kernel
def _pension_months(people: People, tables: Tables, year: int, rows: Listed, groups: Listed, months: Amounts) -> None:
    for at, row in enumerate(rows):
        terms = tables.terms[year - FIRST_YEAR, groups[at] % OCCUPATION_COUNT]
        months[at] = pension_months(people, row, 12 * year) + pension_months_owed(people, row, terms)


@kernel
def _exit_payments(people: People, tables: Tables, year: int, rows: Listed, groups: Listed, paid: Amounts) -> None:
    for at, row in enumerate(rows):
        if people.status[row] == DEAD or people.status[row] == LEFT:
            grants, from_account = exit_payments(
                people, tables.terms[year - FIRST_YEAR, groups[at] % OCCUPATION_COUNT], row
            )
            paid[at] = grants + from_account
