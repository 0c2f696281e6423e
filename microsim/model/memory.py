"""Refusing, before any work, a run that cannot fit in memory."""

from pathlib import Path

import psutil

from microsim.errors import InputError
from microsim.people.columns import BYTES_PER_ROW
from microsim.scenario.schema import DEFAULT_AGENTS, Scenario

_ROWS_PER_AGENT = 2.8  # the dead, future entrants and spare rows, in a national run to 2100
GIGABYTE = 1e9
_CONTROL_GROUP_FILES = {  # versions 2 and 1
    "": ("sys/fs/cgroup", "memory.max", "memory.current", "inactive_file"),
    "memory": ("sys/fs/cgroup/memory", "memory.limit_in_bytes", "memory.usage_in_bytes", "total_inactive_file"),
}


def bytes_needed(agents: int) -> float:
    return agents * _ROWS_PER_AGENT * BYTES_PER_ROW


def available_bytes() -> float:
    """Free memory, within the limit of any container or batch job."""
    return min([psutil.virtual_memory().available, *_room_in_control_groups(Path("/"))])


def _room_in_control_groups(root: Path) -> list[int]:
    """Linux limits a process by its own group and by each one above it. Cached files give way, so they are room."""
    try:
        memberships = [line.split(":", 2) for line in (root / "proc/self/cgroup").read_text("utf-8").splitlines()]
    except OSError:
        return []
    room = []
    for _, controllers, group in memberships:
        if controllers not in _CONTROL_GROUP_FILES:
            continue
        mount, limit_file, usage_file, cache_key = _CONTROL_GROUP_FILES[controllers]
        for level in (relative := Path(group.lstrip("/")), *relative.parents):
            folder = root / mount / level
            try:
                limit, usage = (int((folder / name).read_bytes()) for name in (limit_file, usage_file))
                counts = dict(line.split() for line in (folder / "memory.stat").read_text("ascii").splitlines())
            except (OSError, ValueError):  # not mounted here, or a limit of "max"
                continue
            room.append(limit - usage + int(counts.get(cache_key, 0)))
    return room


def check_memory(scenario: Scenario) -> None:
    agents, available = scenario.run.agents or DEFAULT_AGENTS, available_bytes()
    if bytes_needed(agents) > available:
        raise InputError(
            f"--agents: {agents:,} agents need about {bytes_needed(agents) / GIGABYTE:,.1f} GB, and "
            f"{available / GIGABYTE:,.1f} GB are free. Use at most {int(0.9 * available / bytes_needed(1)):,}, or "
            f"split the run with --shards {int(4 * bytes_needed(agents) / available) + 1}."
        )
