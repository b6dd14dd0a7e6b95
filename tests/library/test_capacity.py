"""Cores and memory under the limits of containers and schedulers, on mock cgroup trees."""

import os
import subprocess
import sys
from types import SimpleNamespace

import pytest

from dendrowave.support import capacity

GB = 10**9
NO_V1_LIMIT = 9223372036854771712


@pytest.fixture
def machine(tmp_path, monkeypatch):
    """64 GB and 16 allowed cores of 32, with the given memberships, mounts and limit files."""
    monkeypatch.setattr(capacity, "_PROCESS", tmp_path)
    monkeypatch.setattr("psutil.virtual_memory", lambda: SimpleNamespace(total=64 * GB))
    monkeypatch.setattr(os, "cpu_count", lambda: 32)
    monkeypatch.setattr(os, "sched_getaffinity", lambda _: set(range(16)), raising=False)

    def lay_out(memberships, mounts, files):
        lines = ["22 1 8:1 / /mnt/My\\040Disk rw shared:1 - ext4  rw"]
        for top, folder, kind, options in mounts:
            lines.append(f"33 32 0:30 {top} {tmp_path / folder} rw - {kind} {kind} rw,{options}")
        for name, text in {"cgroup": memberships, "mountinfo": "\n".join(lines), **files}.items():
            (tmp_path / name).parent.mkdir(parents=True, exist_ok=True)
            (tmp_path / name).write_text(f"{text}\n")

    return lay_out


V2 = [("/", "v2", "cgroup2", "nsdelegate")]


def v1(top):
    return [(top, "cpu", "cgroup", "cpu,cpuacct"), (top, "memory", "cgroup", "memory")]


TREES = {
    "v2 without limits": (
        ("0::/user", V2, {"v2/user/cpu.max": "max 100000", "v2/user/memory.max": "max"}),
        (16, 64),
    ),
    "v2 in a container": (
        ("0::/", V2, {"v2/cpu.max": "150000 100000", "v2/memory.max": 2 * GB}),
        (2, 2),
    ),
    "v2 with the tightest limits above the process, and tighter ones beside it": (
        (
            "0::/job:7/step/task",
            V2,
            {
                "v2/job:7/cpu.max": "400000 100000",
                "v2/job:7/step/cpu.max": "800000 100000",
                "v2/job:7/step/memory.max": 8 * GB,
                "v2/job:7/step/task/memory.max": 9 * GB,
                "v2/job:8/cpu.max": "100000 100000",
                "v2/job:8/memory.max": GB,
            },
        ),
        (4, 8),
    ),
    "v2 with a tenth of a core, and a throttle on memory": (
        ("0::/a", V2, {"v2/a/cpu.max": "10000 100000", "v2/a/memory.high": 3 * GB}),
        (1, 3),
    ),
    "v2 with limits above the machine's size": (
        ("0::/", V2, {"v2/cpu.max": "2000000 100000", "v2/memory.max": 100 * GB}),
        (16, 64),
    ),
    "v1 nested, beside an empty v2": (
        (
            "4:memory:/slurm/job/step\n2:cpu,cpuacct:/batch/job\n1:cpuset:/other\n0::/",
            v1("/") + V2,
            {
                "cpu/batch/job/cpu.cfs_quota_us": -1,
                "cpu/batch/job/cpu.cfs_period_us": 100000,
                "cpu/batch/cpu.cfs_quota_us": 150000,
                "cpu/batch/cpu.cfs_period_us": 50000,
                "memory/slurm/job/step/memory.limit_in_bytes": NO_V1_LIMIT,
                "memory/slurm/job/memory.limit_in_bytes": 5 * GB,
            },
        ),
        (3, 5),
    ),
    "v1 nested in a container that mounts only its own part": (
        (
            "4:memory:/docker/abc/service\n2:cpu,cpuacct:/docker/abc",
            v1("/docker/abc"),
            {
                "cpu/cpu.cfs_quota_us": 200000,
                "cpu/cpu.cfs_period_us": 100000,
                "memory/memory.limit_in_bytes": 6 * GB,
                "memory/service/memory.limit_in_bytes": 4 * GB,
            },
        ),
        (2, 4),
    ),
}


@pytest.mark.parametrize(("tree", "expected"), TREES.values(), ids=TREES)
def test_the_tightest_limit_on_the_process_counts(machine, tree, expected):
    machine(*tree)
    assert (capacity.usable_cores(), capacity.usable_memory() / GB) == expected


def test_without_affinity_or_cgroups_the_whole_machine_counts(machine, monkeypatch):
    monkeypatch.delattr(os, "sched_getaffinity")
    assert (capacity.usable_cores(), capacity.usable_memory()) == (32, 64 * GB)


def test_work_past_a_nested_limit_is_refused(machine):
    machine("0::/job/step", V2, {"v2/job/memory.max": 2 * GB})
    capacity.require_memory(2 * GB, "this")
    with pytest.raises(ValueError, match=r"this needs about 3\.0 GB .* has 2\.0 GB"):
        capacity.require_memory(3 * GB, "this")


@pytest.mark.parametrize("flag", ["-v", "-d"])
def test_a_run_past_a_ulimit_is_refused(flag):
    call = "dw.trials(dw.cayley_tree(1), h=1, p_lambda=1, realizations=4_000_000)"
    script = f'ulimit {flag} 3000000; "$0" -c "import dendrowave as dw; {call}"'
    done = subprocess.run(["bash", "-c", script, sys.executable], capture_output=True, text=True)
    assert "ValueError: simulating" in done.stderr and "`ulimit` leaves" in done.stderr
