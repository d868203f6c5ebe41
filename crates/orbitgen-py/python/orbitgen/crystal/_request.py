"""From the keywords of `orderings` to a parent, its pools and its supercells."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import replace
from typing import Any

import numpy as np
from numpy.typing import NDArray

from .._convert import natural
from .._warn import warn
from . import _lattices, _pools
from ._layout import Layout
from ._parent import Parent
from ._pools import Pool
from ._sites import MOMENTS, Sites

MOST_CELLS = 200


def sizes(cells: int | Iterable[int] | str) -> list[int]:
    if isinstance(cells, str):
        ends = [each.strip() for each in cells.split("..")]
        if len(ends) > 2 or not all(each.isdecimal() for each in ends):
            raise ValueError(f"cells is a number or a range such as 1..8, not {cells!r}")
        cells = range(int(ends[0]), int(ends[-1]) + 1)
    if isinstance(cells, tuple) and len(cells) == 2:
        least, greatest = (natural(each, "cells", MOST_CELLS, least=1) for each in cells)
        if greatest > least + 1:
            warn(
                f"cells={cells} means these two sizes alone: "
                f'write "{least}..{greatest}" for the range, or a list for two sizes'
            )
    given = cells if isinstance(cells, Iterable) else [cells]
    if not (found := sorted({natural(each, "cells", MOST_CELLS, least=1) for each in given})):
        raise ValueError("the range of cells is empty")
    return found


def supercell_matrix(given: Any, sites: Sites) -> tuple[NDArray[Any], bool]:
    """In terms of the file's axes, and with their hand; and whether it stacks slabs or clusters."""
    periodic = np.array(sites.periodic)
    matrix = _lattices.matrix(1 if given is None else given, periodic, sites.may_be_stacked)
    stacked = [
        axis
        for axis in np.flatnonzero(~periodic)
        if (abs(matrix[:, axis]) != np.eye(3)[axis]).any()
    ]
    for axis in stacked:
        problem = f"the supercell repeats the {'abc'[axis]} axis, which is not periodic"
        if not sites.may_be_stacked:
            raise ValueError(problem)
        warn(problem)
    # The opposite axes span the same supercell.
    return matrix if np.linalg.det(matrix) > 0 else -matrix, bool(stacked)


def in_its_box(parent: Parent) -> Parent:
    """The numbering of the vectors, and what a seed draws, depend on how the symmetry is found.
    So where the box around a slab or a cluster has just its symmetry, spglib's account is used."""
    try:
        boxed = Parent(parent.sites, parent.symprec, in_box=True)
    except ValueError:
        return parent
    return boxed if parent.acts_like(boxed) else parent


def without_moments(sites: Sites) -> Sites:
    return replace(sites, ignored=sites.ignored | {MOMENTS})


def clear_moments(parent: Parent, pools: list[Pool], may_keep_others: bool) -> None:
    """Spins take the place of the source's moments. Any others would not flip with them."""
    sites = parent.sites
    spinning = [site for pool in pools if pool.spins for site in pool.sites]
    if sites.moments is not None:
        sites.moments = sites.moments.astype(float)
        sites.moments[np.isin(parent.copies, spinning)] = 0
    has_spin = any(
        each.spin
        for pool in pools
        for position in pool.positions
        for each in position.occupancies
        if each.element not in pool.spins
    )
    if (has_spin or sites.moments is not None and sites.moments.any()) and not may_keep_others:
        raise ValueError(
            "other sites have moments, which would not flip with the spins: "
            "give them spins too, or --ignore moments"
        )


def one_layout(parent: Parent, pools: list[Pool], matrix: NDArray[Any], round: bool) -> Layout:
    axes = matrix @ parent.file_axes
    if round:
        _pools.tell_rounding(pools, _lattices.volume(axes), "the supercell")
    else:
        _pools.check_fit(pools, _lattices.volume(axes), _lattices.volume(parent.file_axes))
    return Layout(parent, pools, axes)


def all_layouts(parent: Parent, pools: list[Pool], wanted: list[int], round: bool) -> list[Layout]:
    """One for each class of supercells of these sizes. A size that the atoms misfit is skipped."""
    periodic = parent.motif.periodic
    if not periodic.any() and wanted != [1]:
        raise ValueError("cells needs an axis that is periodic, and a cluster has none")
    layouts, misfit = [], None
    for size in wanted:
        try:
            if round:
                _pools.tell_rounding(pools, size, f"the cells of size {size}")
            else:
                _pools.check_fit(pools, size, 1)
            layouts += [
                Layout(parent, pools, _lattices.short(axes, parent.lattice, periodic))
                for axes in _lattices.distinct(size, parent.operations.rotations, periodic)
            ]
        except _pools.Misfit as error:
            misfit = error
    if misfit is not None and not layouts:
        raise misfit
    return layouts
