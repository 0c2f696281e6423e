import shutil
import sqlite3
import subprocess
import sys
import time
from contextlib import closing
from pathlib import Path

import loky
import psutil
import pytest

from microsim import InputError, run, stochastic
from microsim.analysis.stochastic.store import STORE_FILE

MEMBERS = Path(__file__).parents[2] / "samples" / "members.csv"
# Like many users' scripts, this one has no `__main__` guard.
SCRIPT = """
import sys, time
from microsim import stochastic

def hang(done, total):
    if done == 4:
        print(flush=True)
        time.sleep(600)

stochastic(runs=6, variance_pairs=2, workers=2, checkpoint=sys.argv[1], progress=hang, **{small})
"""


def contents(folder):
    return {path.name: path.read_bytes() for path in folder.iterdir()}


def has_ended(process):
    for _ in range(300):
        try:
            if process.status() == psutil.STATUS_ZOMBIE:
                return True
        except psutil.NoSuchProcess:
            return True
        time.sleep(0.1)
    return False


def test_a_killed_run_leaves_no_worker_and_resumes_to_the_same_tables(reference_folder, small, tables, tmp_path):
    (script := tmp_path / "script.py").write_text(SCRIPT.format(small=small))
    folder = tmp_path / "结果"
    with subprocess.Popen([sys.executable, script, folder], stdout=subprocess.PIPE) as process:
        try:
            assert process.stdout.readline()
            with pytest.raises(InputError, match="another run is using it"):
                stochastic(runs=6, checkpoint=folder, **small)
            children = psutil.Process(process.pid).children()
            workers = [child for child in children if "popen_loky" in " ".join(child.cmdline())]
        finally:
            process.kill()
    assert len(workers) == 2 or loky.cpu_count() == 1
    assert all(map(has_ended, workers))
    resumed = stochastic(runs=6, variance_pairs=2, workers=1, checkpoint=folder, **small)
    resumed.save(folder, report=False)
    assert resumed.run_info["reused"] == 4
    assert tables(folder) == tables(reference_folder)


def test_more_runs_reuse_the_earlier_ones(reference_folder, small, tmp_path):
    folder = shutil.copytree(reference_folder, tmp_path / "copy")
    assert stochastic(runs=7, variance_pairs=2, checkpoint=folder, **small).run_info["simulated"] == 1


@pytest.mark.parametrize(
    ("options", "named"),
    [
        ({"seed": 2}, "run.seed"),
        ({"changes": {"uncertainty.wage_shock": 0.01}}, "uncertainty.wage_shock"),
        ({"against": "no-2025-reform"}, "--against"),
    ],
)
def test_a_folder_made_with_other_inputs_is_refused_untouched(reference_folder, small, options, named):
    before = contents(reference_folder)
    with pytest.raises(InputError, match=f"What differs: {named}\\."):
        stochastic(runs=6, checkpoint=reference_folder, **small, **options)
    assert contents(reference_folder) == before


def test_an_edited_members_file_is_other_input(small, tmp_path):
    members = shutil.copy(MEMBERS, tmp_path / "members.csv")
    options = {"changes": {"membership.members_file": members}, "runs": 1, "checkpoint": tmp_path / "out", **small}
    stochastic(**options)
    members.write_bytes(b"".join(members.read_bytes().splitlines(keepends=True)[:-1]))
    with pytest.raises(InputError, match=r"What differs: .*members\.csv"):
        stochastic(**options)


def test_another_commands_result_is_not_replaced(small, tmp_path):
    run(distribution=False, **small).save(tmp_path, report=False)
    with pytest.raises(InputError, match="What differs: the command"):
        stochastic(runs=1, checkpoint=tmp_path, **small)


@pytest.mark.parametrize("is_database", [True, False])
def test_a_users_file_of_the_stores_name_is_left_alone(is_database, small, tmp_path):
    if is_database:
        with closing(sqlite3.connect(tmp_path / STORE_FILE)) as database:
            database.execute("CREATE TABLE futures (price)")
    else:
        (tmp_path / STORE_FILE).write_text("my notes on futures\n" * 20)
    before = contents(tmp_path)
    with pytest.raises(InputError, match="another folder"):
        stochastic(runs=1, checkpoint=tmp_path, **small)
    assert contents(tmp_path) == before
