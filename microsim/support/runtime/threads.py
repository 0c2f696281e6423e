"""Running a kernel's lanes side by side.

The kernels release the interpreter lock, so plain threads do. They sleep while they wait. Spinning, as numba's own
pools do, gains a twentieth on an idle machine, and takes up to twice as long on one with other work.
"""

import os
from collections.abc import Callable
from functools import cache
from queue import SimpleQueue
from threading import Thread

import numba

from microsim.support.errors import InputError
from microsim.support.runtime.limits import usable_cores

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
    """Whichever thread is free takes the next lane, so one that is slow to wake holds nobody up."""
    if lanes == 1:
        return run_lane(0)
    untaken = iter(range(lanes))
    outcomes: SimpleQueue[BaseException | None] = SimpleQueue()

    def take_lanes() -> None:
        for lane in untaken:
            try:
                run_lane(lane)
                outcomes.put(None)
            except BaseException as error:
                outcomes.put(error)

    for number in range(1, lanes):
        _jobs_of_thread(os.getpid(), number).put(take_lanes)
    take_lanes()
    for error in filter(None, [outcomes.get() for _ in range(lanes)]):
        raise error
    return None


@cache
def _jobs_of_thread(process_id: int, number: int) -> SimpleQueue[Callable[[], None]]:
    """By process, since threads don't survive a fork. An executor's futures made a run a twentieth slower."""
    jobs: SimpleQueue[Callable[[], None]] = SimpleQueue()

    def serve() -> None:
        while True:
            jobs.get()()

    Thread(target=serve, name=f"microsim-{number}", daemon=True).start()
    return jobs
