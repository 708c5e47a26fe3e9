"""How much memory there is, and the refusal of work that would not fit."""

from collections.abc import Iterator
from contextlib import suppress
from pathlib import Path, PurePosixPath

import psutil

from wcycle_neo4j.errors import WCycleError

# Any machine that runs Python has this much to spare, so smaller needs are not worth a look.
_TRIFLE = 100e6


def require_memory(needed: float, work: str) -> None:
    """Refuse now what would otherwise be killed, or swap, in the middle."""
    if needed > _TRIFLE and needed > (free := free_memory()):
        raise WCycleError(
            f"{work} needs about {needed / 1e9:,.1f} GB of memory, but {free / 1e9:,.1f} GB is free. "
            "Free some, use a larger machine, or take a part of the network."
        )


def free_memory() -> int:
    return min(int(psutil.virtual_memory().available), total_memory() - int(psutil.Process().memory_info().rss))


def total_memory(system_root: Path = Path("/")) -> int:
    """Bytes of RAM, or the limit of the container where that is lower."""
    return min([int(psutil.virtual_memory().total), *_cgroup_limits(system_root)])


def _cgroup_limits(system_root: Path) -> Iterator[int]:
    try:
        memberships = (system_root / "proc/self/cgroup").read_text(encoding="utf-8").splitlines()
    except OSError:
        return
    for membership in memberships:
        _, controllers, name = membership.split(":", 2)
        if controllers and "memory" not in controllers.split(","):
            continue
        folder, limit = ("memory", "memory.limit_in_bytes") if controllers else ("", "memory.max")
        group = PurePosixPath(name.lstrip("/"))
        for ancestor in (group, *group.parents):
            with suppress(OSError, ValueError):  # absent, or "max"
                yield int((system_root / "sys/fs/cgroup" / folder / ancestor / limit).read_bytes())
