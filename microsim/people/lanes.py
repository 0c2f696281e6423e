"""Running a kernel's lanes side by side.

The kernels release the interpreter lock, so plain threads do. Numba's own thread pools spin while they wait, which
on a machine with other work makes two threads slower than one.
"""

import os
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor, wait
from functools import cache

import numba

from microsim.errors import InputError
from microsim.machine import usable_cores

MAX_THREADS = 64
_AGENTS_PER_THREAD = 25_000  # with fewer, waking a thread costs more than it saves


def thread_count(requested: int | None, agents: int) -> int:
    """By default, as many of the usable cores as the work can keep busy."""
    if requested is None:
        cores = min(usable_cores(), numba.config.NUMBA_NUM_THREADS)  # type: ignore[attr-defined]
        return max(1, min(cores, agents // _AGENTS_PER_THREAD, MAX_THREADS))
    if not 1 <= requested <= MAX_THREADS:
        raise InputError(f"--threads: {requested} is not between 1 and {MAX_THREADS}.")
    return requested


def run_in_lanes(run_lane: Callable[[int], None], lanes: int) -> None:
    if lanes == 1:
        return run_lane(0)
    others = [_pool(os.getpid()).submit(run_lane, lane) for lane in range(1, lanes)]
    try:
        run_lane(0)
    finally:
        wait(others)
    for other in others:
        other.result()
    return None


@cache
def _pool(process_id: int) -> ThreadPoolExecutor:
    """One for each process, since threads don't survive a fork."""
    return ThreadPoolExecutor(MAX_THREADS, thread_name_prefix="microsim")
