"""One member as a Mesa agent."""

from typing import TYPE_CHECKING, Any

import mesa

from microsim.errors import InputError
from microsim.law.retirement import flexible_window, statutory_month
from microsim.people.awards import average_index
from microsim.people.columns import ACTIVE, ID_BASE, NOT_PAYING, PAYING, STATUSES
from microsim.timeline import FIRST_YEAR, format_month, parse_month
from microsim.vocabulary import COHORTS, OCCUPATIONS, SEXES

if TYPE_CHECKING:
    import pandas as pd

    from microsim.model.pension_model import PensionModel


class Worker(mesa.Agent):
    """A view of one person's row: it holds no state of its own, so it can be made and dropped at will.

    Give a subclass a `step()` and pass it as `behaviour`. Mesa then calls it once a year for every member who is
    not yet retired, after the year's pay is drawn and before anything is paid.
    """

    model: "PensionModel"

    def __init__(self, model: "PensionModel", person_id: int) -> None:
        super().__init__(model)
        self.unique_id = person_id
        self._group = person_id % ID_BASE % 10
        self._known_row, self._known_layout = 0, -1
        # Mesa 3.3 keeps a counter for every model that has had an agent, and with it the whole model.
        getattr(mesa.Agent, "_ids", {}).pop(model, None)

    @property
    def _row(self) -> int:
        roster = self.model.roster
        if self._known_layout != roster.layout:
            self._known_row, self._known_layout = roster.row_of(self.unique_id) or 0, roster.layout
        return self._known_row

    def _read(self, column: str) -> Any:
        return getattr(self.model.roster.people, column).item(self._row)

    @property
    def sex(self) -> str:
        return SEXES[self._group // len(OCCUPATIONS)]

    @property
    def occupation(self) -> str:
        return OCCUPATIONS[self._group % len(OCCUPATIONS)]

    @property
    def cohort(self) -> str:
        return COHORTS[self._read("cohort")]

    @property
    def status(self) -> str:
        """active, retired, dead or left."""
        return STATUSES[self._read("status")]

    @property
    def birth_month(self) -> str:
        return format_month(self._read("birth_month"))

    @property
    def age(self) -> int:
        """At this year's birthday."""
        return self.model.year - self._read("birth_month") // 12

    @property
    def weight(self) -> float:
        """The number of persons that this agent stands for."""
        return self._read("weight")

    @property
    def paid_months(self) -> int:
        return self._read("paid_months")

    @property
    def deemed_months(self) -> int:
        return self._read("deemed_months")

    @property
    def contribution_index(self) -> float:
        return float(average_index(self.model.roster.people, self._row))

    @property
    def account_balance(self) -> float:
        return self._read("account")

    @property
    def monthly_pension(self) -> float:
        return self._read("pension")

    @property
    def monthly_wage(self) -> float:
        """The pay behind this year's contributions, before under-declaring and the limits. Setting it lasts a year."""
        return self._read("relative_pay") * self._last_wage()

    @monthly_wage.setter
    def monthly_wage(self, yuan: float) -> None:
        if not 0 <= yuan < 1e12:
            raise InputError(f"agent {self.unique_id}: monthly_wage: {yuan} is not an amount of 0 or more.")
        if yuan != self.monthly_wage:
            self.model.roster.people.relative_pay[self._row] = yuan / self._last_wage()

    @property
    def paying(self) -> bool:
        """Whether the member pays this year. A change lasts until the spell ends by chance."""
        return self._read("paying") != NOT_PAYING and self._read("status") == ACTIVE

    @paying.setter
    def paying(self, pays: bool) -> None:
        if bool(pays) != self.paying:
            self.model.roster.people.paying[self._row] = PAYING if pays else NOT_PAYING

    @property
    def retirement_month(self) -> str:
        """Planned, or past. An early plan still waits for the minimum period."""
        return format_month(self._read("retirement_month"))

    @retirement_month.setter
    def retirement_month(self, text: str) -> None:
        month, (earliest, latest) = parse_month(text), self._window()
        if month == self._read("retirement_month"):
            return
        if self._read("status") != ACTIVE or not earliest <= month <= latest:
            raise InputError(
                f"agent {self.unique_id}: retirement_month: {text} is not open to this {self.status} member; "
                f"the law allows those at work {format_month(earliest)} to {format_month(latest)}."
            )
        # An entrant has missed this year's review of the minimum period.
        first_open_year = self.model.year + (not self.model.behaviour.stepping_members)
        self.model.roster.people.retirement_month[self._row] = max(month, 12 * first_open_year)

    @property
    def statutory_retirement_month(self) -> str:
        return format_month(statutory_month(self._read("birth_month"), self.model.behaviour.age_rules[self._group]))

    @property
    def earliest_retirement_month(self) -> str:
        return format_month(self._window()[0])

    @property
    def latest_retirement_month(self) -> str:
        return format_month(self._window()[1])

    def history(self) -> "pd.DataFrame":
        """Wages, contributions and pensions year by year. Nobody's past is stored, so this replays the run."""
        from microsim.model.life import replay_life

        return replay_life(self.model, self.unique_id)

    def _window(self) -> tuple[int, int]:
        birth_month, ages = self._read("birth_month"), self.model.behaviour.age_rules[self._group]
        earliest, latest = flexible_window(birth_month, statutory_month(birth_month, ages), ages)
        return int(earliest), int(latest)

    def _last_wage(self) -> float:
        return self.model.setting.terms["last_wage"].item(self.model.year - FIRST_YEAR, 0)
