"""Running kernels side by side.

Kernels release the interpreter lock, so plain threads are enough. These threads sleep while they wait. Numba's own
threads spin instead, which takes up to twice as long on a machine that has other work.
"""

import os
from collections.abc import Callable
from functools import cache, partial
from queue import SimpleQueue
from threading import Thread

from microsim.support.errors import InputError
from microsim.support.runtime.limits import usable_cores

MAX_THREADS = 64
_AGENTS_PER_THREAD = 25_000  # with fewer, waking a thread costs more than it saves


def thread_count(requested: int | None, agents: int) -> int:
    """Return the number requested, or by default as many of the usable cores as the agents can keep busy."""
    if requested is None:
        cores = min(usable_cores(), int(os.environ.get("NUMBA_NUM_THREADS", MAX_THREADS)))
        return max(1, min(cores, agents // _AGENTS_PER_THREAD, MAX_THREADS))
    if not 1 <= requested <= MAX_THREADS:
        raise InputError(f"--threads: {requested} is not between 1 and {MAX_THREADS}.")
    return requested


def run_in_threads(work: Callable[[int, int], None], parts: int, threads: int) -> None:
    """Call `work(part, thread)` once for each part. Whichever thread is free takes the next part.

    An error is raised only after every part has ended, so that no thread is still writing.
    """
    untaken = iter(range(parts))
    outcomes: SimpleQueue[BaseException | None] = SimpleQueue()

    def take_parts(thread: int) -> None:
        for part in untaken:
            try:
                work(part, thread)
                outcomes.put(None)
            except BaseException as error:
                outcomes.put(error)

    for thread in range(1, min(threads, parts)):
        _jobs_of_thread(os.getpid(), thread).put(partial(take_parts, thread))
    take_parts(0)
    errors = [error for _ in range(parts) if (error := outcomes.get())]
    if errors:
        raise errors[0]


@cache
def _jobs_of_thread(process_id: int, number: int) -> SimpleQueue[Callable[[], None]]:
    """Start a thread, and return its queue of jobs. A forked process needs threads of its own."""
    jobs: SimpleQueue[Callable[[], None]] = SimpleQueue()

    def serve() -> None:
        while True:
            jobs.get()()

    Thread(target=serve, name=f"microsim-{number}", daemon=True).start()
    return jobs
