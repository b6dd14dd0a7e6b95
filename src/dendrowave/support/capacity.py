"""The cores and memory that this process may use, and an error for work that needs more."""

import math
import os
import sys
from collections.abc import Iterator
from functools import cache
from pathlib import Path, PurePosixPath

import psutil

if sys.platform == "linux":
    import resource

_PROCESS = Path("/proc/self")


def usable_cores() -> int:
    """The cores that this process may run on, or its tightest CPU quota rounded up."""
    affinity = getattr(os, "sched_getaffinity", None)  # macOS has none
    limits = [len(affinity(0)) if affinity else os.cpu_count() or 1]
    for group in _control_groups(_PROCESS, "cpu"):
        match _numbers(group, "cpu.max", "cpu.cfs_quota_us", "cpu.cfs_period_us"):
            case [quota, period]:  # without a limit, the quota is "max" or -1
                limits.append(math.ceil(quota / period))
    return min(limits)


def usable_memory() -> int:
    """The bytes of memory that the machine has, or the tightest limit on this process."""
    return int(min([psutil.virtual_memory().total, *_memory_limits(_PROCESS)]))


def require_memory(needed_bytes: float, task: str) -> None:
    """Raise ValueError, naming the `task`, if this process cannot have so much memory."""
    usable, limit = usable_memory(), "this machine has"
    if (allowed := _memory_under_ulimit()) < usable:
        usable, limit = allowed, "the limit set by `ulimit` leaves"
    if needed_bytes > usable:
        raise ValueError(
            f"{task} needs about {needed_bytes / 1e9:,.1f} GB of memory, and {limit} "
            f"{usable / 1e9:,.1f} GB. Use a smaller tree, or fewer points, realizations or steps"
        )


def _memory_under_ulimit() -> int:
    """The memory that `ulimit -v` and `ulimit -d` leave to this process."""
    if sys.platform != "linux":  # other systems do not enforce them
        return sys.maxsize
    allowed = [sys.maxsize]
    for kind, counted in ((resource.RLIMIT_AS, "vms"), (resource.RLIMIT_DATA, "data")):
        if (limit := resource.getrlimit(kind)[0]) != resource.RLIM_INFINITY:
            # These limits also count the addresses that libraries reserve and never use.
            used = psutil.Process().memory_info()
            allowed.append(max(0, limit - max(0, getattr(used, counted) - used.rss)))
    return min(allowed)


@cache  # because every simulation and every planned job needs it
def _memory_limits(process: Path) -> list[int]:
    # Past memory.high a process is not killed, but slowed almost to a halt.
    files = ("memory.max", "memory.high", "memory.limit_in_bytes")
    groups = _control_groups(process, "memory")
    return [limit for group in groups for limit in _numbers(group, *files)]


def _control_groups(process: Path, controller: str) -> Iterator[Path]:
    """The folders of the process's cgroups (v1 and v2) and of their parents, whose limits apply."""
    memberships = [line.split(":", 2) for line in _text(process / "cgroup").splitlines()]
    groups = {name: path for _, names, path in memberships for name in names.split(",")}
    for mount in _text(process / "mountinfo").splitlines():
        _, _, _, top, folder, *_, kind, _, options = mount.split(" ")
        if kind == "cgroup2":
            group = PurePosixPath(groups.get("", "/"))
        elif kind == "cgroup" and controller in options.split(","):
            group = PurePosixPath(groups.get(controller, "/"))
        else:
            continue
        # A container mounts only its own part of the tree, from `top` down.
        below = group.relative_to(top) if group.is_relative_to(top) else PurePosixPath()
        yield from (Path(folder, level) for level in (below, *below.parents))


def _numbers(group: Path, *files: str) -> list[int]:
    return [int(word) for file in files for word in _text(group / file).split() if word.isdigit()]


def _text(path: Path) -> str:
    try:
        return os.fsdecode(path.read_bytes())
    except OSError:
        return ""
