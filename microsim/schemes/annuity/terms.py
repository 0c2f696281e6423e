"""The annuities' rates, coverage and prices, worked out from a scenario."""

from typing import Annotated, Any, NamedTuple

import numpy as np

from microsim.demography.insured import named_life_table
from microsim.demography.life_tables import annuity_due
from microsim.engine.columns import Amounts
from microsim.scenario.dated import by_year
from microsim.schemes.scheme import World
from microsim.support.groups import CADRE, OCCUPATIONS, PUBLIC, WORKER
from microsim.support.jit import bundle
from microsim.support.timeline import YEARS, parse_month

_ByOccupationAndYear = Annotated[Any, np.float64, 2]


@bundle
class AnnuityTerms(NamedTuple):
    """Years run along `timeline.YEARS`."""

    # The law
    contribution_rate: _ByOccupationAndYear
    # Assumptions
    coverage: _ByOccupationAndYear
    pay_link: float
    contribution_fee: float
    investment_return: Amounts  # by year
    life_annuity_price: Annotated[Any, np.float64, 3]  # of 1 a year for life, by [year, sex, age]


def annuity_terms(world: World) -> tuple[AnnuityTerms, list[str]]:
    scenario, keys, returns = world.scenario, world.scenario.annuity, world.economy.annuity_return
    rate, coverage = np.zeros((2, len(OCCUPATIONS), len(YEARS)))
    rate[[WORKER, CADRE]], coverage[[WORKER, CADRE]] = by_year(keys.enterprise_rate), by_year(keys.enterprise_share)
    rate[PUBLIC], coverage[PUBLIC] = (
        by_year(keys.occupational_rate),
        parse_month(scenario.law.public_merger) // 12 <= YEARS,
    )
    life_table, notes = named_life_table(keys.life_table, scenario, YEARS)
    price = annuity_due(np.broadcast_to(life_table, world.demography.member_death_probability.shape), returns[:, None])
    return AnnuityTerms(rate, coverage, keys.pay_link, keys.contribution_fee, returns, price), notes
