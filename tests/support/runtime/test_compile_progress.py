"""A user who waits for the compiler is told why."""

import itertools

from microsim.support.jit import kernel, kernels
from microsim.support.runtime import compile_progress


def test_a_long_wait_is_explained_and_a_short_one_is_not(monkeypatch, capsys):
    clock = itertools.count(1e9)
    monkeypatch.setattr(compile_progress, "time", type("Clock", (), {"monotonic": staticmethod(lambda: next(clock))}))
    monkeypatch.setattr(compile_progress, "_listeners", [compile_progress._Lines()])
    for functions in (1, 2):
        compile_progress.tell_compiled(functions)
    assert capsys.readouterr().err == ""
    for functions in range(3, 9):
        compile_progress.tell_compiled(functions)
    assert capsys.readouterr().err.splitlines() == [
        f"{compile_progress.COMPILING}: {n} functions so far" for n in (3, 8)
    ]


def test_compiling_a_kernel_is_reported(monkeypatch):
    def doubled(number: int) -> int:
        return 2 * number

    monkeypatch.setattr(kernels, "cache_folder", lambda: None)
    heard = []
    with compile_progress.compiling_told_to(heard.append):
        assert kernel(doubled)(4) == 8
    assert len(heard) == 1
