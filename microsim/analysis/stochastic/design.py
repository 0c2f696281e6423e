"""Decide the seeds, fit and paths of each future (Monte Carlo run), from the seed and the future's number alone."""

from collections.abc import Sequence
from typing import NamedTuple

import pandas as pd

from microsim.analysis.calibration.files import under_each_fit
from microsim.model.worker import Worker
from microsim.runs import seeds
from microsim.runs.same_lives import changed_keys
from microsim.scenario.keys import with_keys_from
from microsim.scenario.schema import Scenario
from microsim.scenario.uncertainty_schema import PRACTICES, SOURCES
from microsim.support.i18n import note

CENTRAL = 0  # stands for a future's number where the scenario's own seed, fit or path is used
_HISTORIES = 48  # simulated pasts, each with its own seed, shared evenly among the fits and reused by many futures


class Draw(NamedTuple):
    """For each source of uncertainty, this holds the number of the future whose random values are used."""

    sampling: int = CENTRAL
    calibration: int = CENTRAL
    demography: int = CENTRAL
    economy: int = CENTRAL
    coverage: int = CENTRAL
    compliance: int = CENTRAL
    indexation: int = CENTRAL
    notional_rate: int = CENTRAL
    subsidy: int = CENTRAL


class Task(NamedTuple):
    """A task holds all that a worker needs to simulate one draw of one scenario."""

    history: Scenario  # under the draw's fit and history seed
    lives_seed: int  # of the members' draws after the base year
    seed: int  # the experiment's own
    draw: Draw
    inputs: str  # a digest, which tells a worker that a file has changed since its last history
    behaviour: type[Worker] | None = None


class Design:
    """Plan the futures of a scenario and any compared with it. The first one's `[uncertainty]` applies to all."""

    def __init__(self, scenarios: Sequence[Scenario], fits: pd.DataFrame | None = None) -> None:
        """By default, `fits` are the shipped ones."""
        first = scenarios[0]
        self.scenarios = [with_keys_from(each, first, ["uncertainty"]) for each in scenarios]
        self._seed = first.run.seed
        self._fits = [[each] for each in self.scenarios]
        self.notes: list[str] = []
        wanted = {source: getattr(first.uncertainty, source) for source in SOURCES}
        wanted |= {source: wanted[source] and wanted[parent] for source, parent in PRACTICES.items()}
        if not first.is_national and any(wanted[source] for source in PRACTICES):
            wanted |= dict.fromkeys(PRACTICES, False)
            self.notes.append(note("drawn_for_nation"))
        if wanted["calibration"] and first.is_national:
            # A fitted key that one scenario sets must not vary in the other, or their pasts would differ.
            held = [key for other in self.scenarios[1:] for key in changed_keys(first, other)]
            for case, each in enumerate(self.scenarios):
                self._fits[case] = [with_keys_from(fit, each, held) for fit in under_each_fit(each, fits)]
        if wanted["calibration"] and all(fit == self._fits[0][0] for fit in self._fits[0]):
            wanted["calibration"], self._fits = False, [[each] for each in self.scenarios]
            self.notes.append(note("fits_not_drawn"))
        if wanted["demography"] and first.membership.expected_file:
            wanted["demography"] = False
            self.notes.append(note("demography_not_drawn"))
        if wanted["demography"] and any(each.demography.population_file for each in scenarios):
            self.notes.append(note("population_not_drawn"))
        self.sources = tuple(source for source in SOURCES if wanted[source])
        self._histories: dict[tuple[int, int, int], Scenario] = {}

    def future(self, number: int) -> Draw:
        """Return the draw of a future. Futures are numbered from 1."""
        return Draw(**dict.fromkeys(self.sources, number))

    def path(self, pair: int) -> list[Draw]:
        """Return the draws that lead from future 2 * pair - 1 to the next, changing one of `sources` at each step."""
        steps = [self.future(2 * pair - 1)]
        for source in self.sources:
            steps.append(steps[-1]._replace(**{source: 2 * pair}))
        return steps

    def fit(self, draw: Draw) -> int:
        """Return the draw's row in the table of fits, counted from 0."""
        return 0 if draw.calibration == CENTRAL else self._round_and_fit(draw.calibration)[1]

    def history_seed(self, draw: Draw) -> int:
        if draw.sampling == CENTRAL:
            return self._seed
        (round_number, fit), fits = self._round_and_fit(draw.sampling), len(self._fits[0])
        return seeds.derived_seed(self._seed, seeds.HISTORY, round_number % max(1, _HISTORIES // fits) * fits + fit)

    def lives_seed(self, draw: Draw) -> int:
        return self._seed if draw.sampling == CENTRAL else seeds.derived_seed(self._seed, seeds.LIVES, draw.sampling)

    def history_key(self, case: int, draw: Draw) -> tuple[int, int, int]:
        """Return a key that is equal for draws that share their past. `case` is a position in `scenarios`."""
        return case, -1 if draw.calibration == CENTRAL else self.fit(draw), self.history_seed(draw)

    def task(self, case: int, draw: Draw, inputs: str, behaviour: type[Worker] | None = None) -> Task:
        _, fit, history_seed = key = self.history_key(case, draw)
        if key not in self._histories:
            fitted = self.scenarios[case] if fit < 0 else self._fits[case][fit]
            self._histories[key] = seeds.reseeded(fitted, history_seed)
        return Task(self._histories[key], self.lives_seed(draw), self._seed, draw, inputs, behaviour)

    def _round_and_fit(self, number: int) -> tuple[int, int]:
        """Return a future's round and fit. Each round uses every fit once, in a random order."""
        round_number, place = divmod(number - 1, fits := len(self._fits[0]))
        return round_number, int(seeds.generator(self._seed, seeds.FIT_ORDER, round_number).permutation(fits)[place])
