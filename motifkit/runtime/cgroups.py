"""The limits that Linux's control groups put on this process, as batch systems and containers set them.

A limit on any group from the process's own up to the root applies. Versions 1 and 2 may both be mounted.
"""

import math
import os
import re
from collections.abc import Iterator
from pathlib import Path, PurePosixPath

_ROOT = Path("/")


def memory_room(throttling: bool) -> float:
    """The bytes that the process can still take before it is killed or, if that counts, slowed to a crawl."""
    room = math.inf
    for group in _groups("memory"):
        stat = {key: int(value) for key, value in re.findall(r"(\w+) (\d+)", _text(group / "memory.stat"))}
        files = ["memory.max", "memory.limit_in_bytes"] + ["memory.high"] * throttling
        limits = [number for file in files for number in _numbers(group / file)]
        # Version 1 also tells of the limits above a container, whose groups are not mounted.
        limit = min([stat.get("hierarchical_memory_limit", math.inf), *limits])
        used = sum(_numbers(group / "memory.current") or _numbers(group / "memory.usage_in_bytes"))
        # The kernel drops these caches before it kills. They leave out tmpfs, which it cannot drop.
        caches = ("active_file", "inactive_file", "slab_reclaimable")
        used -= sum(stat.get(f"total_{key}", stat.get(key, 0)) for key in caches)
        room = min(room, limit - max(used, 0))
    return max(room, 0)


def cpu_quota() -> float:
    """How many cores' worth of time the process may take."""
    cores = math.inf
    for group in _groups("cpu"):
        files = ("cpu.max", "cpu.cfs_quota_us", "cpu.cfs_period_us")
        match [number for file in files for number in _numbers(group / file)]:
            case [quota, period] if quota and period:
                cores = min(cores, quota / period)
    return cores


def _groups(controller: str) -> Iterator[Path]:
    """The folders of the process's group and of those above it, as far as they are mounted."""
    own = {}
    for controllers, path in re.findall(r"(?m)^\d+:([^:\n]*):(.*)$", _text(_ROOT / "proc/self/cgroup")):
        if not controllers or controller in controllers.split(","):
            own["cgroup" if controllers else "cgroup2"] = PurePosixPath(path)
    mounts = r"(?m)^\d+ \d+ \S+ (\S+) /(\S*) .* - (cgroup2?) \S* (\S+)$"
    for top, point, version, options in re.findall(mounts, _text(_ROOT / "proc/self/mountinfo")):
        top, point = (re.sub(r"\\([0-7]{3})", lambda code: chr(int(code[1], 8)), one) for one in (top, point))
        holds = version in own and (version == "cgroup2" or controller in options.split(","))
        if holds and own[version].is_relative_to(top):
            group = own[version].relative_to(top)
            if ".." not in group.parts:  # or else it lies outside the namespace
                yield from (_ROOT / point / one for one in (group, *group.parents))


def _numbers(file: Path) -> list[int]:
    """A file's numbers. No limit is spelled ``max`` or ``-1``, which are left out."""
    return [int(word) for word in _text(file).split() if word.isdecimal()]


def _text(file: Path) -> str:
    try:
        return os.fsdecode(file.read_bytes())
    except OSError:
        return ""
