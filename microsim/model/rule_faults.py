"""A user's rule that fails gives NaN. This turns that into a message."""

import numpy as np
from numpy.typing import ArrayLike

from microsim.engine.roster import Roster
from microsim.scenario.schema import Scenario
from microsim.support.errors import InputError

_CAUSES = "It raised an error, or gave an amount that is not finite or a payment below 0."


def check_rules(scenario: Scenario, amounts: ArrayLike, rule: str = "award or rise") -> None:
    if scenario.rules.sha256 and np.isnan(amounts).any():
        raise InputError(f"{scenario.rules.file}: {rule} failed for a person. {_CAUSES}")


def check_year(scenario: Scenario, totals: ArrayLike, roster: Roster, year: int) -> None:
    if not (scenario.rules.sha256 and np.isnan(totals).any()):
        return
    people, rows = roster.people, roster.rows()
    for rule, column in (("contribution", people.paid_in_low), ("award", people.basic_award), ("rise", people.pension)):
        if len(faulty := rows[np.isnan(column[rows])]):
            born, years = (
                people.birth_month[faulty[0]] // 12,
                (people.paid_months + people.deemed_months)[faulty[0]] / 12,
            )
            raise InputError(
                f"{scenario.rules.file}: {rule} failed in {year} for {len(faulty):,} of the agents, such as one born "
                f"in {born} with {years:.1f} years. {_CAUSES}"
            )
