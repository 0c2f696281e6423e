"""The Mesa model. One step is one year, and `simulate_year` gives the order of events in it."""

from collections.abc import Mapping
from typing import TYPE_CHECKING, Any

import mesa

from microsim.engine.blocks import BIRTH_YEARS
from microsim.engine.lives import draw_entrants, draw_vitality
from microsim.engine.population import Population
from microsim.model.actual_past import reference_scenario
from microsim.model.behaviour import Behaviour
from microsim.model.membership.base import Membership
from microsim.model.membership.sources import resolve_with_members
from microsim.model.memory import check_memory
from microsim.model.mesa_base import YearlyModel, chosen_seed
from microsim.model.recorder import Recorder, replayed_life
from microsim.model.resolved import SCHEMES, ResolvedScenario, resolve
from microsim.model.worker import Worker
from microsim.scenario.loading import ScenarioSource, load_scenario, with_run_options
from microsim.scenario.schema import DEFAULT_AGENTS
from microsim.schemes.employee.columns import ACTIVE, RETIRED
from microsim.schemes.employee.rule_faults import check_year
from microsim.schemes.employee.scheme import EmployeeScheme
from microsim.support.errors import InputError
from microsim.support.groups import FUNDS
from microsim.support.runtime.threads import thread_count
from microsim.support.timeline import FIRST_YEAR
from microsim.support.vocabulary import Floats

if TYPE_CHECKING:
    import pandas as pd
    from mesa.agent import AgentSet

_COLLECTED = ("workers", "contributors", "retirees", "payroll", "contributions", "monthly_pensions", "account_reserve")
_SETTLED_AGE = 70  # by this age a birth year has had all its entrants and awards


class PensionModel(YearlyModel, mesa.Model):
    """The simulated people and their pension schemes, from the opening year to the scenario's last.

    Public: `year`, `running`, `step()`, `run_to()`, `workers()`, `datacollector` and what Mesa itself provides.
    """

    def __init__(
        self,
        scenario: ScenarioSource = "baseline",
        *,
        behaviour: type[Worker] | None = None,
        threads: int | None = None,
        changes: Mapping[str, Any] | None = None,
        rng: Any = None,
        seed: Any = None,
        lifetimes: bool = True,
    ) -> None:
        """`changes` are to the scenario's dotted keys, and `rng` or `seed` replaces its seed.

        With `lifetimes=False` nobody's lifetime flows are kept, which is quicker if only the fund's totals are wanted.
        """
        loaded = load_scenario(scenario, changes)
        if (own_seed := chosen_seed(loaded.run.seed, rng, seed)) != loaded.run.seed:
            loaded = with_run_options(loaded, seed=own_seed)
        check_memory(loaded)
        threads = thread_count(threads, loaded.run.agents or DEFAULT_AGENTS)
        self.reference_totals: dict[str, Floats] | None = None
        if reference := reference_scenario(loaded, always=behaviour is not None):
            # Aligning this run to the official counts would undo what it changes, so it takes the actual entrants.
            past = PensionModel(reference, threads=threads, seed=own_seed, lifetimes=False)
            past.run_to(loaded.run.base_year)
            resolved, self.reference_totals = resolve(loaded), past.totals
            membership = past.membership.continued(resolved)
            past.release()
        else:
            membership, resolved = resolve_with_members(loaded)
        population = Population(
            membership.life_tables(resolved),
            resolved.opening_year,
            membership.capacity(),
            membership.weight,
            threads,
            membership.equal_weights,
        )
        lifetimes = lifetimes or bool(loaded.rules.sha256)  # they show for whom a user's rule has failed
        self._assemble(resolved, membership, population, resolved.opening_year, behaviour, lifetimes)
        membership.load_records(self.employee)
        self._admit(membership)
        self._in_each_scheme("close_year")
        self._record_year()

    def step(self) -> None:
        self.check_running()
        self.year += 1
        self.running = self.year < self.resolved.scenario.run.until
        self.simulate_year(self.membership)
        self._record_year()

    def simulate_year(self, membership: Membership) -> None:
        """Most of these calls only queue stages. The queue runs whenever Python reads anyone's row, and at the end."""
        employee, behaviour, year = self.employee, self.behaviour, self.year
        # Life goes on, pensions rise, and members start or stop paying.
        behaviour.begin_year()
        self.population.begin_year(year)
        employee.begin_year(year, membership.lapse_chance(year))
        # Members decide when to retire, and the law decides who may.
        if employee.terms.assumed["choosing_share"][0, year - FIRST_YEAR]:
            employee.choose_retirements(self.resolved.prospects)
        behaviour.step_members()
        employee.review_retirements()
        employee.apply_practice(membership.practice(year, employee))
        # New members join.
        self._admit(membership)
        behaviour.step_entrants()
        # The money moves.
        self._in_each_scheme("collect", "award", "pay", "close_year")
        self.population.finish_queue()
        behaviour.end_year()

    def run_to(self, year: int) -> None:
        """Step to the end of that year, or to the end of the run if that comes first."""
        self.check_whole()
        while self.running and self.year < year:
            self.step()

    def workers(self) -> "AgentSet":
        """Return the living members, at work or retired. Their objects are made now, unless they exist already."""
        return self.behaviour.agents_in(self.employee.rows_with_status(ACTIVE, RETIRED))

    @property
    def agents(self) -> "AgentSet":
        self.behaviour.make_all()
        return super().agents

    @property
    def agents_by_type(self) -> dict:
        self.behaviour.make_all()
        return super().agents_by_type

    @property
    def agent_types(self) -> list[type]:
        return list(self.agents_by_type)

    def remove_all_agents(self) -> None:
        self.behaviour.make_all()
        super().remove_all_agents()

    @property
    def totals(self) -> dict[str, Floats]:
        """Every scheme's totals so far, each by [fund, year from the opening]."""
        return {name: total for scheme in self.schemes.values() for name, total in scheme.table().items()}

    def replayed_life(self, person_id: int) -> "pd.DataFrame":
        """Nobody's past is stored, so a history comes from making the run again."""
        if self.behaviour.in_year:
            raise InputError(f"agent {person_id}: history() replays the run, so it cannot be called within a step.")
        scenario = self.resolved.scenario
        again = PensionModel(scenario, behaviour=self.behaviour.kind, seed=scenario.run.seed)
        return replayed_life(self, again, person_id)

    def fork(self, resolved: ResolvedScenario) -> "PensionModel":
        """Return an independent copy that goes on under another scenario, which must share this run's past."""
        self.check_whole()
        other, membership = object.__new__(type(self)), self.membership.continued(resolved)
        population = self.population.continued(membership.life_tables(resolved), membership.capacity())
        other._assemble(resolved, membership, population, self.year, self.behaviour.kind, self._lifetimes)
        other.reference_totals = self.reference_totals
        other.datacollector.model_vars = {name: list(past) for name, past in self.datacollector.model_vars.items()}
        other.behaviour.take_over(self.behaviour)
        for name, scheme in other.schemes.items():
            scheme.take_over(self.schemes[name])
        if resolved.scenario.law.retirement != self.resolved.scenario.law.retirement:
            other.employee.draw_plans_again()
        if resolved.lives.seed != self.resolved.lives.seed:
            population.queue(draw_vitality)
        population.finish_queue()
        return other

    def finish_lives(self) -> int:
        """Follow the older birth decades to the end of their lives, and return the last birth year that is complete.

        This keeps lifetime measures from being cut off at the last year. The model keeps its year and its totals, but
        its rows no longer show that year's members, and it can step no further. A members file without entrants is
        followed to the end for everyone. In any other run the fund's last totals stand in for later years, with
        pensions growing like wages, since the yearly increases depend on them.
        """
        keys, wage, last_year = self.resolved.scenario.membership, self.resolved.economy.wage, self.year
        is_closed, last_totals = keys.members_file and not keys.entrants, self.employee.last_totals
        if not is_closed:
            self.population.last_birth_year = (last_year - _SETTLED_AGE + 1) // 10 * 10 - 1
            self.behaviour.kind = None  # it would also act on the young, for whom time now stands still
        followed = self.population.last_birth_year >= BIRTH_YEARS
        while (self.employee.birth_years_with_members(self.year + 1) & followed).any():
            if not is_closed:
                self.employee.last_totals = held = last_totals.copy()
                held["monthly_pensions"] *= wage[self.year - FIRST_YEAR] / wage[last_year - FIRST_YEAR]
            self.year += 1
            self.simulate_year(Membership())
            self._take_totals()
        self.year, self.running, self.employee.last_totals = last_year, False, last_totals
        return self.population.last_birth_year

    def release(self) -> None:
        """Free the model's memory now, after which nothing can be read from it.

        A Mesa model refers to itself, so its arrays would otherwise stay until the garbage collector's next full pass.
        """
        self.__dict__.clear()

    def _assemble(
        self,
        resolved: ResolvedScenario,
        membership: Membership,
        population: Population,
        year: int,
        behaviour: type[Worker] | None,
        lifetimes: bool,
    ) -> None:
        self.start_clock(year, resolved.scenario.run.seed)
        self.running = year < resolved.scenario.run.until
        self.resolved, self.membership, self.population, self._lifetimes = resolved, membership, population, lifetimes
        self.schemes: dict[str, Any] = {}
        for scheme in SCHEMES:
            if scheme.name in resolved.terms:
                self.schemes[scheme.name] = scheme(population, resolved.terms[scheme.name], self.schemes, lifetimes)
        self.employee: EmployeeScheme = self.schemes[EmployeeScheme.name]
        self.behaviour = Behaviour(self, behaviour)
        self.recorder: Recorder | None = None
        reporters = {  # as lists, since Mesa 3.4.2 refuses a `partial`
            f"{fund}_{name}": [_latest_total, [at, name, self]] for at, fund in enumerate(FUNDS) for name in _COLLECTED
        }
        self.datacollector = mesa.DataCollector({"year": "year", **reporters, "seed": _seed})

    def _in_each_scheme(self, *methods: str) -> None:
        for method in methods:
            for scheme in self.schemes.values():
                getattr(scheme, method)()

    def _admit(self, membership: Membership) -> None:
        self.population.add_rows(*membership.joining(self.year, self.employee))
        self.population.queue(draw_entrants)
        self._in_each_scheme("enrol")

    def _take_totals(self) -> dict[str, Floats]:
        totals = {name: scheme.take_totals() for name, scheme in self.schemes.items()}
        check_year(self.resolved.scenario, totals[EmployeeScheme.name], self.population, self.year)
        return totals

    def _record_year(self) -> None:
        for name, by_group in self._take_totals().items():
            self.schemes[name].history.append(by_group)
        if self.recorder:
            self.recorder.record(self.year)
        self.datacollector.collect(self)


def _seed(model: PensionModel) -> int:
    return model.resolved.scenario.run.seed


def _latest_total(fund: int, name: str, model: PensionModel) -> float:
    return model.employee.last_totals[name].item(fund)
