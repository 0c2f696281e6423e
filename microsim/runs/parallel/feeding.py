"""Keep workers supplied with tasks, on local cores or on a cluster."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from itertools import islice
from typing import Any, TypeVar

Task = TypeVar("Task")
Result = TypeVar("Result")

TASKS_IN_FLIGHT_PER_WORKER = 2  # one running and one waiting, so that no worker idles and no results pile up


def as_finished(
    submit: Callable[[Task], Any],
    tasks: Sequence[Task],
    limit: Callable[[], int],
    first_done: Callable[[list[Any]], Iterable[Any]],
) -> Iterator[tuple[int, Any]]:
    """Submit tasks in order, with at most `limit()` unfinished. Yield each one's position and result as it ends."""
    waiting = enumerate(tasks)
    positions: dict[Any, int] = {}
    while True:
        for position, task in islice(waiting, max(0, limit() - len(positions))):
            positions[submit(task)] = position
        if not positions:
            return
        for future in first_done(list(positions)):
            yield positions.pop(future), future.result()
