"""A second process for one job, so that a second core shortens a wait."""

import gc
import os
import signal
import threading
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from importlib import import_module
from typing import Any

import loky
import psutil

# Linear algebra is too small here for threads, which would only spin.
ONE_THREAD = dict.fromkeys(
    ("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS", "VECLIB_MAXIMUM_THREADS"), "1"
)
Job = Callable[[], Any]  # call it for the result


def later_here(function: Callable[..., Any], *arguments: Any) -> Job:
    return lambda: function(*arguments)


@contextmanager
def helper(module: str, wanted: bool = True) -> Iterator[Callable[..., Job]]:
    """Yields a function that hands over a call. The process starts now, and imports `module` while it waits.

    With one core, or if the process cannot start or dies, the call is made here when its result is asked for.
    """
    executor = None
    if wanted and loky.cpu_count() > 1:
        with suppress(OSError, AssertionError, NotImplementedError):  # no semaphores, or this process is a daemon
            starting = loky.ProcessPoolExecutor(1, initializer=follow_parent, initargs=(os.getpid(),), env=ONE_THREAD)
            starting.submit(_import, module)
            executor = starting
    if executor is None:
        yield later_here
        return

    def hand_over(function: Callable[..., Any], *arguments: Any) -> Job:
        try:
            future = executor.submit(function, *arguments)
        except loky.BrokenProcessPool:
            return later_here(function, *arguments)

        def result() -> Any:
            try:
                return future.result()
            except loky.BrokenProcessPool:
                return function(*arguments)

        return result

    try:
        yield hand_over
    finally:
        executor.shutdown(kill_workers=True)


def _import(module: str) -> None:
    gc.disable()  # it lives for one job
    import_module(module)


def follow_parent(parent_id: int) -> None:
    """In a worker: leave Ctrl-C to the parent, and end when it does, even if it was killed."""
    signal.signal(signal.SIGINT, signal.SIG_IGN)

    def watch() -> None:
        try:
            parent = psutil.Process(parent_id)
            while parent.is_running() and parent.status() != psutil.STATUS_ZOMBIE:
                time.sleep(0.5)
        finally:
            os._exit(1)

    threading.Thread(target=watch, daemon=True).start()
