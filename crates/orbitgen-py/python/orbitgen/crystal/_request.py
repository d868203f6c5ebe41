"""From the keywords of `orderings` to a parent, its pools and its supercells."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from typing import Any

import numpy as np
from numpy.typing import NDArray

from .._convert import natural
from .._warn import warn
from . import _boxes, _files, _lattices, _pools, _rules
from ._layout import Layout
from ._orderings import Orderings
from ._parent import Parent
from ._pools import Pool
from ._problem import Problem
from ._rules import Rules
from ._sites import MOMENTS, Sites
from ._supercell import Supercell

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


def _supercell_matrix(given: Any, sites: Sites) -> tuple[NDArray[Any], bool]:
    """In terms of the file's axes, and with their hand; and whether it stacks slabs or clusters."""
    periodic = np.array(sites.periodic)
    try:
        matrix = _lattices.matrix(1 if given is None else given, periodic, sites.may_be_stacked)
    except ValueError as error:
        raise ValueError(f"{error}{_boxes.hint(sites)}") from None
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


def _in_its_box(parent: Parent) -> Parent:
    """The numbering of the vectors, and what a seed draws, depend on how the symmetry is found.
    So where the box around a slab or a cluster has just its symmetry, spglib's account is used."""
    try:
        boxed = Parent(parent.sites, parent.symprec, in_box=True)
    except ValueError:
        return parent
    return boxed if parent.acts_like(boxed) else parent


def _clear_moments(parent: Parent, pools: list[Pool], may_keep_others: bool) -> None:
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


def _one_layout(parent: Parent, pools: list[Pool], matrix: NDArray[Any], round: bool) -> Layout:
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


def orderings(
    source: Any,
    supercell: Any = None,
    *,
    cells: int | Iterable[int] | str | None = None,
    replace: Mapping[str, Any] | Iterable[str] | str = (),
    charges: Mapping[str, float] | None = None,
    block: str | None = None,
    round: bool = False,
    ignore: str | Iterable[str] = (),
    periodic: str | Iterable[bool] | None = None,
    rotations: bool = False,
    avoid: Mapping[Any, float] | Iterable[Any] | str = (),
    neutral: bool = False,
    spins: Mapping[str, float] | Iterable[str] | str = (),
    moment: float | None = None,
    symprec: float = 0.01,
    too_close: float = 0.75,
    threads: int | None = None,
) -> Orderings:
    """The distinct orderings of a CIF, a POSCAR, an XYZ file, a Structure, a Molecule or Atoms.

    The keywords mirror the flags of `orbitgen-crystal`. `replace` maps a site to its atoms, as in
    `{"Pb1": {"Pb": 16, "Sn": 16}}`, or to its species in any numbers, as in `{"Cu": ["Cu", "Au"]}`.
    A number may also be None for any, a pair or a `range`, or text such as "0..25%".
    `ignore` takes "moments" and "dynamics", which then no longer lower the symmetry.
    """
    if supercell is not None and cells is not None:
        raise ValueError("supercell and cells are two ways to choose the cell: give one")
    if not 0 <= too_close <= 20:
        raise ValueError(f"the distance that is too close must be from 0 to 20 Å, not {too_close}")
    moments = _rules.spins(spins)
    if moment is not None and not (moments and abs(moment) < 1e6):
        raise ValueError("a moment is the sum of the spins: give spins, and a finite number")
    sites = _files.read(source, block).ignoring(ignore)
    may_keep_moments = MOMENTS in sites.ignored
    if periodic is not None:
        sites = _boxes.periodic_along(sites, _boxes.axes_named(periodic))
    if moments:
        sites = sites.ignoring("moments")
    matrix, is_stacked = _supercell_matrix(supercell, sites)
    parent = found = Parent(sites, symprec, is_stacked=is_stacked, proper=bool(rotations))
    if sites.may_be_stacked and not parent.repeating.all() and cells is None and not rotations:
        parent = _in_its_box(found)
    parent.tell_of_doubts()
    pools = _pools.pools(parent, replace, charges or {})
    if moments:
        _rules.give_spins(moments, parent, pools)
        _clear_moments(parent, pools, may_keep_moments)
    if neutral:
        _rules.check_charges(parent, pools, "--neutral needs")
    avoided = _rules.avoided(avoid, parent, pools)
    total = None if moment is None else _rules.fraction(moment)
    rules = Rules(too_close, avoided, bool(neutral), moments, total)
    if cells is None:
        layouts = [_one_layout(parent, pools, matrix, round)]
    else:
        layouts = all_layouts(parent, pools, sizes(cells), round)
    problems = [Problem(each, rules, cells is not None, threads) for each in layouts]
    return Orderings(found, [Supercell(each) for each in problems])
