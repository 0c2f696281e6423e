"""The ways in which a run starts sooner, and what happens when they cannot be used."""

import itertools
import os
import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest

import microsim
from microsim.engine import draws
from microsim.support.jit import shortcuts
from microsim.support.runtime import compile_progress as waiting
from microsim.support.runtime import helper


def test_the_shortcuts_are_taken_only_with_a_numba_that_they_were_tried_on(monkeypatch):
    monkeypatch.delenv(shortcuts.PLAIN_SWITCH, raising=False)
    assert shortcuts.if_they_fit((0, 61)) == shortcuts.if_they_fit((9, 0)) == ({}, None)
    monkeypatch.delattr("numba.core.codegen.JITCodeLibrary")
    assert shortcuts.if_they_fit((0, 68)) == ({}, None)


def test_plain_compiling_gives_the_same_draws(tmp_path):
    code = (
        "import numpy as np; from microsim.engine import draws; from microsim.support.jit import shortcuts;"
        "print(shortcuts.FOR_PARTS, draws.uniforms(1, np.arange(3), np.arange(3), 2030, 2).tolist())"
    )
    plain = os.environ | {shortcuts.PLAIN_SWITCH: "1", "NUMBA_CACHE_DIR": str(tmp_path)}
    done = subprocess.run([sys.executable, "-c", code], env=plain, capture_output=True, text=True, check=True)
    assert done.stdout == f"{{}} {draws.uniforms(1, np.arange(3), np.arange(3), 2030, 2).tolist()}\n"


def test_a_long_wait_is_explained_and_a_short_one_is_not(monkeypatch, capsys):
    clock = itertools.count(1e9)
    monkeypatch.setattr(waiting, "time", type("Clock", (), {"monotonic": staticmethod(lambda: next(clock))}))
    monkeypatch.setattr(waiting, "_listeners", [waiting._Lines()])
    for functions in (1, 2):
        waiting.tell_compiled(functions)
    assert capsys.readouterr().err == ""
    for functions in range(3, 9):
        waiting.tell_compiled(functions)
    assert capsys.readouterr().err.splitlines() == [f"{waiting.COMPILING}: {n} functions so far" for n in (3, 8)]


def test_compiling_a_kernel_is_reported(monkeypatch):
    from microsim.support.jit import kernel, kernels

    def doubled(number: int) -> int:
        return 2 * number

    monkeypatch.setattr(kernels, "cache_folder", lambda: None)
    heard = []
    with waiting.compiling_told_to(heard.append):
        assert kernel(doubled)(4) == 8
    assert len(heard) == 1


@pytest.mark.parametrize(("prepare", "is_elsewhere"), [(os.getpid, True), (os.abort, False)])
def test_the_helpers_job_is_done_here_if_it_dies(prepare, is_elsewhere, tmp_path, monkeypatch):
    monkeypatch.setattr(helper, "usable_cores", lambda: 2)
    monkeypatch.chdir(tmp_path)
    with helper.helper(prepare) as hand_over:
        hand_over(exec, "import os, pathlib; pathlib.Path('who').write_text(str(os.getpid()))")()
    assert (Path("who").read_text() != str(os.getpid())) == is_elsewhere


def test_an_error_in_the_helpers_job_is_raised_here(tmp_path):
    with helper.helper(os.getpid) as hand_over, pytest.raises(FileNotFoundError):
        hand_over(os.remove, tmp_path / "missing")()


def test_the_command_with_its_helper_writes_what_python_saves(tmp_path):
    microsim.run(agents=2000, until=2040).save(tmp_path / "saved", lang="zh")
    arguments = ["run", "--agents", "2000", "--until", "2040", "--lang", "zh", "--out", tmp_path / "written"]
    subprocess.run([sys.executable, "-m", "microsim", *arguments], check=True, capture_output=True)
    saved, written = (
        {path.relative_to(folder): path.read_bytes() for path in folder.rglob("*.*") if path.suffix != ".json"}
        for folder in (tmp_path / "saved", tmp_path / "written")
    )
    assert Path("report.html") in saved
    assert saved == written


def test_mesas_spaces_are_put_off_and_still_there():
    code = (
        "import sys; from microsim.support.runtime import startup as process;"
        "process.take_process(); process.import_mesa(); import mesa;"
        "cell = 'mesa.discrete_space.cell';"
        "print(cell in sys.modules, mesa.discrete_space.Cell.__name__, cell in sys.modules)"
    )
    done = subprocess.run([sys.executable, "-c", code], capture_output=True, text=True, check=True)
    assert done.stdout.split() == ["False", "Cell", "True"]


def test_the_process_that_draws_the_report_needs_no_compiler():
    code = "import sys, microsim.report.run as report; report.prepare_to_write(); print('numba' in sys.modules)"
    assert subprocess.run([sys.executable, "-c", code], capture_output=True, text=True).stdout == "False\n"
