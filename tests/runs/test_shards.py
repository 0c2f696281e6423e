import re
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

import microsim
from microsim.files.shipped.national import official
from microsim.model import memory
from microsim.runs.parallel import pool, shards
from microsim.support.runtime import limits as machine

MEMBERS = Path(__file__).parents[1] / "samples" / "members.csv"
CHANGES = {"law.employer_rate": {"2015": 0.1}, "run.agents": 6001, "run.until": 2030}  # a past of its own


@pytest.fixture(scope="module")
def whole():
    return microsim.run(changes=CHANGES, shards=3, workers=1)


def test_shards_average_the_totals_of_independent_samples_and_add_their_agents(whole):
    parts = [microsim.run(shard) for shard in shards.shard_scenarios(whole.scenario)]
    assert [part.scenario.run.agents for part in parts] == [2001, 2000, 2000]
    assert len({part.fund["contributions"].iloc[-1] for part in parts}) == 3
    for name in ("workers", "retirees", "contributions", "expenditure", "reserve"):
        assert whole.fund[name].to_numpy() == pytest.approx(np.mean([part.fund[name] for part in parts], axis=0))
    for name in ("lives", "person_years"):
        assert whole.run_info[name] == sum(part.run_info[name] for part in parts)
    fund = whole.fund.set_index("year")
    assert fund["workers"][2025] == pytest.approx(official("insured_workers")[2025], rel=0.005)
    first, *others = (
        run.distribution.query("measure == 'retirees' and year == 2030").iloc[0] for run in (whole, *parts)
    )
    assert first["value"] == pytest.approx(fund["retirees"][2030])
    assert first["agents"] == sum(other["agents"] for other in others)


def test_a_saved_result_reruns_to_the_same_bytes_in_any_order_of_finishing(whole, monkeypatch, tmp_path):
    whole.save(tmp_path, report=False)
    in_order = shards._in_order
    monkeypatch.setattr(shards, "_in_order", lambda finished, *rest: in_order(list(finished)[::-1], *rest))
    again = microsim.run(tmp_path)
    pd.testing.assert_frame_equal(again.fund, whole.fund, check_exact=True)
    pd.testing.assert_frame_equal(again.distribution, whole.distribution, check_exact=True)


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"shards": 2, "export": ["persons"]}, "an export"),
        ({"shards": 2, "behaviour": microsim.Worker}, "a behaviour"),
        ({"shards": 2, "changes": {"membership.members_file": MEMBERS}}, "a members file"),
        ({"shards": 20, "agents": 2000}, "at least 1,000 agents"),
        ({"shards": 0}, "--shards"),
        ({"workers": 2}, "Give --shards too"),
    ],
)
def test_what_cannot_be_split_gets_a_message(options, message):
    with pytest.raises(microsim.InputError, match=message):
        microsim.run(**options)


@pytest.mark.parametrize("given", [None, 2])
def test_a_run_that_cannot_fit_is_refused_with_advice_that_fits(given, monkeypatch):
    monkeypatch.setattr(memory, "available_bytes", lambda: 8e9)
    with pytest.raises(microsim.InputError, match=r"8\.0 GB are free") as refusal:
        microsim.run(agents=547_000_000, shards=given)
    advised = int(re.search(r"--shards (\d+)", str(refusal.value))[1])
    assert memory.bytes_needed(547_000_000) / advised < 8e9 / 2


def test_processes_are_limited_by_cores_tasks_memory_and_the_work(monkeypatch):
    monkeypatch.setattr(pool, "usable_cores", lambda: 8)
    monkeypatch.setattr(pool, "available_bytes", lambda: 10e9)
    assert pool.process_count(None, 100, 60, 0) == pool.process_count(64, 100, 60, 0) == 8
    assert pool.process_count(None, 5, 60, 0) == 5
    assert pool.process_count(None, 100, 60, 2.5e9) == 3
    assert pool.process_count(None, 100, 0.001, 0) == 1


@pytest.mark.parametrize(
    "files",
    [
        {
            "proc/self/cgroup": "0::/job/step\n",
            "sys/fs/cgroup/job/step/memory.max": "max\n",
            "sys/fs/cgroup/job/memory.max": "1000\n",
            "sys/fs/cgroup/job/memory.current": "400\n",
            "sys/fs/cgroup/job/memory.stat": "anon 300\ninactive_file 100\n",
        },
        {
            "proc/self/cgroup": "5:cpu,cpuacct:/docker/abc\n4:memory:/docker/abc\n",
            "sys/fs/cgroup/memory/memory.limit_in_bytes": "1000\n",
            "sys/fs/cgroup/memory/memory.usage_in_bytes": "400\n",
            "sys/fs/cgroup/memory/memory.stat": "total_inactive_file 100\n",
        },
    ],
)
def test_a_containers_limit_counts(files, tmp_path):
    assert machine.room_in_control_groups(tmp_path) == []
    for name, text in files.items():
        (tmp_path / name).parent.mkdir(parents=True, exist_ok=True)
        (tmp_path / name).write_text(text)
    assert machine.room_in_control_groups(tmp_path) == [1000 - 400 + 100]
