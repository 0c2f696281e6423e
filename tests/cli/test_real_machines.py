"""Imitate Windows, containers and small machines, as far as that is possible on any platform."""

import json
import os
import re
import shlex
import subprocess
import sys
from pathlib import Path

import pytest

import microsim
from microsim.support.runtime import threads

SMALL = ("--agents", "1000", "--until", "2040", "--no-report")


def command(*arguments, **more):
    return subprocess.run([sys.executable, "-m", "microsim", *arguments], capture_output=True, **more)


@pytest.mark.parametrize("lang", ["en", "zh"])
def test_a_gbk_pipe_is_readable(tmp_path, lang):
    gbk = os.environ | {"PYTHONIOENCODING": "gbk"}
    text = command("compare", "no-2025-reform", "baseline", *SMALL, "--lang", lang, env=gbk, cwd=tmp_path).stdout
    assert not re.search(r"\\(u[0-9a-f]{4}|x[0-9a-f]{2})", text.decode("gbk"))
    assert b" -" in text
    assert ("精算" in text.decode("gbk")) == (lang == "zh")


def test_an_error_is_readable_in_a_gbk_pipe(tmp_path):
    done = command("run", "改革−1", env=os.environ | {"PYTHONIOENCODING": "gbk"}, cwd=tmp_path)
    assert "改革-1: no such file" in done.stderr.decode("gbk")


@pytest.mark.skipif(sys.platform != "linux", reason="only Linux enforces the limit")
def test_a_limit_on_address_space_is_known_before_the_work(tmp_path):
    line = f"ulimit -v 4000000; {shlex.quote(sys.executable)} -m microsim run --agents 10000000"
    nothing_compiled = os.environ | {"NUMBA_CACHE_DIR": str(tmp_path)}
    done = subprocess.run(["sh", "-c", line], capture_output=True, text=True, cwd=tmp_path, env=nothing_compiled)
    assert done.returncode == 2
    assert done.stderr.strip().startswith("Error: --agents: 10,000,000 agents need about")


def test_running_out_of_memory_later_is_one_message(cli, monkeypatch):
    def exhausted(*_, **__):
        raise MemoryError

    monkeypatch.setattr(microsim.PensionModel, "run_to", exhausted)
    done = cli("run", *SMALL)
    assert (done.status, len(done.err.strip().splitlines())) == (2, 1)
    assert "memory ran out" in done.err
    assert not Path("results").exists()


def test_a_result_open_in_excel_is_refused_before_the_work(cli, monkeypatch):
    assert cli("run", *SMALL, "--out", "out").status == 0
    before, replace = Path("out/fund.csv").read_bytes(), Path.replace

    def as_on_windows(path, target):
        if path.name == "fund.csv":
            raise PermissionError(13, "The process cannot access the file")
        return replace(path, target)

    monkeypatch.setattr(Path, "replace", as_on_windows)
    monkeypatch.setattr(microsim.PensionModel, "__init__", lambda *_, **__: pytest.fail("the run began"))
    done = cli("run", *SMALL, "--seed", 2, "--out", "out")
    assert done.status == 2
    assert "fund.csv: cannot be replaced. Close it in Excel" in done.err
    assert Path("out/fund.csv").read_bytes() == before


def test_results_are_written_where_there_are_no_locks(cli, monkeypatch):
    def no_locks(*_, **__):
        raise OSError(37, "No locks available")

    monkeypatch.setattr("filelock.FileLock.acquire", no_locks)
    assert cli("run", *SMALL, "--out", "out").status == 0
    assert Path("out/fund.csv").exists()


def test_threads_keep_within_a_containers_cores(monkeypatch):
    monkeypatch.setenv("NUMBA_NUM_THREADS", "64")
    monkeypatch.setattr(threads, "usable_cores", lambda: 3)
    assert threads.thread_count(None, 10_000_000) == 3


def test_the_command_that_solve_prints_has_no_quotes_that_cmd_would_keep(cli):
    Path("my reform.toml").write_text("economy.inflation = 0.03", encoding="utf-8")
    cli("solve", "contribution-rate", "my reform.toml", "--start", 2030, *SMALL, "--out", "out")
    printed = json.loads(Path("out/solution.json").read_text(encoding="utf-8"))["command"]
    assert printed.startswith('microsim run "my reform.toml" ')
    assert '--set "law.employer_rate={2030=' in printed


def test_a_decimal_without_its_zero_is_a_number(cli):
    assert cli("run", *SMALL, "--set", "law.employer_rate=.3", "--out", "out").status == 0
    assert microsim.load_results("out").scenario.law.employer_rate["2026"] == 0.3
