"""The employee scheme as the model sees it."""

from collections.abc import Mapping

import numpy as np

from microsim.engine.blocks import BIRTH_YEARS
from microsim.engine.population import Population
from microsim.schemes.employee import (
    arrears,
    awards,
    choosing,
    contributing,
    counting,
    entry,
    exits,
    pensions,
    retiring,
)
from microsim.schemes.employee.columns import Lifetime, Records
from microsim.schemes.employee.indexation import yearly_rises
from microsim.schemes.employee.resolving import employee_terms
from microsim.schemes.employee.responses import Prospects
from microsim.schemes.employee.state import BY_SEX, TOTALS, Practice, opening_state
from microsim.schemes.employee.terms import Terms
from microsim.schemes.scheme import Scheme, World
from microsim.support.groups import ENTERPRISE_FUND, FEMALE, GROUP_SEX, sum_by_fund
from microsim.support.jit.stages import Stage
from microsim.support.timeline import FIRST_YEAR
from microsim.support.vocabulary import MAX_AGE, Floats, Integers


class EmployeeScheme(Scheme):
    name, TOTALS = "employee", TOTALS
    terms: Terms

    def __init__(self, population: Population, terms: Terms, earlier: Mapping[str, Scheme], lifetimes: bool) -> None:
        super().__init__(population, terms, earlier, lifetimes)
        population.add_columns(Records, leave_out=["annuity_balance"])
        if lifetimes:
            population.add_columns(Lifetime)
        self.state = opening_state(self.totals)
        self.last_totals = np.zeros(0, TOTALS)  # by fund; the next increase is worked out from them
        self.award_scale = 1.0  # what automatic balancing has left of new basic and transitional pensions
        self.held_rises: np.ndarray | None = None  # another run's increases, to use in place of this run's own

    @staticmethod
    def resolve_terms(world: World) -> tuple[Terms, list[str]]:
        return employee_terms(world), []

    @property
    def records(self) -> Records:
        return self.population.view(Records)

    def rows_with_status(self, *statuses: int) -> Integers:
        """Return the rows in no particular order."""
        return self.population.rows_where(np.logical_or.reduce([self.records.status == each for each in statuses]))

    def birth_years_with_members(self, year: int) -> np.ndarray:
        """Tell, for each of `BIRTH_YEARS`, whether it has members who are at most `MAX_AGE` years old in that year."""
        return (self.state.actives + self.state.pensioners).any(axis=1) & (year - MAX_AGE <= BIRTH_YEARS)

    def begin_year(self, year: int, lapse_chance: Floats | float) -> None:
        """Raise pensions, and draw who leaves, stops paying or starts again. `lapse_chance` is by [sex, age]."""
        at, rises = year - FIRST_YEAR, self.state.rises
        if self.held_rises is not None and self.held_rises["award_scale"][at, 0]:  # 0 if that run ended earlier
            rises[at] = self.held_rises[at]
        else:
            rises[at] = yearly_rises(self.terms.laws[0, at], self.last_totals, self.award_scale)
        self.award_scale = float(rises["award_scale"][at, 0])
        self.state.lapse_chance[:] = lapse_chance
        self.queue(pensions.raise_pensions, exits.note_deaths_and_lapses, contributing.draw_spells)

    def queue(self, *stages: Stage) -> None:
        self.population.queue(*stages, bundles=(self.terms, self.state))

    def choose_retirements(self, prospects: Prospects) -> None:
        self.population.queue(choosing.choose_retirements, bundles=(self.terms, self.state, prospects))

    def review_retirements(self) -> None:
        self.queue(retiring.review_retirements)

    def apply_practice(self, practice: Practice) -> None:
        """Decide on those who are short of the minimum period, and let some members leave a province."""
        self.state.practice[ENTERPRISE_FUND] = practice
        self.queue(retiring.decide_short_members, exits.draw_departures)

    def enrol(self) -> None:
        self.queue(entry.enrol)

    def collect(self) -> None:
        self.queue(contributing.collect_by_user_rule, contributing.collect_contributions, arrears.collect_arrears)

    def award(self) -> None:
        self.queue(awards.award_pensions)

    def pay(self) -> None:
        self.queue(pensions.pay_pensions)

    def close_year(self) -> None:
        self.queue(exits.settle_exits, counting.count_heads, counting.count_money)

    def heads_at_year_end(self) -> tuple[Floats, Floats]:
        """Return the workers and the retirees by fund that the year will end with, if nothing else is decided in it."""
        self.queue(counting.count_heads)
        self.population.finish_queue()
        return sum_by_fund(self.totals["workers"].sum(axis=0)), sum_by_fund(self.totals["retirees"].sum(axis=0))

    def adopt_records(self, retirees: Integers) -> None:
        """Take on records whose columns were filled from a file. `retirees` counts the pensioners in each block."""
        self.state.pensioners[:], self.state.actives[:] = retirees, self.population.layout.size - retirees
        self.state.has_accounts[:] = True
        self.queue(retiring.draw_missing_plans)

    def draw_plans_again(self) -> None:
        self.queue(retiring.draw_plans_again)

    def take_totals(self) -> Floats:
        by_group = super().take_totals()
        self.last_totals = sum_by_fund(by_group).view(TOTALS)[:, 0]
        return by_group

    def table(self) -> dict[str, Floats]:
        """Add the women's part of each total in `BY_SEX`."""
        of_women = np.array(self.history) * (GROUP_SEX == FEMALE)[:, None]
        by_name = of_women.view(TOTALS)[..., 0]
        return super().table() | {f"female_{name}": sum_by_fund(by_name[name].T) for name in BY_SEX}

    def take_over(self, earlier: "EmployeeScheme") -> None:
        super().take_over(earlier)
        self.last_totals, self.award_scale = earlier.last_totals, earlier.award_scale
        for own, theirs in zip(self.state, earlier.state, strict=True):
            own[:] = theirs
