"""Measure the speed and memory of a whole run, as ratios to the numpy peer measured in the same sitting.

Each measurement has a new process, and the cases take turns so that a busy spell slows them all alike. A process makes
its run twice, because the first run also waits for the system to hand over memory, which is slow on some virtual
machines. The peer's set-up is not timed.
"""

import argparse
import json
import resource
import statistics
import subprocess
import sys
from pathlib import Path

from trees import verdict

AGENTS, PEER = 1_000_000, "numpy peer"
TARGET_TIMES_PEER = {"whole model": 3, "fund alone": 4.5}
TARGET_TIME_FOR_TEN_TIMES, TARGET_BYTES_PER_LIFE = 12, 229


def peak_bytes() -> int:
    return resource.getrusage(resource.RUSAGE_SELF).ru_maxrss * (1 if sys.platform == "darwin" else 1024)


def measure_model(agents: int, threads: int, distribution: bool) -> dict:
    import microsim

    microsim.run(agents=100, until=2030)  # loads the compiled code
    before = peak_bytes()
    info = microsim.run(agents=agents, threads=threads, distribution=distribution).run_info
    memory = {"peak": peak_bytes(), "added": peak_bytes() - before}
    again = microsim.run(agents=agents, threads=threads, distribution=distribution).run_info
    return info | memory | {"wall": info["simulate_seconds"], "again": again["simulate_seconds"]}


def in_new_process(*command: str) -> dict:
    return json.loads(subprocess.run(command, check=True, capture_output=True, text=True).stdout.splitlines()[-1])


def model_command(agents: int, threads: int = 2, distribution: bool = True) -> list[str]:
    return [sys.executable, __file__, "--child", json.dumps([agents, threads, distribution])]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("--rounds", type=int, default=7)
    parser.add_argument("--child", help=argparse.SUPPRESS)
    options = parser.parse_args()
    if options.child:
        print(json.dumps(measure_model(*json.loads(options.child))))
        return

    commands = {
        PEER: [sys.executable, str(Path(__file__).with_name("numpy_peer.py"))],
        "whole model": model_command(AGENTS),
        "fund alone": model_command(AGENTS, distribution=False),
        "one thread": model_command(AGENTS, threads=1),
        "a tenth of the agents": model_command(AGENTS // 10),
        "ten times the agents": model_command(AGENTS * 10),
    }
    rounds = [{name: in_new_process(*command) for name, command in commands.items()} for _ in range(options.rounds)]

    def median(name: str, key: str) -> float:
        return statistics.median(results[name][key] for results in rounds)

    peer_speed = median(PEER, "person_years") / median(PEER, "wall")
    print(f"The peer takes {median(PEER, 'wall'):.2f} s, for {peer_speed / 1e6:.1f} million person-years a second")
    for key, title in (("wall", "A process's first run"), ("again", "Its second")):
        print(f"{title:24}{'seconds':>9}{'M person-years/s':>18}{'times the peer':>16}")
        for name in list(commands)[1:]:
            speed = median(name, "person_years") / median(name, key)
            met = verdict(speed / peer_speed >= TARGET_TIMES_PEER[name]) if name in TARGET_TIMES_PEER else ""
            print(f"  {name:22}{median(name, key):9.2f}{speed / 1e6:18.1f}{speed / peer_speed:16.2f} {met}")
        scaling = median("ten times the agents", key) / median("whole model", key)
        print(
            f"  Ten times the agents take {scaling:.1f} times as long: {verdict(scaling <= TARGET_TIME_FOR_TEN_TIMES)}"
        )
    for name in TARGET_TIMES_PEER:
        per_life, peak = median(name, "added") / median(name, "lives"), median(name, "peak") / 1e6
        met = verdict(per_life <= TARGET_BYTES_PER_LIFE)
        print(f"{name}: {peak:.0f} MB at the peak, {per_life:.0f} bytes a life: {met}")


if __name__ == "__main__":
    main()
