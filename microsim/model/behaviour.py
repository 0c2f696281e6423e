"""Making, scheduling and dropping `Worker` objects. With no behaviour and no request, none is made."""

from functools import cached_property
from types import SimpleNamespace
from typing import TYPE_CHECKING

import numpy as np
from mesa.agent import AgentSet

from microsim.errors import InputError
from microsim.model.worker import Worker
from microsim.people.columns import ACTIVE, DEAD, LEFT
from microsim.vocabulary import Integers

if TYPE_CHECKING:
    from microsim.model.pension_model import PensionModel


class Behaviour:
    def __init__(self, model: "PensionModel", kind: type[Worker] | None) -> None:
        if kind is not None and not (isinstance(kind, type) and issubclass(kind, Worker)):
            raise InputError(f"behaviour: {kind!r} is not a subclass of Worker.")
        self.model, self.kind = model, kind
        self.stepping_members = False
        self._objects: dict[int, Worker] = {}
        self._sizes_before_entry = model.roster.blocks.size.copy()

    @cached_property
    def age_rules(self) -> list[SimpleNamespace]:
        """By group, as plain numbers: Python reads a numpy record's fields slowly."""
        rules = self.model.setting.tables.age_rules
        return [SimpleNamespace(**dict(zip(rules.dtype.names, rule, strict=True))) for rule in rules.tolist()]

    def agents_in(self, rows: Integers) -> AgentSet:
        kind, objects = self.kind or Worker, self._objects
        ids = np.sort(self.model.roster.ids(rows)).tolist()
        objects.update({person_id: kind(self.model, person_id) for person_id in ids if person_id not in objects})
        return AgentSet([objects[person_id] for person_id in ids], random=self.model.random)

    def step_members(self) -> None:
        if self.kind:
            self._sizes_before_entry = self.model.roster.blocks.size.copy()
            self.stepping_members = True
            self.agents_in(self.model.roster.rows_with_status(ACTIVE)).do("step")
            self.stepping_members = False

    def step_entrants(self) -> None:
        if self.kind:
            roster = self.model.roster
            rows = roster.rows(skipped=self._sizes_before_entry)
            self.agents_in(rows[roster.people.status[rows] == ACTIVE]).do("step")

    def drop_gone(self) -> None:
        if self._objects:
            roster = self.model.roster
            rows = roster.rows_with_status(DEAD, LEFT)
            for person_id in roster.ids(rows[roster.people.exit_month[rows] >= 12 * self.model.year - 1]).tolist():
                if gone := self._objects.pop(person_id, None):
                    gone.remove()
