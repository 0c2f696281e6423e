"""What the model asks of a source of members."""

import copy
from abc import ABC, abstractmethod
from typing import Self

import numpy as np

from microsim.engine.columns import BLOCK_SHAPE
from microsim.engine.roster import Roster
from microsim.engine.terms import Practice, Tables
from microsim.model.resolved import ResolvedScenario
from microsim.support.timeline import FIRST_YEAR
from microsim.support.vocabulary import Integers

NOBODY = np.zeros(BLOCK_SHAPE, np.int64)


class Membership(ABC):
    """Who is there at the opening, and who joins each year."""

    opening_year = FIRST_YEAR
    weight: float  # persons for each agent who joins
    equal_weights = True  # whether those at the opening have that weight too
    notes: tuple[str, ...] = ()

    @abstractmethod
    def prepare(self, resolved: ResolvedScenario) -> None:
        """Plan the years after the base year under this setting."""

    @abstractmethod
    def capacity(self) -> Integers:
        """About how many rows each block will need."""

    @abstractmethod
    def joining(self, year: int, roster: Roster, tables: Tables) -> tuple[Integers, Integers]:
        """The agents who join each block as actives, and as pensioners."""

    def practice(self, year: int, roster: Roster, tables: Tables) -> Practice:
        return Practice()

    def open(self, roster: Roster, tables: Tables) -> None:
        roster.admit(*self.joining(self.opening_year, roster, tables), self.opening_year, tables)

    def person_id(self, shown_id: str) -> int | None:
        """The inverse of `shown_ids`; None for what could not be an id."""
        return int(shown_id) if shown_id.isascii() and shown_id.isdigit() and len(shown_id) < 19 else None

    def shown_ids(self, person_ids: Integers) -> np.ndarray:
        """Ids as users know them."""
        return person_ids

    def continued(self, resolved: ResolvedScenario) -> Self:
        """The same past with another future."""
        other = copy.copy(self)
        other.prepare(resolved)
        return other
