"""How many CPUs this process may use."""

import math
import os
from collections.abc import Iterator
from contextlib import suppress

# The folder of each version of cgroups, and its files that hold the quota and then the period.
_VERSION_2 = "", ("cpu.max",)
_VERSION_1 = "cpu", ("cpu.cfs_quota_us", "cpu.cfs_period_us")


def _words(path: str) -> list[str]:
    with open(path) as file:
        return file.read().split()


def _quotas(root: str) -> Iterator[int]:
    """Those of our cgroup and of each above it. In a container, ours is often the top one."""
    groups = {"": "/", "cpu": "/"}
    with suppress(OSError, ValueError):
        for line in _words(f"{root}/proc/self/cgroup"):
            _, controllers, path = line.split(":", 2)
            groups |= dict.fromkeys(controllers.split(","), path)
    for controller, names in (_VERSION_2, _VERSION_1):
        steps = groups[controller].rstrip("/").split("/")
        for depth in range(1, len(steps) + 1):
            folder = f"{root}/sys/fs/cgroup/{controller}{'/'.join(steps[:depth])}"
            with suppress(OSError, ValueError):  # no such file, or the quota "max"
                quota, period = (int(word) for name in names for word in _words(f"{folder}/{name}"))
                if quota > 0 and period > 0:
                    yield math.ceil(quota / period)


def usable_cpus(root: str = "") -> int:
    """The affinity mask, cut down to a container's quota."""
    count = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1
    return min([count, *_quotas(root)])
