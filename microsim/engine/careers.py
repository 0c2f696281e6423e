"""Pay, and spells of paying and not paying."""

from numba import float32, int8

from microsim.engine import draws, fetching
from microsim.engine.columns import ACTIVE, PAYING_TO_QUALIFY, Block, People, vector_starts
from microsim.engine.terms import Tables
from microsim.support.jit import loop, rule
from microsim.support.jit.vectors import cast, sixteen, true_lanes, where


@rule
def log_pay_at_age(tables: Tables, block: Block) -> float:
    return float32(tables.log_age_pay[block.age] + tables.terms[block.year_index, block.occupation].log_pay_scale)


@rule
def own_paying_chance(average_chance: float, gradient: float, pay_rank: float) -> float:
    """Low earners lapse more often. The average over ranks is kept."""
    return float32(1) - (float32(1) - average_chance) * (float32(1) + gradient * (float32(1) - float32(2) * pay_rank))


@loop
def draw_pay_and_spells(people: People, tables: Tables, block: Block) -> None:
    """In three loops: in one long one, the processor would wait on each step for the last.

    A spell ends by chance, and the next is one of paying or not. One draw settles both.
    """
    terms, drawn = tables.terms[block.year_index, block.occupation], block.scratch.numbers
    end_chance = float32(terms.spell_end_chance)
    average, gradient = float32(terms.paying_chance), float32(terms.paying_gradient)
    spell_key = draws.stream(tables.seed, block.key, block.year, draws.SPELL)
    shock_key = draws.stream(tables.seed, block.key, block.year, draws.PAY_SHOCK)
    for first in vector_starts(block):
        rows = sixteen(first)
        active = people.status[rows] == ACTIVE
        if true_lanes(active):
            fetching.for_shocks(people, first + fetching.AHEAD)
            drawn[sixteen(first - block.first_row)] = draws.uniform(shock_key, people.draw_number[rows])
            draw, was = draws.uniform(spell_key, people.draw_number[rows]), people.paying[rows]
            pays = cast(draw < end_chance * own_paying_chance(average, gradient, people.pay_rank[rows]), int8)
            people.paying[rows] = where(active & (draw < end_chance) & (was != PAYING_TO_QUALIFY), pays, was)

    persistence, deviation = float32(terms.shock_persistence), float32(terms.shock_deviation)
    for first in vector_starts(block):
        rows = sixteen(first)
        if true_lanes(people.status[rows] == ACTIVE):
            fetching.for_pay_and_service(people, first)
            innovation = draws.normal_quantile(drawn[sixteen(first - block.first_row)])
            people.pay_shock[rows] = persistence * people.pay_shock[rows] + deviation * innovation

    log_pay = log_pay_at_age(tables, block)
    for first in vector_starts(block):
        rows = sixteen(first)
        active = people.status[rows] == ACTIVE
        if true_lanes(active):
            fetching.for_accounts(people, first)
            pay = draws.exp(log_pay + people.permanent_pay[rows] + people.pay_shock[rows])
            people.relative_pay[rows] = where(active, pay, people.relative_pay[rows])
