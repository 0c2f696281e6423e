"""Measure sampling noise over seeds: the balance's variance and bias, and how true the standard errors are."""

import json
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pandas as pd
from trees import Tree, both_trees, parser_with_against, verdict

import microsim
from microsim.measures.distribution.cells import DIMENSIONS

TARGET_SHARE, LARGE_AGENTS, LARGE_SEEDS, FEWEST_AGENTS_IN_A_ROW = 0.6, 2_000_000, 6, 30
BALANCES = """
import json, sys, microsim
agents, seeds = map(int, sys.argv[1:])
runs = (microsim.run(agents=agents, seed=seed, threads=1, distribution=False).summary for seed in range(seeds))
print(json.dumps([[case["actuarial_balance"] for case in (each, each["without_subsidy"])] for each in runs]))
"""


def balances(tree: Tree, agents: int, seeds: int) -> np.ndarray:
    """Return the actuarial balances in points of payroll, by [with the subsidy or without, seed]."""
    return 100 * np.array(json.loads(tree.python("-c", BALANCES, agents, seeds))).T


def spread_over_error(agents: int, seeds: int) -> pd.DataFrame:
    """Divide each distribution.csv row's spread over seeds by its standard error, and return quantiles by measure."""
    tables = pd.concat(microsim.run(agents=agents, seed=seed).distribution for seed in range(seeds))
    rows = tables.assign(variance=tables["standard_error"] ** 2).groupby(["measure", *DIMENSIONS])
    is_sound = (rows["variance"].count() == seeds) & (rows["agents"].mean() >= FEWEST_AGENTS_IN_A_ROW)
    multiples = (rows["value"].std() / rows["variance"].mean() ** 0.5)[is_sound & (rows["variance"].mean() > 1e-20)]
    table = multiples.groupby("measure").quantile([0.05, 0.5, 0.95]).unstack()
    table.loc["all"] = multiples.quantile([0.05, 0.5, 0.95])
    return table


def main() -> None:
    parser = parser_with_against(__doc__)
    parser.add_argument("--agents", type=int, default=20_000)
    parser.add_argument("--seeds", type=int, default=400)
    parser.add_argument("--table-seeds", type=int, default=60)
    options = parser.parse_args()
    with both_trees(options.against) as trees, ThreadPoolExecutor(2) as pool:
        other, own = (pool.submit(balances, tree, options.agents, options.seeds) for tree in reversed(trees))
        large = pool.submit(balances, trees[0], LARGE_AGENTS, LARGE_SEEDS)
        cases = zip(("With subsidy", "Without"), own.result(), other.result(), large.result(), strict=True)
    print(f"Each share of variance is good to about {2 / options.seeds**0.5:.0%} of itself")
    for name, small, earlier, exact in cases:
        share = small.var(ddof=1) / earlier.var(ddof=1)
        error = (small.var(ddof=1) / len(small) + exact.var(ddof=1) / len(exact)) ** 0.5
        print(f"{name}: a spread of {small.std(ddof=1):.3f} points against {earlier.std(ddof=1):.3f}")
        print(f"  {share:.0%} of the variance: {verdict(share <= TARGET_SHARE)}")
        print(f"  {small.mean() - exact.mean():+.3f} ± {error:.3f} from the mean of runs of {LARGE_AGENTS:,} agents")
    if options.table_seeds:
        print(spread_over_error(options.agents, options.table_seeds).round(2).to_string())


if __name__ == "__main__":
    main()
