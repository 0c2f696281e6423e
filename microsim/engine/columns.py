"""What is kept for each person, and how persons are grouped into blocks.

An id is the serial number within a birth year and group * 100,000 + the birth year * 10 + the group: 0-3 for men's
occupations, and 4-7 for women's. The dead keep their rows.
"""

from typing import Annotated, Any, NamedTuple, get_type_hints

import numpy as np

from microsim.support.groups import GROUPS
from microsim.support.jit import bundle, rule
from microsim.support.jit.vectors import LANES, lanes_of
from microsim.support.timeline import FIRST_YEAR, LAST_PROJECTED_YEAR
from microsim.support.vocabulary import MAX_AGE

STATUSES = ("vacant", "active", "retired", "short", "dead", "left")
VACANT, ACTIVE, RETIRED, SHORT, DEAD, LEFT = range(len(STATUSES))  # SHORT lasts only from review to decision
NOT_PAYING, PAYING, PAYING_TO_QUALIFY = range(3)
NO_AWARD, AWARDED, JOINED_RETIRED = range(3)
NEVER = np.iinfo(np.int16).max
RANKS = 10_000  # of a rank held as a whole number

# A block is one birth year and one group (sex and occupation), so that its law and mortality are scalars.
FIRST_BIRTH_YEAR = FIRST_YEAR - MAX_AGE
BIRTH_YEARS = np.arange(FIRST_BIRTH_YEAR, LAST_PROJECTED_YEAR + 1)
BLOCK_SHAPE = (len(BIRTH_YEARS), GROUPS)

# Entrants' draws go by their year of entry and their place among its entrants, not by their row. So more entrants
# in one year leave everyone else's draws as they were. With this odd number, small yearly intakes are even too.
DRAW_NUMBERS_PER_YEAR = 9_099_171

Flags = Annotated[Any, np.int8, 1]
Months = Annotated[Any, np.int16, 1]
Numbers = Annotated[Any, np.uint32, 1]
Listed = Annotated[Any, np.int64, 1]
Ratios = Annotated[Any, np.float32, 1]
Amounts = Annotated[Any, np.float64, 1]


@bundle
class People(NamedTuple):
    """One array for each attribute. The dead and those who left keep their rows."""

    status: Flags
    cohort: Flags
    paying: Flags
    leaving: Flags  # the exit is a transfer out of the scheme, not a death
    award: Flags
    birth_month: Months
    entry_month: Months
    retirement_month: Months  # planned, until it happens
    exit_month: Months
    paid_months: Months
    deemed_months: Months
    annuity_rank: Months  # in an annuity plan once the plans' coverage passes this
    declaring_rank: Months  # declares all pay once the share who do passes this
    draw_number: Numbers
    pay_rank: Ratios  # of permanent pay within the group, from 0 to 1
    vitality: Ratios  # uniform from 0 to 1 among the living: the lower, the sooner death comes
    permanent_pay: Ratios  # logarithm of pay over the average wage, before age and shock
    pay_shock: Ratios
    relative_pay: Ratios  # this year's or the last year's at work
    relative_pay_sum: Ratios  # over paid and deemed months
    account_share: Ratios  # of the award
    transitional_share: Ratios
    weight: Amounts  # read it with `weight_of`
    index_sum: Amounts  # of the contribution index, over paid and deemed months
    account: Amounts
    pension: Amounts  # monthly, with all rises
    basic_award: Amounts  # monthly, as awarded
    account_award: Amounts
    transitional_award: Amounts
    annuity_balance: Amounts
    annuity_award: Amounts
    # Lifetime flows in base-year prices, at three discount rates. They feed statistics, never a ledger.
    paid_in_low: Ratios
    paid_in_middle: Ratios
    paid_in_high: Ratios
    paid_out_low: Ratios
    paid_out_middle: Ratios
    paid_out_high: Ratios


_KINDS = {name: hint.__metadata__[0] for name, hint in get_type_hints(People, include_extras=True).items()}
_FOR_LIFETIMES = (
    "relative_pay_sum",
    "basic_award",
    "transitional_award",
    *(name for name in _KINDS if name.startswith(("paid_in", "paid_out"))),
)
BYTES_PER_ROW = sum(np.dtype(kind).itemsize for kind in _KINDS.values())
_PAGE_BYTES, _STAGGER_BYTES = 4096, 11 * 64


def empty_people(rows: int, equal_weight: float | None, lifetimes: bool) -> People:
    """One allocation, so that it gets huge pages. Columns start on cache lines that don't compete for a cache set.

    An `equal_weight` is held once. Without `lifetimes`, the columns that only statistics need are empty.
    """
    lengths = {name: rows if lifetimes or name not in _FOR_LIFETIMES else 0 for name in _KINDS}
    sizes = [lengths[name] * np.dtype(kind).itemsize for name, kind in _KINDS.items()]
    spans = [-(-size // _PAGE_BYTES) * _PAGE_BYTES + _STAGGER_BYTES for size in sizes]
    memory = np.zeros(sum(spans) + _PAGE_BYTES, np.uint8)
    starts = np.cumsum([-memory.ctypes.data % _PAGE_BYTES, *spans[:-1]])
    people = People(
        *(np.frombuffer(memory, _KINDS[name], lengths[name], start) for name, start in zip(_KINDS, starts, strict=True))
    )
    return people if equal_weight is None else people._replace(weight=np.broadcast_to(equal_weight, rows))


@rule
def has_lifetimes(people: People) -> bool:
    return len(people.paid_in_low) > 0


@rule
def weight_of(people: People, row: int) -> float:
    return people.weight[row] if len(people.weight) > 1 else people.weight[0]


@rule
def weights_of(people: People, rows: Any) -> Any:
    return people.weight[rows] if len(people.weight) > 1 else lanes_of(people.weight[0])


@rule
def padded(rows: Any) -> Any:
    """Blocks are run in whole vectors. The vacant rows at their end change nothing."""
    return (rows + (LANES - 1)) // LANES * LANES


@rule
def is_living(status: int) -> bool:
    return (status == ACTIVE) | (status == RETIRED)


@rule
def rank_limit(share: Any) -> Any:
    """That share of persons have a rank below it."""
    return np.int16(share * RANKS + 0.5)


@rule
def block_key(birth_year: Any, group: Any) -> Any:
    return birth_year * 10 + group


class Block(NamedTuple):
    """One block in one year, as a stage sees it."""

    first_row: int
    end_row: int
    scratch: Any
    key: int
    birth_year: int
    group: int
    sex: int
    occupation: int
    year: int
    year_index: int
    january: int
    december: int
    age: int


@rule
def vector_starts(block: Block) -> range:
    return range(block.first_row, block.end_row, LANES)
