"""The compiled cache heals itself."""

import errno
import os
import subprocess
import sys
import time

import numba.core.caching
import pytest

from microsim.support.jit import cache_folder as caching
from microsim.support.jit import kernel, kernels

SCRIPT = """
from microsim.support.jit import kernel

def cubed(number: int) -> int:
    return number * number * number

each = kernel(cubed)
print(each(5), "loaded" if each.dispatcher.stats.cache_hits else "compiled")
"""


def cubed(number: int) -> int:
    return number * number * number


@pytest.fixture
def folder(tmp_path, monkeypatch):
    monkeypatch.setattr(kernels, "cache_folder", lambda: tmp_path)
    return tmp_path


def was_loaded():
    each = kernel(cubed)
    assert each(5) == 125
    return bool(each.dispatcher.stats.cache_hits)


def test_zeroed_machine_code_is_compiled_again_and_kept(tmp_path):
    (tmp_path / "cube.py").write_text(SCRIPT, encoding="utf-8")

    def start():
        own = os.environ | {"NUMBA_CACHE_DIR": str(tmp_path)}
        return subprocess.check_output([sys.executable, tmp_path / "cube.py"], env=own, text=True).split()

    assert start() == ["125", "compiled"]
    (code,) = tmp_path.rglob("*.nbc")
    whole = code.read_bytes()
    code.write_bytes(whole[:600] + bytes(1000) + whole[1600:])
    assert [start(), start()] == [["125", "compiled"], ["125", "loaded"]]


@pytest.mark.parametrize("pattern", ["*.nbi", "*.nbc", "*.sha256"])
@pytest.mark.parametrize("kept_bytes", [0, 20, None])
def test_an_empty_cut_or_missing_file_heals(folder, pattern, kept_bytes):
    assert not was_loaded()
    (file,) = folder.rglob(pattern)
    file.unlink() if kept_bytes is None else file.write_bytes(file.read_bytes()[:kept_bytes])
    assert [was_loaded(), was_loaded()] == [False, True]


def test_a_full_disk_costs_only_time(folder, monkeypatch):
    def full(*_):
        raise OSError(errno.ENOSPC, "No space left on device")

    with monkeypatch.context() as disk:
        disk.setattr(numba.core.caching.IndexDataCacheFile, "_save_data", full)
        assert [was_loaded(), was_loaded()] == [False, False]
    assert [was_loaded(), was_loaded()] == [False, True]


def test_the_key_covers_source_and_compiler_settings(tmp_path, monkeypatch):
    keys = [caching.cache_key(tmp_path)]
    for name in ("support/timeline.py", "engine/lives.py", "law/user_rules.py", "schemes/scheme.py"):
        (tmp_path / name).parent.mkdir(exist_ok=True)
        (tmp_path / name).write_text("YEAR = 1", encoding="utf-8")
        keys.append(caching.cache_key(tmp_path))
    monkeypatch.setenv("NUMBA_BOUNDSCHECK", "1")
    keys.append(caching.cache_key(tmp_path))
    monkeypatch.setattr("llvmlite.binding.get_host_cpu_name", lambda: "another")
    keys.append(caching.cache_key(tmp_path))
    assert len(set(keys)) == len(keys)
    monkeypatch.setenv("NUMBA_NUM_THREADS", "1")
    (tmp_path / "analysis").mkdir()
    (tmp_path / "analysis" / "papers.py").write_text("YEAR = 1", encoding="utf-8")
    assert caching.cache_key(tmp_path) == keys[-1]


@pytest.mark.parametrize(("days", "kept"), [([1, 29, 31, 400], 2), (range(12), caching.MOST_FOLDERS - 1)])
def test_old_folders_are_cleared_and_nothing_else(tmp_path, monkeypatch, days, kept):
    monkeypatch.setenv("NUMBA_CACHE_DIR", str(tmp_path))
    root = tmp_path / "china-pension-microsim"
    ages = {root / f"{day:016x}": day for day in days} | {root / "notes": 500}
    for each, day in ages.items():
        each.mkdir(parents=True)
        os.utime(each, (time.time() - day * 86_400,) * 2)
    in_use = caching.cache_folder.__wrapped__()
    assert set(root.iterdir()) == {in_use, root / "notes", *list(ages)[:kept]}
