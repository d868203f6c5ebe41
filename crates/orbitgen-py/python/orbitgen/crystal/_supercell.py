"""The orderings of one supercell, and the structure that each vector stands for."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterator
from fractions import Fraction
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import NDArray
from pymatgen import core

from .._group import Group
from .._vectors import Vectors
from . import _ase, _matching
from ._lattices import volume
from ._problem import Problem
from ._sites import MOMENTS
from ._species import Species

_BATCH = 1 << 14


class Supercell:
    """The orderings of one supercell.

    Entry i of a vector stands for the site `open_sites[i]`. It is 0 for a vacancy, and k for the
    k-th species of that site. `group` and `vectors` are the engine's, so shards and Dask work.
    """

    matrix: NDArray[Any]
    """The axes by rows, in terms of those of the primitive cell."""
    lattice: NDArray[Any]
    """The axes by rows, in Å."""
    coordinates: NDArray[Any]
    """The fractional coordinates of all sites, including those that are not open."""
    species: list[list[Species]]
    """For each site, the species that the values from 1 stand for."""
    open_sites: list[int]
    """For each entry of a vector, its site."""

    def __init__(self, problem: Problem) -> None:
        layout = problem.layout
        self._problem, self._layout = problem, layout
        self._parent, self._carried = layout.parent, layout.carried
        self.matrix, self.lattice = layout.matrix, layout.lattice
        self.coordinates, self.species = layout.coordinates, layout.species
        self.open_sites = layout.open_sites

    def __repr__(self) -> str:
        axes = " ".join(map(str, self.axes))
        return f"<Supercell [{axes}] of {len(self.species)} sites, {len(self.open_sites)} open>"

    @cached_property
    def axes(self) -> list[Fraction]:
        """The three axes in turn, in terms of the file's, which need not be primitive."""
        cells = volume(self._parent.file_axes)
        scaled = self.matrix @ np.linalg.inv(self._parent.file_axes) * cells
        return [Fraction(round(each), cells) for each in scaled.ravel()]

    @property
    def size(self) -> int:
        """The number of primitive cells."""
        return self._layout.cells.count

    @property
    def group(self) -> Group:
        """The parent's symmetry on the open sites, as far as it keeps the supercell."""
        return self._problem.seeded_groups[1]

    @cached_property
    def vectors(self) -> Vectors:
        """One vector for each ordering. Under `cells`, it still has those with a smaller period."""
        return self._problem.vectors(self._problem.single_part, is_seeded=True)

    def is_wanted(self, batch: NDArray[Any]) -> NDArray[Any]:
        """For each row, False if it has a smaller period and those are unwanted."""
        return self._problem.is_wanted(batch)

    def count(self) -> int:
        """The number of orderings."""
        return self._problem.count()

    def batches(self, size: int = _BATCH) -> Iterator[tuple[NDArray[Any], NDArray[Any]]]:
        """The orderings as rows, with their degeneracies."""
        return self._problem.batches(size)

    def occupations(self, batch: Any) -> NDArray[Any]:
        """For each vector, its value on every site."""
        return self._layout.occupations(batch)

    def atoms(self, vector: Any) -> tuple[list[int], list[Species]]:
        """The sites that hold an atom, with each element's together, and their species."""
        (row,) = self.occupations([vector])
        held = {int(site): self.species[site][row[site] - 1] for site in np.flatnonzero(row)}
        sites = sorted(held, key=lambda site: held[site].element)
        return sites, [held[site] for site in sites]

    def formula(self, vector: Any) -> str:
        """As in the table, such as "Pb6 Sn2 Te8"."""
        counts = Counter(each.in_formula for each in self.atoms(vector)[1])
        return " ".join(f"{name}{count}" for name, count in counts.items())

    def _moment(self, site: int, species: Species) -> Any:
        """The species' own spin counts before the moment of its site. None if there is neither."""
        moments = self._carried.moments
        if species.spin is None:
            return None if moments is None else moments[site]
        is_vector = moments is not None and moments.ndim == 2
        return np.array([0, 0, species.spin]) if is_vector else species.spin

    def _moments(self, sites: list[int], species: list[Species]) -> NDArray[Any] | None:
        found = [self._moment(*each) for each in zip(sites, species, strict=True)]
        if all(each is None for each in found) and not self._problem.rules.spins:
            return None
        return np.array([0.0 if each is None else each for each in found])

    def pymatgen(self, vector: Any) -> Any:
        """A Structure, or a Molecule if the parent has no cell, with all that the sites carry."""
        sites, species = self.atoms(vector)
        spins, source = self._problem.rules.spins, self._parent.sites
        names = {
            each: (each._replace(spin=None) if each.element in spins else each).pymatgen()
            for each in set(species)
        }
        properties = self._carried.site_properties(sites)
        if any(each.hydrogens for each in names):
            properties["implicit_hydrogens"] = [each.hydrogens for each in species]
        if spins and (moments := self._moments(sites, species)) is not None:
            properties[MOMENTS] = moments.tolist()
        held = [names[each] for each in species]
        carried = {"site_properties": properties or None, "properties": dict(source.info)}
        if all(source.made_up):
            return core.Molecule(held, self._layout.positions[sites], source.charge, **carried)
        lattice = core.Lattice(self.lattice, source.periodic)
        return core.Structure(lattice, held, self.coordinates[sites], **carried)

    def structure(self, vector: Any) -> Any:
        """The crystal of a vector: Atoms if the parent was, and otherwise pymatgen's."""
        source = self._parent.sites
        if source.atoms is None:
            return self.pymatgen(vector)
        sites, species = self.atoms(vector)
        self._carried.check_constraints()
        lattice = np.where(np.array(source.made_up)[:, None], 0, self.lattice)
        originals, positions = self._carried.originals[sites], self._layout.positions[sites]
        atoms = _ase.to_atoms(source.atoms, originals, species, lattice, positions)
        if self._problem.rules.spins:
            atoms.set_initial_magnetic_moments(None)
            atoms.set_initial_magnetic_moments(self._moments(sites, species))
        return atoms

    def vector(
        self, structure: Any, *, canonical: bool = True, tolerance: float = _matching.TOLERANCE
    ) -> tuple[int, ...]:
        """The inverse of `structure`. See `Orderings.vector`."""
        return _matching.find([self._problem], structure, tolerance, canonical)[1]
