"""Run tasks on a dask.distributed cluster. Dask redoes the tasks of a worker that is lost."""

import logging
import threading
import time
from collections.abc import Callable, Generator, Iterator, Sequence
from concurrent.futures import CancelledError
from contextlib import contextmanager
from functools import cache
from typing import Any

from microsim.runs.fingerprint import differences, fingerprint
from microsim.runs.parallel.feeding import TASKS_IN_FLIGHT_PER_WORKER, Result, Task, as_finished
from microsim.support.errors import InputError
from microsim.support.runtime.limits import GIGABYTE, available_bytes

_CONNECT_SECONDS, _POLL_SECONDS = 5, 0.02
_PATIENCE_SECONDS = 10  # after this long without a result, check whether any worker is left
_USABLE_SHARE = 0.8  # of a worker's memory limit; above it Dask pauses the worker
_INSTALL = 'pip install ".[cluster]" in a clone'


def on_cluster(
    function: Callable[[Task], Result], tasks: Sequence[Task], address: str, task_bytes: float, files: tuple[str, ...]
) -> Generator[tuple[int, Result], None, None]:
    try:
        import distributed
        from distributed.client import ClosedClientError
        from distributed.comm import CommClosedError
    except ImportError:
        advice = f'{_INSTALL}, or pip install "dask[distributed]"'
        raise InputError(f"--scheduler needs the cluster extra: {advice}") from None
    if not address.strip():
        raise InputError("--scheduler: the address is empty. It looks like tcp://HOST:8786.")
    try:
        client = distributed.Client(address, timeout=_CONNECT_SECONDS, set_as_default=False)
    except (OSError, ValueError) as error:
        raise InputError(
            f"--scheduler: no Dask scheduler answers at {address} ({error}). Start one with `dask scheduler`, and give "
            "the address that it prints."
        ) from None
    expected = fingerprint(files)

    def first_done(futures: list[Any]) -> list[Any]:
        look_at, warned = time.monotonic() + _PATIENCE_SECONDS, False
        while not (done := [future for future in futures if future.done()]):
            time.sleep(_POLL_SECONDS)  # Dask's own `wait` needs a default client, and that is the user's to set
            if time.monotonic() > look_at:
                look_at += _PATIENCE_SECONDS
                if not client.nthreads() and not warned:
                    warned = True
                    logging.getLogger(__name__).warning("Waiting for a worker: run `dask worker %s`.", address)
        return done

    with _without_tracebacks(), client:
        try:
            client.run_on_scheduler(differences, {}, {})  # the scheduler unpickles tasks, so it must import microsim
            client.run(_check_worker, expected, files, task_bytes)
            yield from as_finished(
                lambda task: client.submit(_run_task, function, task, expected, files, task_bytes, pure=False),
                tasks,
                lambda: TASKS_IN_FLIGHT_PER_WORKER * max(1, sum(client.nthreads().values())),
                first_done,
            )
        except ImportError as error:
            raise InputError(
                f"--scheduler: the cluster lacks this release ({error}). On the scheduler and each worker: {_INSTALL}"
            ) from None
        except distributed.KilledWorker:
            raise InputError(
                "--scheduler: one task killed several workers in turn, most likely for want of memory. Use fewer "
                "--agents, or give `dask worker` a higher --memory-limit."
            ) from None
        except (CancelledError, ConnectionError, CommClosedError, ClosedClientError):
            raise InputError(f"--scheduler: lost the scheduler at {address}. Start it again, then this run.") from None


@contextmanager
def _without_tracebacks() -> Iterator[None]:
    """Hide the traceback that Dask's client logs when it loses the scheduler. `on_cluster` reports that itself."""

    def is_plain(record: logging.LogRecord) -> bool:
        return not record.exc_info

    logger = logging.getLogger("distributed.client")
    logger.addFilter(is_plain)
    try:
        yield
    finally:
        logger.removeFilter(is_plain)


def _run_task(
    function: Callable[[Task], Result], task: Task, expected: dict[str, str], files: tuple[str, ...], task_bytes: float
) -> Result:
    """Check the worker before every task, because a new worker may join at any time."""
    import distributed

    worker = distributed.get_worker()
    _check_worker(expected, files, task_bytes, worker)
    with _task_slots(int(_worker_bytes(worker) // max(task_bytes, 1))):
        return function(task)


def _check_worker(expected: dict[str, str], files: tuple[str, ...], task_bytes: float, dask_worker: Any) -> None:
    if unlike := differences(expected, fingerprint(files)):
        raise InputError(
            f"--scheduler: the worker at {dask_worker.address} would give other results: it differs in {unlike}. Give "
            "it the same installation and files, and restart it."
        )
    if task_bytes > (limit := _worker_bytes(dask_worker)):
        raise InputError(
            f"--scheduler: a task needs about {task_bytes / GIGABYTE:,.1f} GB, and the worker at {dask_worker.address} "
            f"can use {limit / GIGABYTE:,.1f} GB. Make tasks smaller, or give `dask worker` a higher --memory-limit."
        )


@cache
def _worker_bytes(worker: Any) -> float:
    return _USABLE_SHARE * (worker.memory_manager.memory_limit or available_bytes())


@cache
def _task_slots(count: int) -> threading.Semaphore:
    """Return a semaphore that keeps a worker with many threads from starting more tasks than its memory holds."""
    return threading.Semaphore(count)
