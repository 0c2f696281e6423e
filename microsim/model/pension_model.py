"""The Mesa model. One step is one year."""

from collections.abc import Mapping
from functools import partial
from typing import TYPE_CHECKING, Any

import mesa
import numpy as np
import pandas as pd

from microsim.engine import choosing, stages
from microsim.engine.columns import ACTIVE, RETIRED
from microsim.engine.roster import Roster
from microsim.engine.rounds import YEARS_AHEAD
from microsim.engine.totals import TOTAL_NAMES
from microsim.model.actual_past import reference_scenario
from microsim.model.behaviour import Behaviour
from microsim.model.indexation import YearlyRises
from microsim.model.membership.base import Membership
from microsim.model.membership.sources import resolve_with_members
from microsim.model.memory import check_memory
from microsim.model.recorder import Recorder
from microsim.model.resolved import ResolvedScenario, resolve
from microsim.model.rule_faults import check_year
from microsim.model.seeding import chosen_seed
from microsim.model.worker import Worker
from microsim.scenario.loading import ScenarioSource, load_scenario, with_run_options
from microsim.scenario.schema import DEFAULT_AGENTS
from microsim.support.errors import InputError
from microsim.support.groups import FUNDS, OCCUPATIONS, PUBLIC
from microsim.support.runtime.threads import run_in_lanes, thread_count
from microsim.support.timeline import FIRST_YEAR
from microsim.support.vocabulary import Floats

if TYPE_CHECKING:
    from mesa.agent import AgentSet

_IN_ENTERPRISES = np.arange(len(OCCUPATIONS)) != PUBLIC
_COLLECTED = ("workers", "contributors", "retirees", "payroll", "contributions", "monthly_pensions", "account_reserve")


class PensionModel(mesa.Model):
    """The scheme's members, from the opening year to the scenario's last.

    Public: `year`, `running`, `step()`, `run_to()`, `workers()`, `datacollector` and what Mesa itself provides.
    """

    year: int
    running: bool
    rises: YearlyRises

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
        """`changes` are to the scenario's dotted keys. `rng` or `seed` takes the place of its seed.

        `lifetimes=False` is quicker, and serves where only the fund's totals are wanted.
        """
        loaded = load_scenario(scenario, changes)
        if (own_seed := chosen_seed(loaded.run.seed, rng, seed)) != loaded.run.seed:
            loaded = with_run_options(loaded, seed=own_seed)
        check_memory(loaded)
        threads = thread_count(threads, loaded.run.agents or DEFAULT_AGENTS)
        reference = reference_scenario(loaded, always=behaviour is not None)
        self.reference_totals: list[Floats] | None = None
        if reference is None:
            membership, resolved = resolve_with_members(loaded)
        else:  # steering this run to the official counts would undo what it changes
            past = PensionModel(reference, threads=threads, seed=own_seed, lifetimes=False)
            past.run_to(loaded.run.base_year)
            resolved, self.reference_totals = resolve(loaded), past.totals
            membership = past.membership.continued(resolved)
            past.release()
        lifetimes = lifetimes or bool(loaded.rules.sha256)  # they show for whom a rule has failed
        roster = Roster(
            membership.capacity(),
            membership.weight,
            threads,
            equal_weights=membership.equal_weights,
            lifetimes=lifetimes,
        )
        self._assemble(resolved, membership, roster, behaviour)
        membership.open(self.roster, resolved.tables)
        self.record_totals()

    def step(self) -> None:
        self.begin_year()
        self.run_stage(stages.INDEX_PENSIONS)
        self.run_stage(stages.DRAW_DEATHS)
        self.run_stage(stages.DRAW_CAREERS)
        self.choose_retirements()
        self.behaviour.step_members()
        self.run_stage(stages.REVIEW_RETIREMENTS)
        self.decide_short_members()
        self.admit_entrants()
        self.behaviour.step_entrants()
        self.run_stage(stages.COLLECT_CONTRIBUTIONS)
        self.run_stage(stages.AWARD_PENSIONS)
        self.run_stage(stages.PAY_PENSIONS)
        self.run_stage(stages.SETTLE_EXITS)
        self.behaviour.drop_gone()
        self.record_totals()

    def run_to(self, year: int) -> None:
        """Step to the end of that year, or of the run. The result is that of `step()`, a little sooner."""
        run, tables = self.resolved.scenario.run, self.resolved.tables
        while self.running and self.year < year:
            last = self.year + 1
            if self.year >= run.base_year and not self._is_watched():
                last = min(year, run.until, self.year + YEARS_AHEAD)
                years = range(self.year + 1, last + 1)
                joining = [self.membership.joining(each, self.roster, tables) for each in years]
                self.roster.run_ahead(years[0], joining, tables)
            while self.year < last:
                self.step()

    def _is_watched(self) -> bool:
        """Whether anything may read or change members' rows within a step."""
        collector = self.datacollector
        reporters = collector is not self._own_collector and (
            collector.model_reporters or collector.agent_reporters or collector.agenttype_reporters
        )
        return bool(type(self) is not PensionModel or self.recorder or self.behaviour.is_in_use or reporters)

    @property
    def agents(self) -> "AgentSet":
        """All living members. Their objects are made when first asked for."""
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

    def workers(self) -> "AgentSet":
        """The living members, at work or retired. Their objects are made now, unless they exist already."""
        return self.behaviour.agents_in(self.roster.rows_with_status(ACTIVE, RETIRED))

    def begin_year(self) -> None:
        if not self.running:
            raise RuntimeError(f"The run ended in {self.year}.")
        self.year += 1
        self.running = self.year < self.resolved.scenario.run.until
        self.behaviour.begin_year()
        self.rises.set_for(self.year, self.totals[-1])

    def run_stage(self, stage: int) -> None:
        if self.recorder:
            self.recorder.before(stage, self.year)
        self.roster.run(stage, self.year, self.resolved.tables)
        if self.recorder:
            self.recorder.after(stage, self.year)

    def choose_retirements(self) -> None:
        roster, resolved = self.roster, self.resolved
        if resolved.terms["choosing_share"][self.year - FIRST_YEAR, 0]:
            shared = roster.people, resolved.tables, resolved.prospects, roster.blocks, self.year
            run_in_lanes(lambda lane: choosing.choose_retirements(*shared, lane, roster.threads), roster.threads)

    def decide_short_members(self) -> None:
        for name, share in self.membership.practice(self.year, self.roster, self.resolved.tables)._asdict().items():
            self.resolved.terms[name][self.year - FIRST_YEAR] = share * _IN_ENTERPRISES
        self.run_stage(stages.DECIDE_SHORT_MEMBERS)

    def admit_entrants(self) -> None:
        tables = self.resolved.tables
        self.roster.admit(*self.membership.joining(self.year, self.roster, tables), self.year, tables)

    def record_totals(self) -> None:
        self.run_stage(stages.COUNT_HEADS)
        self.run_stage(stages.COUNT_BALANCES)
        self.totals.append(self.roster.take_totals(self.year))
        check_year(self.resolved.scenario, self.totals[-1], self.roster, self.year)
        self.behaviour.in_year = False
        self.datacollector.collect(self)

    def replayed_life(self, person_id: int) -> pd.DataFrame:
        """Nobody's past is stored, so the run is made again, with what was done to its members between steps."""
        if self.behaviour.in_year:
            raise InputError(f"agent {person_id}: history() replays the run, so it cannot be called within a step.")
        scenario = self.resolved.scenario
        again = PensionModel(scenario, behaviour=self.behaviour.kind, seed=scenario.run.seed)
        again.recorder = recorder = Recorder(again.roster, again.resolved, person_id)
        while again.year < self.year:
            again.behaviour.repeat(self.behaviour)
            again.step()
        again.behaviour.repeat(self.behaviour)
        same_person = _record(again, person_id) == _record(self, person_id)
        again.release()
        if not same_person:
            raise InputError(
                f"agent {person_id}: history() cannot replay this run: its steps rest on more than the scenario, "
                "self.random and what was set on workers. Collect what you need as it runs."
            )
        return recorder.life()

    def fork(self, resolved: ResolvedScenario) -> "PensionModel":
        """An independent copy that goes on under `setting`, which must share this run's past."""
        other = object.__new__(type(self))
        membership = self.membership.continued(resolved)
        other._assemble(resolved, membership, self.roster.copy(membership.capacity()), self.behaviour.kind)
        other.year, other.totals, other.reference_totals = self.year, list(self.totals), self.reference_totals
        other.running = self.year < resolved.scenario.run.until
        other.rises.award_scale = self.rises.award_scale
        other.behaviour.take_over(self.behaviour)
        if resolved.scenario.law.retirement != self.resolved.scenario.law.retirement:
            other.run_stage(stages.DRAW_PLANS_AGAIN)
        if resolved.tables.seed != self.resolved.tables.seed:
            other.run_stage(stages.DRAW_VITALITY)
        other.datacollector.model_vars = {name: list(past) for name, past in self.datacollector.model_vars.items()}
        return other

    def release(self) -> None:
        """Free the columns now. Mesa's models refer to themselves, so they would wait for the garbage collector."""
        del self.roster

    def discard(self) -> None:
        """Free its tables too, which add up over thousands of futures. Nothing of it can be read afterwards."""
        self.__dict__.clear()

    def _assemble(
        self, resolved: ResolvedScenario, membership: Membership, roster: Roster, kind: type[Worker] | None
    ) -> None:
        mesa.Model.__init__(self, rng=resolved.scenario.run.seed)
        self._scenario = None  # or Mesa's own, empty one would replace ours when SolaraViz resets the model
        self.recorder: Recorder | None = None
        self.resolved, self.membership, self.roster = resolved, membership, roster
        self.year = membership.opening_year
        self.running = self.year < resolved.scenario.run.until
        self.rises = YearlyRises(resolved)
        self.behaviour = Behaviour(self, kind)
        self.totals: list[Floats] = []  # by [fund, total], for each year from the opening
        reporters = {
            f"{fund}_{name}": partial(_latest_total, FUNDS.index(fund), TOTAL_NAMES.index(name))
            for fund in FUNDS
            for name in _COLLECTED
        }
        self.datacollector = self._own_collector = mesa.DataCollector({"year": "year", **reporters, "seed": _seed})


def _record(model: PensionModel, person_id: int) -> dict[str, Any]:
    row = model.roster.row_of(person_id)
    return {} if row is None else {name: column[row] for name, column in model.roster.people._asdict().items()}


def _seed(model: PensionModel) -> int:
    return model.resolved.scenario.run.seed


def _latest_total(fund: int, total: int, model: PensionModel) -> float:
    return model.totals[-1].item(fund, total)
