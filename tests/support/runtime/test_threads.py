"""Each part of the work runs once, whichever thread takes it."""

import threading
from concurrent.futures import ThreadPoolExecutor

import pytest

from microsim.support.runtime.threads import run_in_threads


def test_parts_run_side_by_side():
    meeting, met = threading.Barrier(3, timeout=60), []
    run_in_threads(lambda part, thread: met.append(meeting.wait()), 3, 3)
    assert sorted(met) == [0, 1, 2]


def test_each_part_runs_once_though_several_runs_share_the_threads():
    def parts_run(count):
        taken = []
        run_in_threads(lambda part, thread: taken.append(part), count, 3)
        return sorted(taken)

    counts = [1, 2, 3, 7] * 200
    with ThreadPoolExecutor(4) as callers:
        assert list(callers.map(parts_run, counts)) == [list(range(count)) for count in counts]


@pytest.mark.parametrize("failing", range(3))
def test_an_error_reaches_the_caller_once_no_part_is_writing(failing):
    finished = []

    def run_part(part, thread):
        if part == failing:
            raise MemoryError
        finished.append(part)

    with pytest.raises(MemoryError):
        run_in_threads(run_part, 3, 3)
    assert sorted(finished) == [part for part in range(3) if part != failing]
