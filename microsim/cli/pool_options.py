"""The options of commands that run many independent simulations."""

from typing import Annotated

import typer

Scheduler = Annotated[
    str | None, typer.Option(metavar="ADDRESS", help="Run on the Dask cluster at tcp://HOST:8786 [local cores].")
]
Workers = Annotated[
    int | None, typer.Option(metavar="W", help="Most local processes; results don't depend on it [one a core].")
]
Cores = Annotated[int | None, typer.Option(metavar="T", help="Most local cores to use, as --workers.")]


def most_workers(workers: int | None, threads: int | None, scheduler: str | None) -> int | None:
    from microsim.support.runtime.threads import thread_count

    if threads is None or scheduler is not None:
        return workers
    cores = thread_count(threads, 0)
    return cores if workers is None else min(workers, cores)
