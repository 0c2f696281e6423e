"""The cores, memory and file locks that this process may use."""

from collections.abc import Iterator
from contextlib import ExitStack, contextmanager, suppress
from functools import cache
from pathlib import Path

import psutil

GIGABYTE = 1e9
_RESERVED_BYTES = 400_000_000  # of address space: threads and the compiler take far more of it than of memory
_CONTROL_GROUP_FILES = {  # versions 2 and 1
    "": ("sys/fs/cgroup", "memory.max", "memory.current", "inactive_file"),
    "memory": ("sys/fs/cgroup/memory", "memory.limit_in_bytes", "memory.usage_in_bytes", "total_inactive_file"),
}


@cache
def usable_cores() -> int:
    """Return the number of cores, within the limit of any container or batch job."""
    import loky  # imported late, since every command would wait for it

    return loky.cpu_count()


def available_bytes() -> float:
    """Return the free memory, within the limit of any container, batch job or `ulimit -v`."""
    return max(1, min([psutil.virtual_memory().available, *room_in_control_groups(Path("/")), *_address_room()]))


def room_in_control_groups(root: Path) -> list[int]:
    """Return the bytes left under each Linux control group that limits this process. Cached files count as free."""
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


def _address_room() -> list[int]:
    if not hasattr(psutil, "RLIMIT_AS"):
        return []
    process = psutil.Process()
    limit = process.rlimit(psutil.RLIMIT_AS)[0]
    return [] if limit == psutil.RLIM_INFINITY else [limit - process.memory_info().vms - _RESERVED_BYTES]


@contextmanager
def locked(path: Path, wait_seconds: float) -> Iterator[bool]:
    """Hold a file lock, and yield whether it is ours. A process that is killed gives its lock up."""
    import filelock

    with ExitStack() as held:
        is_ours = True
        with suppress(OSError, NotImplementedError):  # some clusters' file systems have no locks, and must still work
            try:
                held.enter_context(filelock.FileLock(path, timeout=wait_seconds))
            except filelock.Timeout:
                is_ours = False
        yield is_ours
