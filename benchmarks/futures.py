"""Time `microsim stochastic` as a user runs it, as a share of an earlier commit's time."""

import json
import subprocess
import sys
import time
from contextlib import suppress

import psutil
from trees import Tree, both_trees, parser_with_against, verdict

TARGET_SHARE = 0.6


def measured(tree: Tree, runs: int, agents: int, folder: str) -> dict[str, float]:
    """CPU time and memory are sampled four times a second, over the command's process and its workers."""
    started, cpu_seconds, peaks = time.perf_counter(), {}, {"parent": 0, "all": 0}
    command = [sys.executable, "-m", "microsim", "stochastic", f"--runs={runs}", f"--agents={agents}", "--out", folder]
    with psutil.Popen(command, cwd=tree.work, env=tree.environment(), stdout=subprocess.DEVNULL) as parent:
        while parent.poll() is None:
            with suppress(psutil.NoSuchProcess):
                family = [parent, *parent.children(recursive=True)]
                cpu_seconds |= {process.pid: sum(process.cpu_times()[:2]) for process in family}
                memory = [process.memory_info().rss for process in family]
                peaks = {"parent": max(peaks["parent"], memory[0]), "all": max(peaks["all"], sum(memory))}
            time.sleep(0.25)
    if parent.returncode:
        sys.exit(parent.returncode)
    return {
        "wall_seconds": round(time.perf_counter() - started, 1),
        "simulations": json.loads((tree.work / folder / "run.json").read_bytes())["simulated"],
        "cpu_seconds": round(sum(cpu_seconds.values()), 1),
        **{f"peak_megabytes_{name}": round(peak / 1e6) for name, peak in peaks.items()},
    }


def main() -> None:
    parser = parser_with_against(__doc__)
    parser.add_argument("--runs", type=int, default=1000)
    parser.add_argument("--agents", type=int, default=100_000)
    options = parser.parse_args()
    seconds = []
    with both_trees(options.against) as (own, other):
        for turn, tree in enumerate((own, other, own)):  # before and after, in case the machine's speed drifts
            figures = measured(tree, options.runs, options.agents, f"futures-{turn}")
            seconds.append(figures["wall_seconds"])
            print(tree.name, figures, flush=True)
    share = (seconds[0] + seconds[2]) / 2 / seconds[1]
    print(f"{share:.0%} of the time: {verdict(share <= TARGET_SHARE)}")


if __name__ == "__main__":
    main()
