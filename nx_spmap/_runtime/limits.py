"""How many cores and how much memory this process may use."""

import math
import os
import sys
from contextlib import suppress
from functools import cache
from pathlib import Path

_CGROUPS = Path("/sys/fs/cgroup")
_OWN_CGROUPS = Path("/proc/self/cgroup")
_THREAD_SETTINGS = ("OMP_NUM_THREADS", "NUMBA_NUM_THREADS")  # joblib sets both in its workers
_ASSUMED_BYTES = 16 << 30  # where the system does not say how much memory it has


def usable_cores() -> int:
    """The cores that this process may run on, or its container's CPU quota if that is less."""
    cores = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1
    return min([cores, *_container_cores()])


def default_threads() -> int:
    """`usable_cores`, or fewer if an environment variable asks for fewer."""
    threads = usable_cores()
    for name in _THREAD_SETTINGS:
        # OpenMP's setting may list one number for each level of nesting. The first is ours.
        setting = os.environ.get(name, "").partition(",")[0].strip()
        if setting.isdecimal() and int(setting) > 0:
            threads = min(threads, int(setting))
    return threads


def usable_bytes() -> int:
    """The least of the machine's memory, the container's limit, and what is left under `ulimit`."""
    if sys.platform == "win32":
        return _ASSUMED_BYTES
    import resource

    limits = [os.sysconf("SC_PHYS_PAGES") * os.sysconf("SC_PAGE_SIZE")]
    for folder in _cgroup_folders("memory"):
        limits += _read_numbers(folder / "memory.max")
        limits += _read_numbers(folder / "memory.limit_in_bytes")
    statm = _read_numbers(Path("/proc/self/statm")) or [0] * 6
    pages_in_use = {resource.RLIMIT_AS: statm[0], resource.RLIMIT_DATA: statm[5]}
    for kind, pages in pages_in_use.items():
        soft_limit, _ = resource.getrlimit(kind)
        if soft_limit > 0:
            bytes_left = soft_limit - pages * resource.getpagesize()
            limits.append(max(bytes_left, 1))
    return min((limit for limit in limits if limit > 0), default=_ASSUMED_BYTES)


@cache
def _container_cores() -> list[int]:
    """The CPU quota of each control group that has one, rounded up to whole cores."""
    cores = []
    for folder in _cgroup_folders("cpu"):
        numbers = _read_numbers(folder / "cpu.max")
        if not numbers:
            numbers = _read_numbers(folder / "cpu.cfs_quota_us") + _read_numbers(folder / "cpu.cfs_period_us")
        if len(numbers) == 2 and min(numbers) > 0:
            quota, period = numbers
            cores.append(math.ceil(quota / period))
    return cores


def _cgroup_folders(controller: str) -> list[Path]:
    """The process's own control group and those above it, under both versions of Linux's scheme."""
    groups = {Path(), Path(controller)}
    with suppress(OSError, ValueError):
        for line in _OWN_CGROUPS.read_text().splitlines():
            _, controllers, path = line.split(":", 2)
            if not controllers:  # version 2 has one tree for all controllers
                own_group = Path(path.lstrip("/"))
            elif controller in controllers.split(","):
                own_group = Path(controller, path.lstrip("/"))
            else:
                continue
            groups.add(own_group)
            groups.update(own_group.parents)
    return [_CGROUPS / group for group in groups]


def _read_numbers(path: Path) -> list[int]:
    """The whole numbers in a file. There are none if the file is absent or says "max"."""
    try:
        return [int(word) for word in path.read_text().split()]
    except (OSError, ValueError):
        return []
