"""Refuse work that cannot fit in this machine's memory, before it starts."""

from pathlib import Path

import psutil

_CONTAINER_LIMITS = ("/sys/fs/cgroup/memory.max", "/sys/fs/cgroup/memory/memory.limit_in_bytes")


def require_memory(needed_bytes: float, task: str) -> None:
    limits = [psutil.virtual_memory().total]
    for path in map(Path, _CONTAINER_LIMITS):
        if path.is_file() and (text := path.read_text().strip()).isdigit():
            limits.append(int(text))
    if needed_bytes > min(limits):
        raise ValueError(
            f"{task} needs about {needed_bytes / 1e9:,.1f} GB of memory, and this machine has "
            f"{min(limits) / 1e9:,.1f} GB. Use a smaller tree or fewer points"
        )
