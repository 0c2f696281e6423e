"""Time runs with a user's rules or the built-in responses, as ratios to a plain run."""

import statistics
import tempfile
import time
from pathlib import Path

from trees import verdict

import microsim
from microsim.law.user_rules import addresses

AGENTS, ROUNDS, TARGET_TIMES_PLAIN = 1_000_000, 7, 1.5
RULES = {
    "award": "def award(person):\n    return max(person.pension, 0.2 * person.average_wage)\n",
    "rise": "def rise(person):\n    return person.rise * (1.5 if person.age >= 80 else 1.0)\n",
    "contribution": "def contribution(person):\n    return person.contribution * (0.5 if person.age < 25 else 1.0)\n",
}
RESPONSES = {"responses": {"retirement_share": 1, "joining_elasticity": 0.5, "paying_elasticity": 0.5}}


def main() -> None:
    cases = {"plain": microsim.load_scenario()}
    microsim.run(agents=1000)  # loads the compiled code
    with tempfile.TemporaryDirectory() as folder:
        for name, source in (RULES | {"all three": "".join(RULES.values())}).items():
            (file := Path(folder) / "rules.py").write_text(source)
            cases[name], started = microsim.load_scenario(rules=file), time.perf_counter()
            addresses(file.name, source)
            print(f"Compiling {name}, once in each process: {time.perf_counter() - started:.2f} s")
    cases["minimum pension"] = microsim.load_scenario(changes={"law.minimum_pension": 0.2})
    cases["responses"] = microsim.load_scenario(changes=RESPONSES)
    rounds = [
        {name: microsim.run(each, agents=AGENTS).run_info["simulate_seconds"] for name, each in cases.items()}
        for _ in range(ROUNDS)
    ]
    for name in cases:
        times = statistics.median(seconds[name] / seconds["plain"] for seconds in rounds)
        print(f"{name:16}{times:6.2f} times a plain run: {verdict(times <= TARGET_TIMES_PLAIN)}")


if __name__ == "__main__":
    main()
