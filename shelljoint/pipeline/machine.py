"""The cores and the memory that this process may use, which in a container or a job are less than the machine's."""

import math
import os
import re
from collections.abc import Iterator
from pathlib import Path

import psutil

_GLANCE = 0.05  # seconds for which the cores are watched


def usable_cores(root: Path = Path("/")) -> int:
    cores = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1
    for group in _control_groups(root, "cpu"):
        quota = _numbers(group / "cpu.max")  # the processor time allowed, and the period in which it is
        if not quota:  # version 1 has a file for each
            quota = _numbers(group / "cpu.cfs_quota_us") + _numbers(group / "cpu.cfs_period_us")
        if len(quota) == 2 and min(quota) > 0:
            cores = min(cores, math.ceil(quota[0] / quota[1]))
    return cores


def free_cores() -> int:
    """Return how many of the usable cores are idle, but at least one, and no more than OMP_NUM_THREADS allows."""
    allowed = os.environ.get("OMP_NUM_THREADS", "")
    most = min(usable_cores(), int(allowed)) if allowed.isdecimal() else usable_cores()
    if most <= 1:
        return 1
    busy = psutil.cpu_percent(_GLANCE, percpu=True)
    own = os.sched_getaffinity(0) if hasattr(os, "sched_getaffinity") else range(len(busy))
    idle = sum(1 - percent / 100 for core, percent in enumerate(busy) if core in own)
    return max(1, min(most, round(idle)))


def usable_memory_mb(root: Path = Path("/")) -> float:
    if available := re.search(r"MemAvailable:\s*(\d+)", _text(root / "proc/meminfo")):
        memory = int(available[1]) * 1024
    else:
        memory = psutil.virtual_memory().available
    for group in _control_groups(root, "memory"):
        for limit in _numbers(group / "memory.max") or _numbers(group / "memory.limit_in_bytes"):
            held = re.search(r"^(?:anon|total_rss) (\d+)", _text(group / "memory.stat"), re.MULTILINE)
            memory = min(memory, limit - (int(held[1]) if held else 0))
    return max(memory, 0) / 2**20


def _control_groups(root: Path, controller: str) -> Iterator[Path]:
    """Yield this process's control group and those above it, of either version."""
    for line in _text(root / "proc/self/cgroup").splitlines():
        _, controllers, path = line.split(":", 2)
        if not controllers or controller in controllers.split(","):
            group = Path(path.lstrip("/"))
            yield from (root / "sys/fs/cgroup" / controllers / folder for folder in (group, *group.parents))


def _numbers(path: Path) -> list[int]:
    return [int(number) for number in re.findall(r"-?\d+", _text(path))]


def _text(path: Path) -> str:
    try:
        return path.read_text(errors="replace")
    except OSError:
        return ""
