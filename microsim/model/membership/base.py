"""Define the interface through which the model gets its members."""

import copy
from typing import Self

import numpy as np

from microsim.engine.blocks import BLOCK_SHAPE
from microsim.engine.lives import LifeTables
from microsim.model.resolved import ResolvedScenario
from microsim.schemes.employee.scheme import EmployeeScheme
from microsim.schemes.employee.state import Practice
from microsim.support.timeline import FIRST_YEAR
from microsim.support.vocabulary import Floats, Integers

NOBODY = np.zeros(BLOCK_SHAPE, np.int64)


class Membership:
    """A source of members says who is there at the opening, and who joins each year. In this base class nobody does."""

    opening_year = FIRST_YEAR
    weight: float  # the persons that each entrant stands for
    equal_weights = True  # whether the opening members have that weight too
    notes: tuple[str, ...] = ()

    def prepare(self, resolved: ResolvedScenario) -> None:
        """Plan the years after the base year under this scenario."""

    def capacity(self) -> Integers:
        """Return about how many rows each block will need."""
        return NOBODY

    def joining(self, year: int, employee: EmployeeScheme) -> tuple[Integers, Integers]:
        """Return the agents who join each block at work, and those who join it as pensioners."""
        return NOBODY, NOBODY

    def practice(self, year: int, employee: EmployeeScheme) -> Practice:
        return Practice()

    def lapse_chance(self, year: int) -> Floats | float:
        """Return the members' chance of leaving the scheme, by [sex, age]."""
        return 0.0

    def life_tables(self, resolved: ResolvedScenario) -> LifeTables:
        return resolved.lives

    def load_records(self, employee: EmployeeScheme) -> None:
        """Put any ready-made records in place at the opening."""

    def person_id(self, shown_id: str) -> int | None:
        """Turn one of `shown_ids` back into the model's own id, or return None for text that is no id."""
        return int(shown_id) if shown_id.isascii() and shown_id.isdigit() and len(shown_id) < 19 else None

    def shown_ids(self, person_ids: Integers) -> np.ndarray:
        """Return the ids by which users know these persons."""
        return person_ids

    def continued(self, resolved: ResolvedScenario) -> Self:
        """Return a source with the same past, whose future follows another scenario."""
        other = copy.copy(self)
        other.prepare(resolved)
        return other
