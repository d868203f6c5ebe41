"""All the orderings that are asked for, over one supercell or many."""

from __future__ import annotations

import random
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from .._convert import LARGEST_SUM, natural
from .._group import Group
from .._vectors import Vectors
from .._warn import warn
from . import _files, _lattices, _pools
from ._parent import Parent
from ._supercell import Supercell

MOST_CELLS = 200


@dataclass(frozen=True)
class Ordering:
    """One structure. Its degeneracy counts its arrangements in the supercell."""

    supercell: Supercell
    vector: tuple[int, ...]
    degeneracy: int
    # In eV for the supercell, from `lowest`.
    energy: float | None = None

    @property
    def structure(self) -> Any:
        """It is made when asked for: Atoms if the parent was, and otherwise a Structure."""
        return self.supercell.structure(self.vector)


class Block(NamedTuple):
    """Some orderings of one supercell."""

    supercell: Supercell
    vectors: NDArray[Any]
    degeneracies: NDArray[Any]
    energy: float | None = None

    @classmethod
    def of(cls, one: Ordering) -> Block:
        return cls(
            one.supercell, np.array([one.vector], np.uint8), np.array([one.degeneracy]), one.energy
        )


class Orderings:
    """The distinct orderings of a crystal, made by `orderings`. Nothing is listed until asked."""

    def __init__(self, parent: Parent, supercells: list[Supercell]) -> None:
        self.space_group, self.space_group_number = parent.space_group, parent.number
        self.supercells = supercells

    def __repr__(self) -> str:
        return f"<Orderings of a crystal in {self.space_group}, supercells: {len(self.supercells)}>"

    @property
    def _only(self) -> Supercell:
        if len(self.supercells) != 1:
            raise ValueError("there are several supercells: take one of `supercells`")
        return self.supercells[0]

    @property
    def group(self) -> Group:
        """The group of the only supercell."""
        return self._only.group

    @property
    def vectors(self) -> Vectors:
        """The vectors of the only supercell, for shards and Dask."""
        return self._only.vectors

    def structure(self, vector: Any) -> Any:
        """The crystal of one of `vectors`."""
        return self._only.structure(vector)

    @cached_property
    def _counts(self) -> list[int]:
        return [cell.count() for cell in self.supercells]

    def count(self) -> int:
        """The exact number of orderings."""
        return sum(self._counts)

    def blocks(self) -> Iterator[Block]:
        """The orderings as arrays, which is far quicker than one by one."""
        return (Block(cell, *batch) for cell in self.supercells for batch in cell.batches())

    def __iter__(self) -> Iterator[Ordering]:
        for cell, vectors, degeneracies, _ in self.blocks():
            for vector, degeneracy in zip(vectors.tolist(), degeneracies.tolist(), strict=True):
                yield Ordering(cell, tuple(vector), degeneracy)

    def sample(self, size: int = 1, seed: int | None = None) -> list[Ordering]:
        """Independent orderings, each equally likely. A seed repeats them."""
        chance = random.Random(None if seed is None else natural(seed, "seed", LARGEST_SUM))
        size, is_single = natural(size, "the size of a sample"), len(self.supercells) == 1
        counts = [1] if is_single and not self.supercells[0]._periods else self._counts
        if size and not any(counts):
            raise ValueError("there is no ordering, so there is nothing to sample")
        ends = np.cumsum(np.array(counts, dtype=object))
        owners = [
            int(np.searchsorted(ends, chance.randrange(ends[-1]), "right")) for _ in range(size)
        ]
        drawn = {
            owner: _draw(self.supercells[owner], owners.count(owner), chance)
            for owner in sorted(set(owners))
        }
        return [drawn[owner].pop() for owner in owners]

    def lowest(self, size: int) -> list[Ordering]:
        """The orderings of least Ewald energy for each primitive cell, the least first."""
        from ._ewald import Ewald

        size = natural(size, "the number of orderings", least=1)
        best: list[tuple[float, int, tuple[int, ...], float]] = []
        for number, cell in enumerate(self.supercells):
            ewald, cells = Ewald(cell), _lattices.volume(cell.matrix)
            for batch in cell.vectors.batches(1 << 14):
                batch = batch[cell.is_wanted(batch)]
                energies = ewald.energies(batch)
                # Rounding keeps equal energies in the order of the list, on every machine.
                keys = (energies / cells).round(8)
                rows = np.flatnonzero(keys < (best[-1][0] if len(best) == size else np.inf))
                rows = rows[np.argsort(keys[rows], kind="stable")[:size]]
                best += [
                    (keys[row], number, tuple(batch[row].tolist()), float(energies[row]))
                    for row in rows
                ]
                best = sorted(best, key=lambda each: each[0])[:size]
        chosen = [(self.supercells[number], vector, energy) for _, number, vector, energy in best]
        return [
            Ordering(cell, vector, cell.group.orbit_size(vector), energy)
            for cell, vector, energy in chosen
        ]


def _draw(cell: Supercell, size: int, chance: random.Random) -> list[Ordering]:
    """A draw with a smaller period is thrown back, which keeps the others equally likely."""
    vectors: list[tuple[int, ...]] = []
    while len(vectors) < size:
        more = cell.vectors.sample(size - len(vectors), chance.getrandbits(64))
        vectors += [
            each
            for each, is_wanted in zip(more, cell.is_wanted(np.array(more)), strict=True)
            if is_wanted
        ]
    return [Ordering(cell, vector, cell.group.orbit_size(vector)) for vector in vectors]


def _sizes(cells: int | Iterable[int] | str) -> list[int]:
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
    if not (sizes := sorted({natural(each, "cells", MOST_CELLS, least=1) for each in given})):
        raise ValueError("the range of cells is empty")
    return sizes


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
    symprec: float = 0.01,
    too_close: float = 0.75,
    threads: int | None = None,
) -> Orderings:
    """The distinct orderings of a CIF, a POSCAR, a pymatgen Structure or ASE's Atoms.

    The keywords mirror the flags of `orbitgen-crystal`. `replace` maps a site to its atoms, as in
    `{"Pb1": {"Pb": 16, "Sn": 16}}`, or to its species in any numbers, as in `{"Cu": ["Cu", "Au"]}`.
    `ignore` takes "moments" and "dynamics", which then no longer lower the symmetry.
    """
    if supercell is not None and cells is not None:
        raise ValueError("supercell and cells are two ways to choose the cell: give one")
    if not 0 <= too_close <= 20:
        raise ValueError(f"the distance that is too close must be from 0 to 20 Å, not {too_close}")
    parent = Parent(_files.read(source, block).ignoring(ignore), symprec)
    pools = _pools.pools(parent, replace, charges or {})
    if cells is None:
        axes = _given_axes(1 if supercell is None else supercell, parent)
        if round:
            _pools.tell_rounding(pools, _lattices.volume(axes), "the supercell")
        else:
            _pools.check_fit(pools, _lattices.volume(axes), _lattices.volume(parent.file_axes))
        return Orderings(parent, [Supercell(parent, pools, axes, too_close, False, threads)])
    if not all(parent.sites.periodic):
        raise ValueError("cells needs a crystal that repeats along all three axes: give supercell")
    rotations = np.array([each.rotation for each in parent.operations])
    supercells, misfit = [], None
    for size in _sizes(cells):
        try:
            if round:
                _pools.tell_rounding(pools, size, f"the cells of size {size}")
            else:
                _pools.check_fit(pools, size, 1)
            supercells += [
                Supercell(parent, pools, _short(axes, parent), too_close, True, threads)
                for axes in _lattices.distinct(size, rotations)
            ]
        except _pools.Misfit as error:
            misfit = error
    if misfit is not None and not supercells:
        raise misfit
    return Orderings(parent, supercells)


def _given_axes(supercell: Any, parent: Parent) -> NDArray[Any]:
    """The supercell's axes in terms of the primitive ones, with the hand of the file's axes."""
    matrix = _lattices.matrix(supercell)
    for axis, repeats in enumerate(parent.sites.periodic):
        if not repeats and (abs(matrix[:, axis]) != np.eye(3)[axis]).any():
            warn(f"the supercell repeats the {'abc'[axis]} axis, which is not periodic")
    # The opposite axes span the same supercell.
    return np.array((matrix if np.linalg.det(matrix) > 0 else -matrix) @ parent.file_axes)


def _short(axes: NDArray[Any], parent: Parent) -> NDArray[Any]:
    """Short, right-handed axes of the same lattice."""
    from pymatgen.core import Lattice

    reduced = Lattice(axes @ parent.lattice).lll_matrix
    return np.array(
        np.rint(reduced * np.sign(np.linalg.det(reduced)) @ np.linalg.inv(parent.lattice)),
        dtype=int,
    )
