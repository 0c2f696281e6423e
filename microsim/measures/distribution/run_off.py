"""Following lives past the last year, so that lifetime measures are not cut off at the horizon.

An open run holds the fund's cover and its mean pension over the wage, which set balancing and flat rises. A closed
members file is followed to the end for everyone. These years are in neither fund.csv nor `person_years`.
"""

import numpy as np

from microsim.engine.columns import BIRTH_YEARS
from microsim.engine.roster import Roster
from microsim.engine.terms import Tables
from microsim.engine.totals import TOTAL_NAMES
from microsim.measures.distribution.birth_years import with_living
from microsim.model.membership.base import NOBODY, Membership
from microsim.model.pension_model import PensionModel
from microsim.model.resolved import ResolvedScenario
from microsim.support.timeline import FIRST_YEAR
from microsim.support.vocabulary import Integers

_SETTLED_AGE = 70  # by then a birth year has had its entrants and its awards
_IS_PENSION_BILL = np.array(TOTAL_NAMES) == "monthly_pensions"


class _NoEntrants(Membership):
    def prepare(self, resolved: ResolvedScenario) -> None:
        """There is nothing to plan."""

    def capacity(self) -> Integers:
        return NOBODY

    def joining(self, year: int, roster: Roster, tables: Tables) -> tuple[Integers, Integers]:
        return NOBODY, NOBODY


def finish_lives(model: PensionModel) -> int:
    """Run off the birth decades that can be completed, and return their last birth year.

    The model keeps its year and totals, but can step no further, and its rows no longer show the last year's stock.
    A second call changes nothing.
    """
    assumed, blocks, wage = model.resolved.scenario.membership, model.roster.blocks, model.resolved.economy.wage
    closed = bool(assumed.members_file) and not assumed.entrants
    born_by = int(BIRTH_YEARS[-1]) if closed else (model.year - _SETTLED_AGE + 1) // 10 * 10 - 1
    blocks.actives[born_by < BIRTH_YEARS] = blocks.pensioners[born_by < BIRTH_YEARS] = 0  # the stages skip these
    year, totals, membership = model.year, model.totals, model.membership
    model.totals, model.membership = [totals[-1]], _NoEntrants()
    if not closed:
        model.behaviour.kind = None  # it would act on the young too, whose time has stopped
    while with_living(model.roster, model.year + 1).any():
        if not closed:
            # Flat rises and balancing go by the whole fund, which is held as it was, in step with wages.
            growth = wage[model.year - FIRST_YEAR] / wage[year - FIRST_YEAR]
            model.totals[-1] = totals[-1] * np.where(_IS_PENSION_BILL, growth, 1)
        model.running = True
        model.step()
    for series in model.datacollector.model_vars.values():
        del series[len(totals) :]
    model.year, model.totals, model.membership, model.running = year, totals, membership, False
    return born_by
