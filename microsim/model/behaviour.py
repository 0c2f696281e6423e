"""Making, stepping and dropping `Worker` objects. None is made unless there is a behaviour, or a user asks."""

import copy
import difflib
from collections import defaultdict
from collections.abc import Sequence
from functools import cached_property
from types import SimpleNamespace
from typing import TYPE_CHECKING

import numpy as np
from mesa.agent import AgentSet

from microsim.model.worker import Worker
from microsim.schemes.employee.columns import ACTIVE, DEAD, LEFT, RETIRED
from microsim.support.errors import InputError
from microsim.support.vocabulary import Integers

if TYPE_CHECKING:
    from microsim.model.pension_model import PensionModel

Behaviours = type[Worker] | Sequence[type[Worker] | None] | None


def behaviour_of_each(given: Behaviours, scenarios: int) -> list[type[Worker] | None]:
    kinds = list(given) if isinstance(given, Sequence) else [given] * scenarios
    if len(kinds) != scenarios:
        raise InputError(
            f"behaviour: give one class, or a list with one or None for each of the {scenarios} scenarios."
        )
    for kind in kinds:
        if kind is not None and not (isinstance(kind, type) and issubclass(kind, Worker)):
            raise InputError(f"behaviour: {kind!r} is not a subclass of Worker.")
        if kind and kind.step is Worker.step and (near := difflib.get_close_matches("step", vars(kind), 1, 0.75)):
            raise InputError(f"behaviour: {kind.__name__} has no step(), so {near[0]} would never be called.")
    return kinds


class Behaviour:
    def __init__(self, model: "PensionModel", kind: type[Worker] | None) -> None:
        self.model, (self.kind,) = model, behaviour_of_each([kind], 1)
        self.in_year = self.stepping_members = False
        self._objects: dict[int, Worker] = {}
        self._rows_with_objects = -1
        self._removed: set[int] = set()
        # A replay needs what was written between steps and the state of Mesa's generators, each by the year before.
        self._edits: dict[int, list[tuple[int, str, float]]] = defaultdict(list)
        self._chance: dict[int, tuple] = {}

    @cached_property
    def retirement_ages(self) -> list[SimpleNamespace]:
        """Each group's retirement ages as plain numbers, since Python reads the fields of a numpy record slowly."""
        rules = self.model.resolved.employee.retirement_ages
        return [SimpleNamespace(**dict(zip(rules.dtype.names, rule, strict=True))) for rule in rules.tolist()]

    def agents_in(self, rows: Integers) -> AgentSet:
        kind, objects = self.kind or Worker, self._objects
        ids = [
            person_id
            for person_id in np.sort(self.model.population.ids(rows)).tolist()
            if person_id not in self._removed
        ]
        objects.update({person_id: kind(self.model, person_id) for person_id in ids if person_id not in objects})
        return AgentSet([objects[person_id] for person_id in ids], random=self.model.random)

    def make_all(self) -> None:
        if (rows := int(self.model.population.layout.size.sum())) != self._rows_with_objects:
            self._rows_with_objects = rows
            self.model.workers()

    def write(self, person_id: int, row: int, column: str, value: float) -> None:
        self.model.population.columns[column][row] = value
        if not self.in_year:
            self._edits[self.model.year].append((person_id, column, value))
        if column == "leaving":
            self._removed.add(person_id)

    def begin_year(self) -> None:
        self.in_year = True
        if self.kind:
            self._chance[self.model.year - 1] = self._chance_now()

    def repeat(self, earlier: "Behaviour") -> None:
        """Repeat what was done to another run's members after the year that this run has reached."""
        for person_id, column, value in earlier._edits.get(self.model.year, ()):
            if (row := self.model.population.row_of(person_id)) is not None:
                self.write(person_id, row, column, value)
        if self.model.year in earlier._chance:
            self._set_chance(earlier._chance[self.model.year])

    def take_over(self, earlier: "Behaviour") -> None:
        """Copy what another run's workers remember and, under the same seed, the state of Mesa's random numbers."""
        with_this_model = {id(earlier.model): self.model}
        self._objects, self._removed = copy.deepcopy(earlier._objects, with_this_model), set(earlier._removed)
        for person_id, worker in self._objects.items():
            self.model.register_agent(worker)
            worker.unique_id, worker._known_moves = person_id, -1
        if self.model.resolved.scenario.run.seed == earlier.model.resolved.scenario.run.seed:
            self._set_chance(earlier._chance_now())

    def step_members(self) -> None:
        if self.kind:
            statuses = (ACTIVE, RETIRED) if self.kind.steps_retirees else (ACTIVE,)
            self.stepping_members = True
            self.agents_in(self.model.employee.rows_with_status(*statuses)).do("step")
            self.stepping_members = False

    def step_entrants(self) -> None:
        if self.kind:
            population, layout = self.model.population, self.model.population.layout
            rows = population.rows(skipped=layout.size - layout.new_workers - layout.new_retirees)
            is_stepped = self.kind.steps_retirees | (self.model.employee.records.status[rows] == ACTIVE)
            self.agents_in(rows[is_stepped]).do("step")

    def end_year(self) -> None:
        """Drop the objects of those who died or left this year."""
        if self._objects:
            rows = self.model.employee.rows_with_status(DEAD, LEFT)
            rows = rows[self.model.employee.records.exit_month[rows] >= 12 * self.model.year - 1]
            for person_id in self.model.population.ids(rows).tolist():
                if gone := self._objects.pop(person_id, None):
                    gone.remove()
        self.in_year = False

    def _chance_now(self) -> tuple:
        return self.model.random.getstate(), self.model.rng.bit_generator.state

    def _set_chance(self, states: tuple) -> None:
        self.model.random.setstate(states[0])
        self.model.rng.bit_generator.state = states[1]
