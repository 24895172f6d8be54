"""How many cores and how much memory this process may use."""

import math
import os
import sys
from collections.abc import Iterator
from contextlib import suppress
from functools import cache
from pathlib import Path

_CGROUPS, _OWN_CGROUPS = Path("/sys/fs/cgroup"), Path("/proc/self/cgroup")
_THREAD_SETTINGS = ("OMP_NUM_THREADS", "NUMBA_NUM_THREADS")  # joblib sets both in its workers
_ASSUMED_BYTES = 16 << 30  # where the system does not say


def usable_cores() -> int:
    cores = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1
    return min([cores, *_container_cores()])


def usual_threads() -> int:
    """`usable_cores`, or fewer if the environment asks. OpenMP's setting may list nested levels."""
    settings = (os.environ.get(name, "").partition(",")[0].strip() for name in _THREAD_SETTINGS)
    return min([usable_cores(), *(int(setting) for setting in settings if setting.isdecimal() and int(setting))])


def usable_bytes() -> int:
    """The least of the machine's memory, the container's limit, and what `ulimit` has left."""
    if sys.platform == "win32":
        return _ASSUMED_BYTES
    import resource

    limits = [os.sysconf("SC_PHYS_PAGES") * os.sysconf("SC_PAGE_SIZE")]
    for folder in _cgroup_folders("memory"):
        limits += _numbers(folder / "memory.max") + _numbers(folder / "memory.limit_in_bytes")
    pages = _numbers(Path("/proc/self/statm")) or [0] * 6
    for kind, used in (resource.RLIMIT_AS, pages[0]), (resource.RLIMIT_DATA, pages[5]):
        if (limit := resource.getrlimit(kind)[0]) > 0:
            limits.append(max(limit - used * resource.getpagesize(), 1))
    return min((limit for limit in limits if limit > 0), default=_ASSUMED_BYTES)


@cache
def _container_cores() -> list[int]:
    shares = [
        _numbers(folder / "cpu.max") or _numbers(folder / "cpu.cfs_quota_us") + _numbers(folder / "cpu.cfs_period_us")
        for folder in _cgroup_folders("cpu")
    ]
    return [math.ceil(share[0] / share[1]) for share in shares if len(share) == 2 and min(share) > 0]


def _cgroup_folders(controller: str) -> Iterator[Path]:
    """The process's own control group and those above it, in both versions of Linux's scheme."""
    groups = {"", controller}
    with suppress(OSError, ValueError):
        for line in _OWN_CGROUPS.read_text().splitlines():
            _, controllers, path = line.split(":", 2)
            if not controllers or controller in controllers.split(","):
                own = Path(controllers and controller, path.lstrip("/"))
                groups.update(map(str, (own, *own.parents)))
    return (_CGROUPS / group for group in groups)


def _numbers(path: Path) -> list[int]:
    """Nothing if the file is absent, or says "max"."""
    try:
        return list(map(int, path.read_text().split()))
    except (OSError, ValueError):
        return []
