"""Members who take their account out of a province. No other province's run receives them."""

from microsim.engine import draws
from microsim.engine.columns import ACTIVE, NOT_PAYING, Block, People
from microsim.engine.terms import Tables
from microsim.support.jit import loop


@loop
def draw_departures(people: People, tables: Tables, block: Block) -> None:
    """Some of those about to retire draw their pension elsewhere, and some dormant records are closed."""
    terms = tables.terms[block.year_index, block.occupation]
    key = draws.stream(tables.seed, block.key, block.year, draws.DEPARTURE)
    for row in range(block.first_row, block.end_row):
        if people.status[row] == ACTIVE and people.exit_month[row] > block.december:
            is_due = people.retirement_month[row] <= block.december
            share = terms.moving_share if is_due else terms.closing_share * (people.paying[row] == NOT_PAYING)
            if share and draws.uniform(key, people.draw_number[row]) < share:
                people.exit_month[row] = people.retirement_month[row] if is_due else block.january - 1
                people.leaving[row] = True
