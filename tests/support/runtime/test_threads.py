"""Lanes, whichever thread takes them."""

import threading
from concurrent.futures import ThreadPoolExecutor

import pytest

from microsim.support.runtime.threads import run_in_lanes


def test_lanes_run_side_by_side():
    meeting, met = threading.Barrier(3, timeout=60), []
    run_in_lanes(lambda lane: met.append(meeting.wait()), 3)
    assert sorted(met) == [0, 1, 2]


def test_each_lane_runs_once_though_several_runs_share_the_threads():
    def lanes_run(count):
        taken = []
        run_in_lanes(taken.append, count)
        return sorted(taken)

    counts = [1, 2, 3, 7] * 200
    with ThreadPoolExecutor(4) as callers:
        assert list(callers.map(lanes_run, counts)) == [list(range(count)) for count in counts]


@pytest.mark.parametrize("failing", range(3))
def test_an_error_reaches_the_caller_once_no_lane_is_writing(failing):
    finished = []

    def run_lane(lane):
        if lane == failing:
            raise MemoryError
        finished.append(lane)

    with pytest.raises(MemoryError):
        run_in_lanes(run_lane, 3)
    assert sorted(finished) == [lane for lane in range(3) if lane != failing]
