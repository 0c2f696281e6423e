"""Time a far simpler pension model in vectorised numpy on one core, as a yardstick. Its numbers are invented.

    python benchmarks/numpy_peer.py [PERSONS]

Each year everyone draws death, pensions are indexed, workers draw one pay shock and pay into an account, those of
retirement age get a pension by one formula, and entrants join. Workers and retirees have separate columns, so the
arithmetic needs no masks. Making the opening population is not timed.
"""

import json
import sys
import time

import numpy as np

Columns = dict[str, np.ndarray]
YEARS, ENTRY_AGE, MAX_AGE = 75, 22, 105
PERSISTENCE, DEVIATION, RATE, INTEREST, INDEXATION = 0.95, 0.15, 0.08, 0.03, 0.025
WAGES = 100_000.0 * 1.035 ** np.arange(YEARS)
# By group: men, women cadres and women workers.
SEX, SHARES = np.array([0, 1, 1], np.int8), [0.55, 0.15, 0.30]
RETIREMENT_AGE, ANNUITY_YEARS = np.array([60, 55, 50], np.int16), np.array([139, 170, 195]) / 12
DYING = np.minimum(1.0, np.array([[3e-5], [1.6e-5]]) * np.exp(0.097 * np.arange(MAX_AGE + 1)) + 3e-4)
DYING[:, MAX_AGE] = 1.0
WORKER_COLUMNS = ("group", "sex", "age", "shock", "years", "index_sum", "account")
RETIREE_COLUMNS = ("group", "sex", "age", "pension")


def people(generator: np.random.Generator, age: np.ndarray) -> Columns:
    group = generator.choice(3, len(age), p=SHARES).astype(np.int8)
    shock = generator.normal(0, DEVIATION / np.sqrt(1 - PERSISTENCE**2), len(age))
    retired, pay = age >= RETIREMENT_AGE[group], np.exp(shock)
    years = (np.minimum(age, RETIREMENT_AGE[group]) - ENTRY_AGE).astype(np.int16)
    return {
        **{"group": group, "sex": SEX[group], "age": age.astype(np.int16), "retired": retired, "shock": shock},
        **{"years": years, "index_sum": years * pay, "account": years * pay * 5_000.0},
        "pension": np.where(retired, 42_000.0 * pay, 0.0),
    }


def simulate(workers: Columns, retirees: Columns, entrants: int) -> tuple[int, np.ndarray]:
    """Return the person-years lived, and by [year, group] the workers, retirees, contributions and pensions."""
    generator, dying = np.random.default_rng(3), DYING.ravel()
    person_years, totals = 0, np.zeros((YEARS, 3, 4))

    def survive(own: Columns) -> np.ndarray:
        return generator.random(len(own["age"])) >= dying.take(own["sex"] * np.int16(MAX_AGE + 1) + own["age"])

    for year, wage in enumerate(WAGES):
        person_years += len(workers["age"]) + len(retirees["age"])
        worker_lives, retiree_lives = survive(workers), survive(retirees)
        retirees["pension"] *= 1 + INDEXATION
        workers["shock"] *= PERSISTENCE
        workers["shock"] += DEVIATION * generator.standard_normal(len(worker_lives))
        pay = np.exp(workers["shock"]) * worker_lives
        paid = RATE * wage * pay
        workers["account"] *= 1 + INTEREST
        workers["account"] += paid
        workers["index_sum"] += pay
        workers["years"] += 1
        workers["age"] += 1
        retirees["age"] += 1
        totals[year, :, 2] = np.bincount(workers["group"], paid, 3)

        due = worker_lives & (workers["age"] >= RETIREMENT_AGE.take(workers["group"]))
        rows = np.flatnonzero(due)
        new = {name: workers[name][rows] for name in WORKER_COLUMNS}
        new["pension"] = 0.005 * wage * (new["years"] + new["index_sum"]) + new["account"] / ANNUITY_YEARS[new["group"]]
        stay, joining = worker_lives & ~due, people(np.random.default_rng([2, year]), np.full(entrants, ENTRY_AGE))
        for name in WORKER_COLUMNS:
            workers[name] = np.concatenate([workers[name][stay], joining[name]])
        for name in RETIREE_COLUMNS:
            retirees[name] = np.concatenate([retirees[name][retiree_lives], new[name]])
        totals[year, :, 0] = np.bincount(workers["group"], minlength=3)
        totals[year, :, 1] = np.bincount(retirees["group"], minlength=3)
        totals[year, :, 3] = np.bincount(retirees["group"], retirees["pension"], 3)
    return person_years, totals


def main(persons: int = 1_000_000) -> None:
    generator = np.random.default_rng(1)
    opening = people(generator, generator.integers(ENTRY_AGE, 82, persons))
    workers = {name: opening[name][~opening["retired"]] for name in WORKER_COLUMNS}
    retirees = {name: opening[name][opening["retired"]] for name in RETIREE_COLUMNS}
    started = time.perf_counter()
    person_years, totals = simulate(workers, retirees, entrants=persons // 58)  # which keeps their number steady
    wall, check = time.perf_counter() - started, (totals.sum((0, 1)) / persons).round(3).tolist()
    print(json.dumps({"name": f"numpy {np.__version__}", "person_years": person_years, "wall": wall, "check": check}))


if __name__ == "__main__":
    main(*map(int, sys.argv[1:]))
