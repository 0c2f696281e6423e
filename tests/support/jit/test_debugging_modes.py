"""The model gives the same figures as plain Python, and with every index checked, as it does when compiled."""

import os
import pickle
import subprocess
import sys
from pathlib import Path

import pandas as pd
import pytest

MEMBERS = Path(__file__).parents[2] / "samples" / "members.csv"
MODES = ("NUMBA_DISABLE_JIT", "NUMBA_BOUNDSCHECK")
RULES = """
def award(person):
    return person.pension + 100 * person.female + person.years
def rise(person):
    return person.rise + 10 * (person.age >= 80)
def contribution(person):
    return person.contribution + 0.01 * person.base
"""
# The nation has entrants and arrears. The members' run is cheap enough for rules, choices, histories and measures.
RUNS = """
import pickle, sys
import microsim
from microsim.support.jit.cache_folder import cache_folder

nation = microsim.run(agents=100, until=2026, distribution=False)
changes = {"membership.members_file": sys.argv[1], "responses.retirement_share": 0.5}
scenario = microsim.load_scenario(changes=changes, rules="rules.py")
members = microsim.run(scenario, agents=100, until=2045, export=["persons", "histories"])
tables = {"nation": nation.fund, "fund": members.fund, "distribution": members.distribution, **members.exports}
with open("results.pickle", "wb") as file:
    pickle.dump((tables, cache_folder()), file)
"""
READS = """
from typing import Annotated, Any, NamedTuple
import numpy as np
from microsim.support.jit import bundle, kernel
from microsim.support.jit.batches import batch, sum_of

@bundle
class Tables(NamedTuple):
    column: Annotated[Any, np.float64, 1]
    grid: Annotated[Any, np.float64, 2]

@kernel
def read(tables: Tables, row: int, first_row: int, inner: int, written: int) -> float:
    tables.column[written] = 1.0
    return tables.column[row] + sum_of(tables.column[batch(first_row)]) + tables.grid[0, inner]

for indices in (19, 4, 2, 19), (20, 4, 2, 19), (19, 5, 2, 19), (19, 4, 3, 19), (19, 4, 2, 20):
    try:
        print(read(Tables(np.ones(20), np.ones((2, 3))), *indices))
    except IndexError:
        print("refused")
"""


def output_of(script, folder, mode, *arguments):
    (folder / "script.py").write_text(script, "utf-8")
    settings = {name: value for name, value in os.environ.items() if name not in MODES} | ({mode: "1"} if mode else {})
    done = subprocess.run(
        [sys.executable, "script.py", *arguments], cwd=folder, env=settings, capture_output=True, text=True
    )
    assert done.returncode == 0, done.stderr
    return done.stdout


def tables_and_cache(folder, mode=None):
    (folder / "rules.py").write_text(RULES, "utf-8")
    output_of(RUNS, folder, mode, MEMBERS)
    return pickle.loads((folder / "results.pickle").read_bytes())


@pytest.fixture(scope="module")
def compiled(tmp_path_factory):
    return tables_and_cache(tmp_path_factory.mktemp("compiled"))


@pytest.mark.parametrize(("mode", "tolerance"), [("NUMBA_DISABLE_JIT", 1e-5), ("NUMBA_BOUNDSCHECK", 1e-9)])
def test_a_small_run_equals_the_compiled_one(compiled, tmp_path, mode, tolerance):
    """Compiled code may fuse a multiplication and an addition, which moves the last digit of single-precision pay."""
    (tables, cache), (usual_tables, usual_cache) = tables_and_cache(tmp_path, mode), compiled
    assert cache != usual_cache
    assert list(tables) == list(usual_tables)
    for name, table in tables.items():
        usual = usual_tables[name]
        if name in ("nation", "fund"):  # a reserve passes through zero, so measure against each column's largest value
            scale = usual.abs().max().replace(0, 1).fillna(1)
            pd.testing.assert_frame_equal(table / scale, usual / scale, rtol=0, atol=tolerance, obj=name)
        else:
            pd.testing.assert_frame_equal(table, usual, rtol=tolerance, obj=name)


@pytest.mark.parametrize("mode", MODES)
def test_an_index_past_the_end_of_a_bundles_array_raises(tmp_path, monkeypatch, mode):
    monkeypatch.setenv("NUMBA_CACHE_DIR", str(tmp_path))
    assert output_of(READS, tmp_path, mode).split() == ["18.0", *["refused"] * 4]
