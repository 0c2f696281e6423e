"""Whether each hot loop compiles to vector instructions, and its time for a row that is in the cache."""

import re
import sys
import timeit
from collections.abc import Callable

import numba
import numpy as np

from microsim import PensionModel, load_scenario
from microsim.people import annuities, careers, census, contributing, mortality, pensions, retiring, stages
from microsim.people.columns import FIRST_BIRTH_YEAR
from microsim.people.scratch import empty_scratch
from microsim.people.totals import TOTALS

YEAR, BIRTH_YEAR, REPEATS = 2030, 1969, 200  # a block with both workers and pensioners


def measured(loop: Callable, arguments: tuple) -> tuple[int, float]:
    """The vector loops in its compiled code, and the seconds of one call."""
    compiled = numba.njit(fastmath={"contract", "reassoc", "nsz"}, error_model="numpy", _nrt=False)(loop)

    @numba.njit(_nrt=False)
    def repeated(*given: object) -> None:
        for _ in range(REPEATS):
            compiled(*given)

    seconds = min(timeit.repeat(lambda: repeated(*arguments), number=1, repeat=7)) / REPEATS
    return len(re.findall(r"^vector\.body", compiled.inspect_llvm(compiled.signatures[0]), re.MULTILINE)), seconds


def main() -> int:
    model = PensionModel(load_scenario(changes={"run.agents": 500_000, "run.until": YEAR}))
    model.run_model()
    people, tables, blocks, totals = (
        model.roster.people,
        model.setting.tables,
        model.roster.blocks,
        np.zeros(1, TOTALS)[0],
    )
    scratch = empty_scratch(int(blocks.size.max()), 1.0)
    block = stages.block_in_year(
        stages.Work(0, YEAR, 1.0, True), people, blocks, scratch, (BIRTH_YEAR - FIRST_BIRTH_YEAR, 0)
    )
    reading, adding = (people, tables, block), (people, tables, block, totals)
    loops = {
        **dict.fromkeys((mortality.draw_deaths, careers.draw_pay, careers.draw_spells), reading),
        **dict.fromkeys((contributing.note_working_months, pensions.index_pensions), reading),
        **dict.fromkeys((contributing.collect_contributions, annuities.collect_annuity_contributions), adding),
        **dict.fromkeys((retiring.list_due, pensions.note_pension_months), (people, block)),
        **dict.fromkeys((pensions.pay_pensions, pensions.draw_down_accounts, annuities.pay_annuities), adding),
        census.count_heads: (people, block, totals),
    }
    scalar = []
    for loop, arguments in loops.items():
        vector_loops, seconds = measured(loop, arguments)
        print(f"{loop.__name__:32}{vector_loops:3} vector loops{1e9 * seconds / block.size:7.2f} ns a row")
        scalar += [loop.__name__] * (vector_loops == 0)
    print(f"Not vectorised: {', '.join(scalar) or 'none'}")
    return len(scalar)


if __name__ == "__main__":
    sys.exit(main())
