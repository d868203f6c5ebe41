"""The paper's figure and benchmark."""

from __future__ import annotations

import os
from collections.abc import Iterable
from typing import Any, NamedTuple

from . import _convert, _native
from ._group import Group


class Stats(NamedTuple):
    """A row of `orbitgen stats`. `index` there is `group_index` here."""

    order: int
    group_index: int
    canonicals: int
    tests: int
    total_orbits: int
    total_explored: int
    err: float
    ratio: float
    complexity: float


def stats(
    groups: Iterable[Any], plot: str | os.PathLike[str] | None = None, *, threads: int | None = None
) -> list[Stats]:
    """The paper's benchmark for each group. Its three figures go into the directory `plot`."""
    natives = [
        Group(each)._native for each in ([groups] if isinstance(groups, str | Group) else groups)
    ]
    return [Stats(*row) for row in _native.stats(natives, plot, _convert.thread_count(threads))]


def tree(group: Any, sum: int, *, svg: bool = False) -> str:
    """The generation tree down to a sum, as text or as an SVG picture."""
    return Group(group)._native.tree(_convert.natural(sum, "sum"), bool(svg))
