"""Time the first `microsim run` on a machine, and a later one, as shares of an earlier commit's times."""

import statistics

from trees import both_trees, parser_with_against, verdict

TARGET_SHARES = {"first run": 0.4, "later run": 0.6}


def main() -> None:
    parser = parser_with_against(__doc__)
    parser.add_argument("--first-rounds", type=int, default=3)
    parser.add_argument("--later-rounds", type=int, default=15)
    options = parser.parse_args()
    with both_trees(options.against) as trees:
        rounds = {
            "later run": [[tree.seconds("run") for tree in trees] for _ in range(options.later_rounds)],
            "first run": [
                [tree.seconds("run", cache=f"new-{at}") for tree in trees] for at in range(options.first_rounds)
            ],
        }
    for name, pairs in rounds.items():
        if pairs:
            own, other = map(statistics.median, zip(*pairs, strict=True))
            share = statistics.median(first / second for first, second in pairs)
            print(f"{name}: {own:.1f} s against {other:.1f} s, {share:.0%}: {verdict(share <= TARGET_SHARES[name])}")


if __name__ == "__main__":
    main()
