"""Recording members' histories: their wages, contributions and pensions, year by year."""

from collections import defaultdict
from typing import TYPE_CHECKING, Any

import numpy as np
import pandas as pd

from microsim.schemes.employee.columns import STATUSES, Trace, is_member
from microsim.schemes.employee.scheme import EmployeeScheme
from microsim.support.errors import InputError
from microsim.support.vocabulary import Integers

if TYPE_CHECKING:
    from microsim.model.pension_model import PensionModel

LIFE_COLUMNS = (
    *("year", "age", "status", "monthly_wage", "monthly_base", "months_paid", "contributions", "monthly_pension"),
    *("pension_paid", "account_balance", "annuity_balance"),
)
# The columns of the table of histories, and the population's columns that they come from.
_SOURCES = {
    "monthly_wage": "year_wage",
    "monthly_base": "year_base",
    "months_paid": "year_months_paid",
    "contributions": "year_contributions",
    "monthly_pension": "pension",
    "pension_paid": "year_pension_paid",
    "exit_payment": "year_exit_payment",
    "account_balance": "account",
    "status": "status",
}


class Recorder:
    """Records everyone, or one person. The kernels note each payment as they make it, and this collects the notes."""

    def __init__(self, employee: EmployeeScheme, person_id: int | None = None) -> None:
        employee.population.add_columns(Trace)
        self._employee, self._person_id = employee, person_id
        self._columns: dict[str, list[Any]] = defaultdict(list)

    def record(self, year: int) -> None:
        population, rows = self._employee.population, self._members_during(year)
        if not len(rows):
            return
        age = year - population.lives.birth_month[rows].astype(np.int64) // 12
        table = {
            "id": population.ids(rows),
            "year": np.full(len(rows), year),
            "age": age,
            "weight": population.weights(rows),
        }
        table |= {name: population.values(column, rows) for name, column in _SOURCES.items()}
        if self._person_id is not None:
            table["annuity_balance"] = population.values("annuity_balance", rows)
        for name, values in table.items():
            self._columns[name].append(values)
        for name in Trace._fields:
            if name.startswith("year_"):
                population.columns[name][rows] = 0

    def table(self) -> pd.DataFrame:
        """Hand over the histories, in order of year. In the year of an exit, the balance is the one paid out."""
        columns = {name: np.concatenate(self._columns.pop(name)) for name in list(self._columns)}
        return pd.DataFrame(columns, copy=False)

    def life(self) -> pd.DataFrame:
        table = self.table().reindex(columns=LIFE_COLUMNS)
        return table.assign(status=[STATUSES[status] for status in table["status"]])

    def _members_during(self, year: int) -> Integers:
        population, records = self._employee.population, self._employee.records
        if self._person_id is None:
            rows = population.rows()
        else:
            row = population.row_of(self._person_id)
            rows = np.array([] if row is None else [row], np.int64)
        return rows[is_member(records.status[rows]) | (records.trace.year_of_exit[rows] == year)]


def replayed_life(model: "PensionModel", again: "PensionModel", person_id: int) -> pd.DataFrame:
    """Take a new model of the same scenario to the same year, repeating what was done to members between steps."""
    again.recorder = recorder = Recorder(again.employee, person_id)
    while again.year < model.year:
        again.behaviour.repeat(model.behaviour)
        again.step()
    again.behaviour.repeat(model.behaviour)
    row, row_again = model.population.row_of(person_id), again.population.row_of(person_id)
    columns, columns_again = model.population.columns, again.population.columns
    is_same = row_again is not None and all(own[row] == columns_again[name][row_again] for name, own in columns.items())
    again.release()
    if not is_same:
        raise InputError(
            f"agent {person_id}: history() cannot replay this run: its steps rest on more than the scenario, "
            "self.random and what was set on workers. Collect what you need as it runs."
        )
    return recorder.life()
