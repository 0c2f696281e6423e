"""Speed and memory of a whole run, as ratios to peers measured in the same sitting.

    python benchmarks/speed.py [--peer SCRIPT]... [--rounds 5]

A peer is a script that prints one JSON line with `name`, `person_years` and `wall`; write PYTHON:SCRIPT for one that
needs another interpreter. Every measurement is a new process, taken in turn so that a busy spell hits all alike.
"""

import argparse
import json
import resource
import statistics
import subprocess
import sys
import time
from concurrent.futures import ThreadPoolExecutor

import numpy as np

AGENTS = 1_000_000
TARGET_TIMES_FIRST_PEER, TARGET_TIME_FOR_TEN_TIMES, TARGET_BYTES_PER_LIFE, TARGET_PEAK_BYTES = 5, 12, 250, 1e9


def peak_bytes() -> int:
    return resource.getrusage(resource.RUSAGE_SELF).ru_maxrss * (1 if sys.platform == "darwin" else 1024)


def measure_model(agents: int, threads: int, distribution: bool) -> dict:
    import microsim

    microsim.run(agents=100, until=2030)  # loads the compiled code
    before = peak_bytes()
    info = microsim.run(agents=agents, threads=threads, distribution=distribution).run_info
    return info | {"wall": info["simulate_seconds"], "peak": peak_bytes(), "added": peak_bytes() - before}


def in_new_process(*command: str) -> dict:
    return json.loads(subprocess.run(command, check=True, capture_output=True, text=True).stdout.splitlines()[-1])


def model_command(agents: int, threads: int = 2, distribution: bool = True) -> list[str]:
    return [sys.executable, __file__, "--child", json.dumps([agents, threads, distribution])]


def memory_bytes_per_second(threads: int = 2) -> float:
    """Bytes updated in place, in arrays far larger than the caches."""
    arrays, best = [np.ones(30_000_000) for _ in range(threads)], float("inf")
    with ThreadPoolExecutor(threads) as pool:
        for _ in range(5):
            started = time.perf_counter()
            list(pool.map(lambda array: np.add(array, 1, out=array), arrays))
            best = min(best, time.perf_counter() - started)
    return sum(array.nbytes for array in arrays) / best


def verdict(met: bool) -> str:
    return "met" if met else "MISSED"


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("--peer", action="append", default=[], help="the first sets the speed target")
    parser.add_argument("--rounds", type=int, default=5)
    parser.add_argument("--child", help=argparse.SUPPRESS)
    options = parser.parse_args()
    if options.child:
        print(json.dumps(measure_model(*json.loads(options.child))))
        return

    commands = {
        "model": model_command(AGENTS),
        "model, fund only": model_command(AGENTS, distribution=False),
        "model, one thread": model_command(AGENTS, threads=1),
        "model, a tenth of the agents": model_command(AGENTS // 10),
        "model, ten times the agents": model_command(AGENTS * 10),
    }
    commands |= {peer: peer.split(":") if ":" in peer else [sys.executable, peer] for peer in options.peer}
    rounds = [{name: in_new_process(*command) for name, command in commands.items()} for _ in range(options.rounds)]

    def median(name: str, key: str) -> float:
        return statistics.median(results[name][key] for results in rounds)

    speed = {name: median(name, "person_years") / median(name, "wall") for name in commands}
    print(f"{'':32}{'seconds':>9}{'M person-years/s':>18}{'model is faster by':>20}")
    for name in commands:
        label = rounds[0][name].get("name", name)
        print(f"{label:32}{median(name, 'wall'):9.2f}{speed[name] / 1e6:18.2f}{speed['model'] / speed[name]:20.2f}")
    if options.peer:
        times = speed["model"] / speed[options.peer[0]]
        print(f"{times:.2f} times the first peer: {verdict(times >= TARGET_TIMES_FIRST_PEER)}")
    scaling = median("model, ten times the agents", "wall") / median("model", "wall")
    per_life, peak = median("model", "added") / median("model", "lives"), median("model", "peak")
    print(f"Ten times the agents take {scaling:.1f} times as long: {verdict(scaling <= TARGET_TIME_FOR_TEN_TIMES)}")
    print(f"{per_life:.0f} bytes for each life: {verdict(per_life <= TARGET_BYTES_PER_LIFE)}")
    print(f"{peak / 1e6:.0f} MB at the peak: {verdict(peak < TARGET_PEAK_BYTES)}")
    print(f"Two threads update memory at {memory_bytes_per_second() / 1e9:.1f} GB/s")


if __name__ == "__main__":
    main()
