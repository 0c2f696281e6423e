"""Pay, and spells of paying and not paying."""

from numba import float32, int8

from microsim.compiling import loop, rule
from microsim.people import draws
from microsim.people.columns import ACTIVE, PAYING_TO_QUALIFY, Block, People
from microsim.people.scratch import fill_normals, fill_uniforms
from microsim.people.terms import Tables


@rule
def log_pay_at_age(tables: Tables, block: Block) -> float:
    return float32(tables.log_age_pay[block.age] + tables.terms[block.year_index, block.occupation].log_pay_scale)


@rule
def own_paying_chance(average_chance: float, gradient: float, pay_rank: float) -> float:
    """Low earners lapse more often. The average over ranks is kept."""
    return float32(1) - (float32(1) - average_chance) * (float32(1) + gradient * (float32(1) - float32(2) * pay_rank))


@loop
def draw_pay(people: People, tables: Tables, block: Block) -> None:
    """In several short loops: in one long one, the processor would wait on each step for the last."""
    terms = tables.terms[block.year_index, block.occupation]
    persistence, deviation = float32(terms.shock_persistence), float32(terms.shock_deviation)
    log_pay, numbers = log_pay_at_age(tables, block), block.scratch.numbers
    fill_normals(people, block, draws.stream(tables.seed, block.key, block.year, draws.PAY_SHOCK))
    for row in range(block.first_row, block.end_row):
        innovation = block.scratch.more_numbers[row - block.first_row]
        people.pay_shock[row] = persistence * people.pay_shock[row] + deviation * innovation
    for row in range(block.first_row, block.end_row):
        numbers[row - block.first_row] = draws.exp(log_pay + people.permanent_pay[row] + people.pay_shock[row])
    for row in range(block.first_row, block.end_row):
        pay, last_pay = numbers[row - block.first_row], people.relative_pay[row]
        # The others keep their last pay. Pay is never negative, and a choice would become a slow masked store.
        active = float32(people.status[row] == ACTIVE)
        people.relative_pay[row] = max(active * pay, (float32(1) - active) * last_pay)


@loop
def draw_spells(people: People, tables: Tables, block: Block) -> None:
    """A spell ends by chance, and the next is one of paying or not. One draw settles both."""
    terms = tables.terms[block.year_index, block.occupation]
    end_chance = float32(terms.spell_end_chance)
    average, gradient = float32(terms.paying_chance), float32(terms.paying_gradient)
    fill_uniforms(people, block, draws.stream(tables.seed, block.key, block.year, draws.SPELL))
    for row in range(block.first_row, block.end_row):
        draw, was = block.scratch.numbers[row - block.first_row], people.paying[row]
        pays = int8(draw < end_chance * own_paying_chance(average, gradient, people.pay_rank[row]))
        people.paying[row] = pays if (draw < end_chance) & (was != PAYING_TO_QUALIFY) else was
