"""Time a reform that starts from a stored 2025, from changing the scenario's keys to the headline figures."""

import statistics
import time

from trees import verdict

import microsim
from microsim.analysis.reforms.levers import NAMED_LEVERS
from microsim.runs.kept_past import KeptPast
from microsim.runs.stepping import finished_fund

AGENTS, MOVES, TARGET_SECONDS = 20_000, 21, 0.15


def main() -> None:
    scenario = microsim.load_scenario(changes={"run.agents": AGENTS})
    past = KeptPast(scenario)
    finished_fund(past.model_for(scenario))
    for lever in NAMED_LEVERS.values():
        (low, high), kept, whole = lever.usual_range, [], []
        for move in range(MOVES):
            started = time.perf_counter()
            reform = lever.set_in(scenario, low + (high - low) * move / MOVES, 2026)
            finished_fund(past.model_for(reform))
            kept.append(time.perf_counter() - started)
            finished_fund(microsim.PensionModel(reform))
            whole.append(time.perf_counter() - started - kept[-1])
        seconds, share = statistics.median(kept), statistics.median(kept) / statistics.median(whole)
        met = verdict(seconds < TARGET_SECONDS)
        print(f"{lever.name:18}{seconds:.3f} s, at most {max(kept):.3f}; {share:.0%} of a whole run: {met}")


if __name__ == "__main__":
    main()
