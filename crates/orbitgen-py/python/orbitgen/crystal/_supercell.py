"""One supercell as a problem for the engine: a group on its open sites, and a set of vectors."""

from __future__ import annotations

from collections.abc import Iterator
from fractions import Fraction
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import NDArray
from pymatgen import core

from .._group import Group
from .._vectors import Vectors
from . import _ase
from ._carried import Carried
from ._lattices import Cells, volume
from ._parent import Parent
from ._pools import Pool
from ._species import Species

MOST_SITES = 100_000
MOST_OPEN_SITES = 4096
_BATCH = 1 << 14


class Supercell:
    """The orderings of one supercell.

    Entry i of a vector stands for the site `open_sites[i]`. It is 0 for a vacancy, and k for the
    k-th species of that site. `group` and `vectors` are the engine's, so shards and Dask work.
    """

    def __init__(
        self,
        parent: Parent,
        pools: list[Pool],
        axes: NDArray[Any],
        too_close: float,
        is_primitive: bool,
        threads: int | None,
    ) -> None:
        if (total := volume(axes) * len(parent.coordinates)) > MOST_SITES:
            raise ValueError(
                f"the supercell has too many atoms: {total} sites, and the limit is {MOST_SITES}"
            )
        self.matrix, self._parent, self._cells, self._threads = axes, parent, Cells(axes), threads
        self._is_primitive, self._too_close = is_primitive, too_close
        self.lattice = axes @ parent.lattice
        # Site b of cell c has the number b × cells + c.
        cells = self._cells.count
        places = (parent.coordinates[:, None] + self._cells.origins).reshape(-1, 3)
        self.coordinates = (places @ np.linalg.inv(axes)).round(12) % 1
        self._carried = Carried(parent, self._cells, self.lattice)
        self._carried.unwrap(self.coordinates)
        self.species: list[list[Species]] = [[]] * total
        self._fixed, self._may_be_empty = np.zeros(total, np.uint8), np.zeros(total, bool)
        self._content: list[tuple[range, list[int]]] = []
        self._allow: list[tuple[range, range]] = []
        self.open_sites: list[int] = []
        for pool in pools:
            self._add(pool, [site * cells + cell for site in pool.sites for cell in range(cells)])
        if len(self.open_sites) > MOST_OPEN_SITES:
            raise ValueError(
                f"the supercell has too many atoms: {len(self.open_sites)} sites to order, "
                f"and the limit is {MOST_OPEN_SITES}"
            )

    @cached_property
    def axes(self) -> list[Fraction]:
        """The three axes in turn, in terms of the file's, which need not be primitive."""
        cells = volume(self._parent.file_axes)
        scaled = self.matrix @ np.linalg.inv(self._parent.file_axes) * cells
        return [Fraction(round(each), cells) for each in scaled.ravel()]

    def _add(self, pool: Pool, sites: list[int]) -> None:
        content = pool.content(self._cells.count)
        free = range(0 if pool.allows_vacancies else 1, len(pool.species) + 1)
        values = list(free) if content is None else np.flatnonzero(content).tolist()
        originals = self._carried.originals[sites].tolist()
        held = self._parent.sites.occupancies
        species = {original: pool.species_on(held[original]) for original in set(originals)}
        for site, original in zip(sites, originals, strict=True):
            self.species[site] = species[original]
        self._may_be_empty[sites] = 0 in values
        if len(values) == 1:
            self._fixed[sites] = values[0]
            return
        points = range(len(self.open_sites) + 1, len(self.open_sites) + len(sites) + 1)
        self.open_sites += sites
        if content is None:
            self._allow.append((points, free))
        else:
            self._content.append((points, content))

    def _moved(
        self, rotation: NDArray[Any], images: NDArray[Any], shifts: NDArray[Any]
    ) -> NDArray[Any]:
        """What an operation does to the open sites."""
        sites, cells = np.divmod(np.array(self.open_sites, int), self._cells.count)
        targets = self._cells.numbers(self._cells.origins[cells] @ rotation.T + shifts[sites])
        entry = np.zeros(len(self.species), int)
        entry[self.open_sites] = np.arange(len(self.open_sites))
        return np.array(entry[images[sites] * self._cells.count + targets])

    def _shifted(self, vector: NDArray[Any]) -> NDArray[Any]:
        basis = len(self._parent.coordinates)
        return self._moved(np.eye(3, dtype=int), np.arange(basis), np.tile(vector, (basis, 1)))

    def _group_of(self, moves: list[NDArray[Any]]) -> Group:
        return Group(np.array([*map(self._shifted, np.eye(3, dtype=int)), *moves]), base=0)

    @cached_property
    def group(self) -> Group:
        """The parent's space group, as far as it keeps the supercell, on the open sites."""
        kept = [
            each
            for each in self._parent.operations
            if self._cells.holds(self.matrix @ each.rotation.T)
        ]
        return self._group_of(
            [self._moved(each.rotation, each.images, each.shifts) for each in kept]
        )

    @cached_property
    def _exclusions(self) -> list[str]:
        """That no two partly occupied sites which are too close both hold an atom."""
        is_split = self._may_be_empty.copy()
        for position in self._parent.positions:
            if sum(position.occupancies.values()) < 0.99:
                is_split.reshape(len(self._parent.coordinates), -1)[position.sites] = True
        sites = np.flatnonzero(is_split)
        if len(sites) == 0 or self._too_close == 0:
            return []
        probe = core.Structure(self.lattice, ["H"] * len(sites), self.coordinates[sites])
        firsts, seconds, _, distances = probe.get_neighbor_list(self._too_close)
        entry = {site: f"x{number}" for number, site in enumerate(self.open_sites, 1)}
        close = {
            (sites[a], sites[b])
            for a, b, gap in zip(firsts, seconds, distances, strict=True)
            if a <= b and gap < self._too_close
        }
        return [
            "*".join(entry.get(site, str(self._fixed[site])) for site in pair) + " = 0"
            for pair in sorted(close)
        ]

    def _vectors(self, group: Group, more: list[str]) -> Vectors:
        conditions = self._exclusions + more
        return group.vectors(
            content=self._content or None,
            allow=self._allow,
            where=conditions or None,
            order="lex",
            threads=self._threads,
        )

    @cached_property
    def vectors(self) -> Vectors:
        """One vector for each ordering. Under `cells`, it still has those with a smaller period."""
        return self._vectors(self.group, [])

    @cached_property
    def _periods(self) -> list[NDArray[Any]]:
        """If smaller periods are unwanted, a translation from each subgroup of prime order."""
        count, periods = self._cells.count, []
        seen: set[int] = set()
        primes = [
            p for p in range(2, count + 1) if count % p == 0 and all(p % q for q in range(2, p))
        ]
        for prime in primes if self._is_primitive else []:
            for cell in np.flatnonzero(self._cells.numbers(prime * self._cells.origins) == 0)[1:]:
                if cell not in seen:
                    seen.update(
                        self._cells.numbers(np.arange(prime)[:, None] * self._cells.origins[cell])
                    )
                    periods.append(self._shifted(self._cells.origins[cell]))
        return periods

    def is_wanted(self, batch: NDArray[Any]) -> NDArray[Any]:
        """For each row, False if it has a smaller period and those are unwanted."""
        wanted = np.ones(len(batch), bool)
        for period in self._periods:
            wanted &= (batch != batch[:, period]).any(axis=1)
        return wanted

    def count(self) -> int:
        """The number of orderings. Only the few with a smaller period are ever listed."""
        repeats: set[bytes] = set()
        translations = self._group_of([])
        for period in self._periods:
            equal = [f"x{entry} = x{image + 1}" for entry, image in enumerate(period, 1)]
            for batch in self._vectors(translations, equal).batches(dtype=np.uint8):
                repeats.update(map(bytes, self.group.canonical(batch, threads=1)))
        return self.vectors.count() - len(repeats)

    def batches(self, size: int = _BATCH) -> Iterator[tuple[NDArray[Any], NDArray[Any]]]:
        """The orderings as rows, with their degeneracies."""
        for batch, degeneracies in self.vectors._weighed_batches(size):
            wanted = self.is_wanted(batch) if self._periods else slice(None)
            yield batch[wanted], degeneracies[wanted]

    def occupations(self, batch: Any) -> NDArray[Any]:
        """For each vector, its value on every site."""
        rows = np.tile(self._fixed, (len(batch), 1))
        rows[:, self.open_sites] = batch
        return rows

    def atoms(self, vector: Any) -> tuple[list[int], list[Species]]:
        """The sites that hold an atom, with each element's together, and their species."""
        (row,) = self.occupations([vector])
        held = {int(site): self.species[site][row[site] - 1] for site in np.flatnonzero(row)}
        sites = sorted(held, key=lambda site: held[site].element)
        return sites, [held[site] for site in sites]

    def pymatgen(self, vector: Any) -> Any:
        """A Structure with each element's atoms together, and all that the parent's sites carry."""
        sites, species = self.atoms(vector)
        names = {each: each.pymatgen() for each in set(species)}
        properties = self._carried.site_properties(sites)
        if any(each.hydrogens for each in names):
            properties["implicit_hydrogens"] = [each.hydrogens for each in species]
        return core.Structure(
            core.Lattice(self.lattice, self._parent.sites.periodic),
            [names[each] for each in species],
            self.coordinates[sites],
            site_properties=properties or None,
            properties=dict(self._parent.sites.info),
        )

    def structure(self, vector: Any) -> Any:
        """The crystal of a vector: Atoms if the parent was, and otherwise a Structure."""
        parent = self._parent.sites.atoms
        if parent is None:
            return self.pymatgen(vector)
        sites, species = self.atoms(vector)
        self._carried.check_constraints()
        originals = self._carried.originals[sites]
        return _ase.to_atoms(parent, originals, species, self.lattice, self.coordinates[sites])
