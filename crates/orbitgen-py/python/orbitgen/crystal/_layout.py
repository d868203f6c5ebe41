"""The sites of one supercell: what each can hold, and how the symmetries move the open ones."""

from __future__ import annotations

from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ._carried import Carried
from ._compositions import Share, Sublattice
from ._lattices import Cells, volume
from ._motif import Operations
from ._parent import Parent
from ._pools import Pool
from ._species import Species

MOST_SITES = 100_000
MOST_OPEN_SITES = 4096


class Layout:
    """Site b of cell c has the number b × cells + c. A site is open if it can hold two values."""

    def __init__(self, parent: Parent, pools: list[Pool], axes: NDArray[Any]) -> None:
        if (total := volume(axes) * len(parent.coordinates)) > MOST_SITES:
            raise ValueError(
                f"the supercell has too many atoms: {total} sites, and the limit is {MOST_SITES}"
            )
        self.parent, self.pools, self.matrix, self.cells = parent, pools, axes, Cells(axes)
        self.lattice = axes @ parent.lattice
        cells = self.cells.count
        places = (parent.coordinates[:, None] + self.cells.origins).reshape(-1, 3)
        self.coordinates = (places @ np.linalg.inv(axes)).round(12) % 1
        self.carried = Carried(parent, self.cells, self.lattice)
        self.carried.unwrap(self.coordinates)
        # For each site, the species of each value from 1; and the value of a site that is not open.
        self.species: list[list[Species]] = [[]] * total
        self.fixed, self.may_be_empty = np.zeros(total, np.uint8), np.zeros(total, bool)
        self.open_sites: list[int] = []
        self.sublattices: list[Sublattice] = []
        for pool in pools:
            self._add(pool, [site * cells + cell for site in pool.sites for cell in range(cells)])
        if len(self.open_sites) > MOST_OPEN_SITES:
            raise ValueError(
                f"the supercell has too many atoms: {len(self.open_sites)} sites to order, "
                f"and the limit is {MOST_OPEN_SITES}"
            )
        # For each site, its entry in a vector; or −1 if it is not open.
        self.entries = np.full(total, -1)
        self.entries[self.open_sites] = np.arange(len(self.open_sites))

    def _add(self, pool: Pool, sites: list[int]) -> None:
        ranges = zip(pool.values, pool.ranges(self.cells.count), strict=True)
        entries = range(len(self.open_sites), len(self.open_sites) + len(sites))
        sublattice = Sublattice(entries, [Share(values, *ends) for values, ends in ranges])
        originals = self.carried.originals[sites].tolist()
        held = self.parent.sites.occupancies
        species = {original: pool.species_on(held[original]) for original in set(originals)}
        for site, original in zip(sites, originals, strict=True):
            self.species[site] = species[original]
        self.may_be_empty[sites] = 0 in sublattice.values
        if len(sublattice.values) == 1:
            self.fixed[sites] = sublattice.values[0]
        else:
            self.open_sites += sites
            self.sublattices.append(sublattice)

    @property
    def positions(self) -> NDArray[Any]:
        """Cartesian, and for a cluster where the source has them."""
        return np.array(self.coordinates @ self.lattice + self.parent.sites.origin)

    @cached_property
    def alphabet(self) -> int:
        """The number of values of the site that has the most."""
        return 1 + max(map(len, self.species))

    def table(self, function: Any, dtype: Any) -> NDArray[Any]:
        """For each site and value, a function of the species. That of a vacancy is None."""
        table = np.zeros((len(self.species), self.alphabet), dtype)
        rows = {own: [function(None), *map(function, own)] for own in set(map(tuple, self.species))}
        for site, own in enumerate(self.species):
            table[site, : len(own) + 1] = rows[tuple(own)]
        return table

    def occupations(self, batch: Any) -> NDArray[Any]:
        """For each vector, its value on every site."""
        rows = np.tile(self.fixed, (len(batch), 1))
        rows[:, self.open_sites] = batch
        return rows

    def kept(self, operations: Operations) -> Operations:
        """Those that keep the supercell's lattice."""
        axes = self.matrix[self.parent.motif.periodic]
        return operations.chosen(self.cells.holds(axes @ operations.rotations.transpose(0, 2, 1)))

    def moves(self, operations: Operations) -> NDArray[Any]:
        """A row for each operation that keeps the supercell, with the images of the entries."""
        rotations, images, shifts, _ = self.kept(operations)
        sites, cells = np.divmod(np.array(self.open_sites, int), self.cells.count)
        moved = self.cells.origins[cells] @ rotations.transpose(0, 2, 1) + shifts[:, sites]
        return np.array(
            self.entries[images[:, sites] * self.cells.count + self.cells.numbers(moved)]
        )

    def shifts(self, vectors: NDArray[Any]) -> NDArray[Any]:
        """Likewise for translations by some vectors of the primitive lattice."""
        sites, cells = np.divmod(np.array(self.open_sites, int), self.cells.count)
        moved = self.cells.numbers(self.cells.origins[cells] + vectors[:, None])
        return np.array(self.entries[sites * self.cells.count + moved])

    def prime_shifts(self) -> list[tuple[int, NDArray[Any]]]:
        """A translation from each subgroup of prime order, with that order."""
        count, origins, found = self.cells.count, self.cells.origins, []
        for prime in range(2, count + 1):
            if count % prime or any(prime % each == 0 for each in range(2, prime)):
                continue
            seen = {0}
            for cell in np.flatnonzero(self.cells.numbers(prime * origins) == 0):
                if cell not in seen:
                    seen.update(self.cells.numbers(np.arange(prime)[:, None] * origins[cell]))
                    found.append((prime, self.shifts(origins[[cell]])[0]))
        return found
