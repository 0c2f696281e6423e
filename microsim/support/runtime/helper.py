"""A second process for one job, so that a second core shortens a wait. A pool would take too long to start."""

import gc
import multiprocessing
import os
import pickle
import subprocess
import sys
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager, suppress
from typing import Any, TypeVar

from microsim.support.runtime.limits import usable_cores

# Linear algebra is too small here for threads, which would only spin.
ONE_THREAD = dict.fromkeys(
    ("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS", "VECLIB_MAXIMUM_THREADS"), "1"
)
Job = Callable[[], None]  # call it to wait until the work is done
Item = TypeVar("Item")
_serving = False
_START = "import pickle, sys; sys.path[:] = pickle.load(sys.stdin.buffer); "
_START += "from microsim.support.runtime.helper import serve; serve()"


@contextmanager
def helper(prepare: Callable[[], Any], wanted: bool = True) -> Iterator[Callable[..., Job]]:
    """Yields a function that hands over one call, whose work is to write files. The process calls `prepare` at once.

    With one core, or if the process fails in any way, the call is made here when it is waited for. So its errors and
    their messages are the usual ones.
    """
    process, sender = None, ThreadPoolExecutor(1)
    if wanted and usable_cores() > 1:
        with suppress(OSError):
            quiet = {"stdout": subprocess.DEVNULL, "stderr": subprocess.DEVNULL}
            process = subprocess.Popen(
                [sys.executable, "-P", "-c", _START], stdin=subprocess.PIPE, env=os.environ | ONE_THREAD, **quiet
            )  # type: ignore[call-overload]

    def write(message: bytes) -> None:
        if process:
            with suppress(OSError):
                process.stdin.write(message)
                process.stdin.flush()

    def send(message: Any) -> None:
        if process:  # by a thread, since a long message waits until the process has prepared
            sender.submit(write, pickle.dumps(message))

    def hand_over(function: Callable[..., None], *arguments: Any) -> Job:
        send((function, arguments))
        return lambda: None if process and process.wait() == 0 else function(*arguments)

    try:
        send(sys.path)
        send((prepare, ()))
        yield hand_over
    finally:
        if process:
            process.kill()
            sender.shutdown()
            with suppress(OSError):
                process.stdin.close()
            process.wait()


def for_each(write: Callable[[Item], object], items: Sequence[Item]) -> None:
    """`write` only writes files. A helper on Linux, whose first process is by now waiting, forks for half of them."""
    if not (_serving and items and sys.platform == "linux"):
        for item in items:
            write(item)
        return
    child = multiprocessing.get_context("fork").Process(target=lambda: [write(item) for item in items[::2]])
    child.start()
    for item in items[1::2]:
        write(item)
    child.join()
    if child.exitcode:
        raise ChildProcessError


def serve() -> None:
    """If the first process has gone, the input ends, and so does this one."""
    global _serving
    _serving = True
    gc.disable()
    for _ in range(2):
        function, arguments = pickle.load(sys.stdin.buffer)
        function(*arguments)
    os._exit(0)  # taking the libraries apart would only keep the other process waiting
