"""Running independent tasks on local cores or on a Dask cluster, with the same results on either."""

import os
import signal
import threading
import time
from collections.abc import Callable, Generator, Iterable, Iterator, Sequence
from concurrent.futures import FIRST_COMPLETED, wait
from contextlib import closing, contextmanager

import loky
import psutil

from microsim.runs.parallel.feeding import TASKS_IN_FLIGHT_PER_WORKER, Result, Task, as_finished
from microsim.support.errors import InputError
from microsim.support.runtime.limits import available_bytes, usable_cores
from microsim.support.runtime.startup import ONE_THREAD, import_mesa, take_process

_WORKER_START_SECONDS = 1.5  # imports, and loading the compiled kernels
_INTERRUPT_SECONDS = 0.25  # on Windows, Ctrl-C does not end a wait
_WORKER_BYTES = 0.4e9  # the interpreter and its libraries
# Without these, the C library on Linux returns each task's memory to the system, and asks for it again in the next.
_KEEP_MEMORY = {"MALLOC_MMAP_THRESHOLD_": str(32 << 20), "MALLOC_TRIM_THRESHOLD_": str(128 << 20)}


@contextmanager
def finished_tasks(
    function: Callable[[Task], Result],
    tasks: Sequence[Task],
    *,
    scheduler: str | None = None,
    workers: int | None = None,
    task_seconds: float = float("inf"),
    task_bytes: float = 0,
    files: Iterable[str] = (),
) -> Iterator[Iterator[tuple[int, Result]]]:
    """Yield an iterator of (position in `tasks`, result), in the order of finishing. Leaving the block stops all work.

    `function` must be a module-level function, or a `partial` of one. It may be called twice for a task, and from
    several threads. `task_seconds` and `task_bytes` are rough figures for one task: quick work stays in this process,
    and no more tasks run at once than fit in memory. `files` are the scenario's own, which a cluster's workers must
    also have.
    """
    check_pool_options(scheduler, workers)
    if scheduler is not None:
        from microsim.runs.parallel.cluster import on_cluster

        results = on_cluster(function, tasks, scheduler, task_bytes, tuple(files))
    elif (processes := process_count(workers, len(tasks), task_seconds, task_bytes)) > 1:
        results = _in_processes(function, tasks, processes)
    else:
        results = ((position, function(task)) for position, task in enumerate(tasks))
    with closing(results):
        yield results


def check_pool_options(scheduler: str | None, workers: int | None) -> None:
    if workers is not None and workers < 1:
        raise InputError(f"--workers: {workers} is not 1 or more.")
    if workers is not None and scheduler is not None:
        raise InputError("--workers counts local processes, and --scheduler uses the cluster's. Give one of the two.")


def process_count(workers: int | None, tasks: int, task_seconds: float, task_bytes: float) -> int:
    """Return no more processes than were asked for, than there are cores and tasks, or than fit in memory."""
    count = min(workers or usable_cores(), usable_cores(), tasks)
    count = max(1, min(count, int(available_bytes() // (task_bytes + _WORKER_BYTES))))
    worth_starting = count > 1 and tasks * task_seconds * (1 - 1 / count) > _WORKER_START_SECONDS
    return count if workers or worth_starting else 1


def _in_processes(
    function: Callable[[Task], Result], tasks: Sequence[Task], processes: int
) -> Generator[tuple[int, Result], None, None]:
    """Loky starts fresh interpreters without importing the caller's script, so it needs no `__main__` guard."""
    from microsim.runs.warm_up import compile_kernels

    compile_kernels()  # so that the workers only have to load them from disk
    limits = ONE_THREAD | _KEEP_MEMORY | {"NUMBA_NUM_THREADS": "1"}
    executor = loky.ProcessPoolExecutor(processes, initializer=_start_worker, initargs=(os.getpid(),), env=limits)
    try:
        yield from as_finished(
            lambda task: executor.submit(function, task),
            tasks,
            lambda: TASKS_IN_FLIGHT_PER_WORKER * processes,
            lambda futures: wait(futures, _INTERRUPT_SECONDS, return_when=FIRST_COMPLETED).done,
        )
    except loky.process_executor.TerminatedWorkerError:
        raise InputError(
            "A worker process was killed, most likely for want of memory. Try again, with fewer --workers or --agents."
        ) from None
    finally:
        executor.shutdown(kill_workers=True)


def _start_worker(parent_id: int) -> None:
    _follow_parent(parent_id)
    take_process()
    import_mesa()


def _follow_parent(parent_id: int) -> None:
    """Make a worker leave Ctrl-C to its parent, and end when the parent does, even if the parent is killed."""
    signal.signal(signal.SIGINT, signal.SIG_IGN)

    def watch() -> None:
        try:
            parent = psutil.Process(parent_id)
            while parent.is_running() and parent.status() != psutil.STATUS_ZOMBIE:
                time.sleep(0.5)
        finally:
            os._exit(1)

    threading.Thread(target=watch, daemon=True).start()
