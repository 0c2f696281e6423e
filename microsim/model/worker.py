"""One member as a Mesa agent."""

import difflib
import warnings
from functools import cache
from typing import TYPE_CHECKING, Any

import mesa

from microsim.engine.lives import survival, weight_of
from microsim.law.employee.in_payment import pension_path
from microsim.law.employee.retirement import flexible_window, statutory_month
from microsim.schemes.employee.career import average_index, person_in
from microsim.schemes.employee.choosing import pension_on_retiring
from microsim.schemes.employee.columns import ACTIVE, NOT_PAYING, PAYING, RETIRED, STATUSES, is_member
from microsim.schemes.employee.rule_faults import check_rules
from microsim.support.errors import InputError
from microsim.support.groups import GROUP_OCCUPATION, GROUP_SEX, OCCUPATIONS, SEXES, group_in_id
from microsim.support.timeline import FIRST_YEAR, format_month, parse_month
from microsim.support.vocabulary import COHORTS

if TYPE_CHECKING:
    import pandas as pd

    from microsim.model.pension_model import PensionModel

_SLIP_LIKENESS = 0.9  # "payng" is then a slip for "paying", and "was_paying" is not
_MISTAKEN_FOR = {
    **dict.fromkeys(("wage", "salary", "pay"), "monthly_wage"),
    **dict.fromkeys(("pension", "benefit"), "monthly_pension"),
    **dict.fromkeys(("is_paying", "pays", "contributing"), "paying"),
    **dict.fromkeys(("retirement_age", "retirement_year", "retired"), "retirement_month"),
}


class Worker(mesa.Agent):
    """A view of one person's row: it holds no state of its own, so it can be made and dropped at will.

    Give a subclass a `step()` and pass it as `behaviour`. Mesa then calls it once a year for every member who is
    not yet retired, after the year's pay is drawn and before anything is paid. With `steps_retirees = True` it is
    called for retirees too, after the year's rise.
    """

    model: "PensionModel"
    steps_retirees = False

    def __init__(self, model: "PensionModel", person_id: int) -> None:
        if model.population.row_of(person_id) is None:
            raise InputError(
                f"Worker: the run has no member {person_id}. Members join by the scenario, or by its file."
            )
        super().__init__(model)
        self.unique_id = person_id
        self._group = group_in_id(person_id)
        self._known_row, self._known_moves = 0, -1
        # Mesa 3.3 keeps a counter for every model that has had an agent, and with it the whole model.
        getattr(mesa.Agent, "_ids", {}).pop(model, None)

    def __setattr__(self, name: str, value: Any) -> None:
        if near := _misspelt(type(self), name):  # type: ignore[arg-type]
            raise InputError(
                f"{type(self).__name__}.{name}: did you mean {near}? To keep a value of your own under this name, "
                f"declare it in the class: {name} = None."
            )
        object.__setattr__(self, name, value)

    def remove(self) -> None:
        """Make the member leave the scheme as of last December. The account is paid out with this year's exits."""
        if is_member(self._read("status")):
            self._write("exit_month", 12 * self._first_open_year() - 1)
            self._write("leaving", True)
        super().remove()

    @property
    def _row(self) -> int:
        population = self.model.population
        if self._known_moves != population.moves:
            self._known_row, self._known_moves = population.row_of(self.unique_id) or 0, population.moves
        return self._known_row

    def _read(self, column: str) -> Any:
        return self.model.population.columns[column].item(self._row)

    def _write(self, column: str, value: float) -> None:
        self.model.behaviour.write(self.unique_id, self._row, column, value)

    def _first_open_year(self) -> int:
        """Return the first year whose payments are still to come."""
        return self.model.year if self.model.behaviour.in_year else self.model.year + 1

    @property
    def sex(self) -> str:
        return SEXES[GROUP_SEX[self._group]]

    @property
    def occupation(self) -> str:
        return OCCUPATIONS[GROUP_OCCUPATION[self._group]]

    @property
    def cohort(self) -> str:
        return COHORTS[self._read("cohort")]

    @property
    def status(self) -> str:
        """One of "active", "retired", "dead" and "left"."""
        return STATUSES[self._read("status")]

    @property
    def birth_month(self) -> str:
        return format_month(self._read("birth_month"))

    @property
    def age(self) -> int:
        """The age at this year's birthday."""
        return self.model.year - self._read("birth_month") // 12

    @property
    def weight(self) -> float:
        """The number of persons that this agent stands for."""
        return float(weight_of(self.model.population.lives, self._row))

    @property
    def paid_months(self) -> int:
        return self._read("paid_months")

    @property
    def deemed_months(self) -> int:
        return self._read("deemed_months")

    @property
    def contribution_index(self) -> float:
        return float(average_index(self.model.employee.records, self._row))

    @property
    def account_balance(self) -> float:
        return self._read("account")

    @property
    def monthly_pension(self) -> float:
        """The pension in payment. A change is permanent, and later increases build on it."""
        return self._read("pension")

    @monthly_pension.setter
    def monthly_pension(self, yuan: float) -> None:
        if yuan != self.monthly_pension:
            self._check_amount("monthly_pension", yuan)
            if self._read("status") != RETIRED:
                raise InputError(f"agent {self.unique_id}: monthly_pension: this {self.status} member draws none.")
            self._write("pension", yuan)

    @property
    def monthly_wage(self) -> float:
        """The pay behind this year's contributions, before under-declaring and the limits. A change lasts a year."""
        return self._read("relative_pay") * self._last_wage()

    @monthly_wage.setter
    def monthly_wage(self, yuan: float) -> None:
        self._check_amount("monthly_wage", yuan)
        if yuan != self.monthly_wage:
            self._write("relative_pay", yuan / self._last_wage())

    @property
    def paying(self) -> bool:
        """Whether the member pays this year. A change lasts until the spell ends by chance."""
        return self._read("paying") != NOT_PAYING and self._read("status") == ACTIVE

    @paying.setter
    def paying(self, pays: bool) -> None:
        if bool(pays) != self.paying:
            self._write("paying", PAYING if pays else NOT_PAYING)

    @property
    def retirement_month(self) -> str:
        """The planned or past month of retirement. An early plan still has to wait for the minimum period."""
        return format_month(self._read("retirement_month"))

    @retirement_month.setter
    def retirement_month(self, text: str) -> None:
        month, (earliest, latest) = self._month(text), self._window()
        if month == self._read("retirement_month"):
            return
        if self._read("status") != ACTIVE or not earliest <= month <= latest:
            raise InputError(
                f"agent {self.unique_id}: retirement_month: {text} is not open to this {self.status} member; "
                f"the law allows those at work {format_month(earliest)} to {format_month(latest)}."
            )
        # An entrant has missed this year's review of the minimum period.
        first_open_year = self.model.year if self.model.behaviour.stepping_members else self.model.year + 1
        self._write("retirement_month", max(month, 12 * first_open_year))

    @property
    def statutory_retirement_month(self) -> str:
        return format_month(
            statutory_month(self._read("birth_month"), self.model.behaviour.retirement_ages[self._group])
        )

    @property
    def earliest_retirement_month(self) -> str:
        return format_month(self._window()[0])

    @property
    def latest_retirement_month(self) -> str:
        return format_month(self._window()[1])

    def history(self) -> "pd.DataFrame":
        """Return wages, contributions and pensions year by year. Nobody's past is stored, so this replays the run."""
        return self.model.replayed_life(self.unique_id)

    def pension_at(self, month: str) -> float:
        """Return the pension in that month, in nominal yuan.

        For a member at work it is the award on retiring then, or 0 if the law would give none. Pay keeps its ratio to
        the average wage, and someone who is paying goes on paying. A retiree's pension gets the average increases.
        """
        when, model, employee = self._month_ahead(month), self.model, self.model.employee
        if self._read("status") == RETIRED:
            laws = employee.terms.laws[GROUP_OCCUPATION[self._group]]
            person = person_in(employee.records, laws[model.year - FIRST_YEAR], self._row, self._group, model.year)
            pension = pension_path(laws, person, self.monthly_pension, when // 12)[-1]
        elif self._read("status") != ACTIVE or when < min(self._window()[0], self._read("retirement_month")):
            return 0.0
        else:
            pension = pension_on_retiring(
                employee.records,
                employee.terms,
                self._row,
                self._group,
                self._first_open_year(),
                when,
                employee.award_scale,
            )
        check_rules(model.resolved.scenario, pension)
        return float(pension)

    def survival_to(self, month: str) -> float:
        """Return the chance of living until that month, for this sex, birth year and rank in pay."""
        when, year, population = self._month_ahead(month), self._first_open_year(), self.model.population
        if not is_member(self._read("status")) and self._read("death_month") < 12 * year:
            return 0.0
        return survival(population.lives, population.tables, self._row, self._group, year, when)

    def _month_ahead(self, text: str) -> int:
        month, first = self._month(text), 12 * self._first_open_year()
        if month < first:
            raise InputError(f"agent {self.unique_id}: {text} is past; give a month from {format_month(first)}.")
        return month

    def _month(self, text: str) -> int:
        try:
            return parse_month(str(text))
        except ValueError as error:
            raise InputError(f"agent {self.unique_id}: {error}.") from None

    def _check_amount(self, name: str, yuan: float) -> None:
        if not 0 <= yuan < 1e12:
            raise InputError(f"agent {self.unique_id}: {name}: {yuan} is not an amount of 0 or more.")

    def _window(self) -> tuple[int, int]:
        birth_month, ages = self._read("birth_month"), self.model.behaviour.retirement_ages[self._group]
        earliest, latest = flexible_window(birth_month, statutory_month(birth_month, ages), ages)
        return int(earliest), int(latest)

    def _last_wage(self) -> float:
        return self.model.employee.terms.laws["last_wage"].item(0, self.model.year - FIRST_YEAR)


@cache
def _misspelt(kind: type, name: str) -> str:
    """Return the settable attribute for which this new name is probably a slip, or an empty string."""
    if hasattr(kind, name) or any(name in getattr(each, "__annotations__", ()) for each in kind.__mro__):
        return ""
    settable = [own for own, each in vars(Worker).items() if isinstance(each, property) and each.fset]
    if name in _MISTAKEN_FOR:  # it may well be a value of the user's own
        warnings.warn(
            f"{kind.__name__}.{name} changes nothing in the model; {_MISTAKEN_FOR[name]} would. If the value is your "
            f"own, declare it in the class: {name} = None.",
            stacklevel=3,
        )
    return next(iter(difflib.get_close_matches(name.lower(), settable, 1, _SLIP_LIKENESS)), "")
