"""What each future is made of. That depends only on the seed and the future's number."""

from collections.abc import Sequence
from operator import attrgetter
from typing import NamedTuple

import pandas as pd

from microsim.analysis.calibration.files import under_each_fit
from microsim.model.worker import Worker
from microsim.runs import seeds
from microsim.runs.same_lives import changed_keys
from microsim.scenario.schema import Scenario
from microsim.scenario.uncertainty_schema import PRACTICES, SOURCES
from microsim.support.i18n import note

CENTRAL = 0  # in place of a future's number: the scenario's own seed, fit or path
_HISTORIES = 48  # each with a seed of its own, shared evenly among the fits; a worker simulates each once


class Draw(NamedTuple):
    """For each source, the number of the future that it is taken from."""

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
    """All that a worker needs to simulate one draw of one scenario."""

    history: Scenario  # under the draw's fit and history seed
    lives_seed: int  # of the members' draws after the base year
    seed: int  # the experiment's own
    draw: Draw
    inputs: str  # a digest, which tells a worker that a file has changed since its last history
    behaviour: type[Worker] | None = None


class Design:
    """The futures of a scenario, and of any that it is compared with. The first one's `[uncertainty]` serves all."""

    def __init__(self, scenarios: Sequence[Scenario], fits: pd.DataFrame | None = None) -> None:
        """`fits` are by default the shipped ones."""
        first = scenarios[0]
        self.scenarios = [each.model_copy(update={"uncertainty": first.uncertainty}) for each in scenarios]
        self._seed = first.run.seed
        self._fits = [[each] for each in self.scenarios]
        self.notes: list[str] = []
        wanted = {source: getattr(first.uncertainty, source) for source in SOURCES}
        wanted |= {source: wanted[source] and wanted[parent] for source, parent in PRACTICES.items()}
        if not first.is_national and any(wanted[source] for source in PRACTICES):
            wanted |= dict.fromkeys(PRACTICES, False)
            self.notes.append(note("drawn_for_nation"))
        if wanted["calibration"] and first.is_national:
            # A fitted key that one scenario sets must not vary in the other, or their pasts would part.
            held = [key for other in self.scenarios[1:] for key in changed_keys(first, other)]
            self._fits = [[_keeping(held, each, fit) for fit in under_each_fit(each, fits)] for each in self.scenarios]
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
        """Futures count from 1."""
        return Draw(**dict.fromkeys(self.sources, number))

    def path(self, pair: int) -> list[Draw]:
        """From future 2 * pair - 1 to the next, changing one of `sources` at each step."""
        steps = [self.future(2 * pair - 1)]
        for source in self.sources:
            steps.append(steps[-1]._replace(**{source: 2 * pair}))
        return steps

    def fit(self, draw: Draw) -> int:
        """Its row in the table of fits, from 0."""
        return 0 if draw.calibration == CENTRAL else self._turn(draw.calibration)[1]

    def history_seed(self, draw: Draw) -> int:
        if draw.sampling == CENTRAL:
            return self._seed
        (lap, fit), fits = self._turn(draw.sampling), len(self._fits[0])
        return seeds.derived_seed(self._seed, seeds.HISTORY, lap % max(1, _HISTORIES // fits) * fits + fit)

    def lives_seed(self, draw: Draw) -> int:
        return self._seed if draw.sampling == CENTRAL else seeds.derived_seed(self._seed, seeds.LIVES, draw.sampling)

    def history_key(self, case: int, draw: Draw) -> tuple[int, int, int]:
        """`case` is a position in `scenarios`. Draws with one key share their past."""
        return case, -1 if draw.calibration == CENTRAL else self.fit(draw), self.history_seed(draw)

    def task(self, case: int, draw: Draw, inputs: str, behaviour: type[Worker] | None = None) -> Task:
        _, fit, history_seed = key = self.history_key(case, draw)
        if key not in self._histories:
            fitted = self.scenarios[case] if fit < 0 else self._fits[case][fit]
            self._histories[key] = seeds.reseeded(fitted, history_seed)
        return Task(self._histories[key], self.lives_seed(draw), self._seed, draw, inputs, behaviour)

    def _turn(self, number: int) -> tuple[int, int]:
        """A future's lap and fit. Each lap takes every fit once, in an order of its own."""
        lap, place = divmod(number - 1, fits := len(self._fits[0]))
        return lap, int(seeds.generator(self._seed, seeds.FIT_ORDER, lap).permutation(fits)[place])


def _keeping(keys: Sequence[str], scenario: Scenario, fit: Scenario) -> Scenario:
    for key in keys:
        if attrgetter(key)(fit) != (own := attrgetter(key)(scenario)):
            table, name = key.split(".")
            fit = fit.model_copy(update={table: getattr(fit, table).model_copy(update={name: own})})
    return fit
