"""Refusing a run that cannot fit in memory, before any work is done."""

import math

import numpy as np

from microsim.engine.columns import column_types
from microsim.engine.lives import Lives
from microsim.scenario.schema import DEFAULT_AGENTS, Scenario
from microsim.schemes.annuity.columns import Annuities
from microsim.schemes.employee.columns import Lifetime, Records
from microsim.support.errors import InputError
from microsim.support.runtime.limits import GIGABYTE, available_bytes
from microsim.support.timeline import LAST_PROJECTED_YEAR

_COLUMNS = column_types(Lives) | column_types(Records) | column_types(Lifetime) | column_types(Annuities)
BYTES_PER_ROW = sum(np.dtype(dtype).itemsize for dtype in _COLUMNS.values())
# The rows that each agent needs in a national run that ends in these years: the dead, future entrants and spare rows.
_ROWS_PER_AGENT = (2025, 2100), (1.9, 2.8)
_SAFE_SHARE, _SHARDS_AT_ONCE = 0.9, 4  # these only shape the advice in a message


def bytes_needed(agents: int, until: int = LAST_PROJECTED_YEAR) -> float:
    return agents * float(np.interp(until, *_ROWS_PER_AGENT)) * BYTES_PER_ROW


def check_memory(scenario: Scenario, populations: int = 1) -> None:
    """`populations` is the number of copies of the population that are held at once."""
    check_unsharded(scenario)
    agents, available = scenario.run.agents or DEFAULT_AGENTS, available_bytes()
    needed = populations * bytes_needed(agents, scenario.run.until)
    if needed > available:
        sharding = (
            f", or split a single run: `microsim run --shards {_advised_shards(needed / populations, available)}`"
        )
        raise InputError(
            f"--agents: {agents:,} agents need {_shortage(needed, available)}. Use at most "
            f"{int(_SAFE_SHARE * agents * available / needed):,}{'' if scenario.membership.members_file else sharding}."
        )


def check_unsharded(scenario: Scenario) -> None:
    if scenario.run.shards > 1:
        raise InputError(
            f"{scenario.name}: run.shards is {scenario.run.shards}, and only `microsim run` can split its agents. Add "
            "--set run.shards=1, with --agents that fit in memory."
        )


def check_shard_memory(scenario: Scenario) -> None:
    run, available = scenario.run, available_bytes()
    needed = bytes_needed(run.agents or DEFAULT_AGENTS, run.until)
    if needed / run.shards > available:
        raise InputError(
            f"--shards: each of {run.shards:,} shards needs {_shortage(needed / run.shards, available)}. Use --shards "
            f"{_advised_shards(needed, available)}."
        )


def _shortage(needed: float, available: float) -> str:
    return f"about {needed / GIGABYTE:,.1f} GB, and {available / GIGABYTE:,.1f} GB are free"


def _advised_shards(needed: float, available: float) -> int:
    return math.ceil(_SHARDS_AT_ONCE * needed / (_SAFE_SHARE * available))
