"""Refusing, before any work, a run that cannot fit in memory."""

import psutil

from microsim.errors import InputError
from microsim.people.columns import BYTES_PER_ROW
from microsim.scenario.schema import DEFAULT_AGENTS, Scenario

_ROWS_PER_AGENT = 2.8  # the dead, future entrants and spare rows, in a national run to 2100
_GIGABYTE = 1e9


def bytes_needed(agents: int) -> float:
    return agents * _ROWS_PER_AGENT * BYTES_PER_ROW


def check_memory(scenario: Scenario) -> None:
    agents, available = scenario.run.agents or DEFAULT_AGENTS, psutil.virtual_memory().available
    if bytes_needed(agents) > available:
        raise InputError(
            f"--agents: {agents:,} agents need about {bytes_needed(agents) / _GIGABYTE:,.1f} GB, and "
            f"{available / _GIGABYTE:,.1f} GB are free. Use at most {int(0.9 * available / bytes_needed(1)):,}, or "
            f"split the run with --shards {int(4 * bytes_needed(agents) / available) + 1}."
        )
