"""Electrostatic energies of whole batches, from one Ewald matrix."""

from __future__ import annotations

from typing import Any

import numpy as np
from numpy.typing import NDArray
from pymatgen.analysis.ewald import EwaldSummation
from pymatgen.core import Species, Structure

from ._supercell import Supercell


class Ewald:
    """The energy is a quadratic form in the charges of the open sites."""

    def __init__(self, cell: Supercell) -> None:
        unknown = {each.element for site in cell.species for each in site if each.charge is None}
        if unknown:
            raise ValueError(
                f"Ewald energies need charges, and there are none "
                f"for {', '.join(sorted(unknown))}: "
                "give them with --charges, or charges= in Python"
            )
        size = len(cell.species)
        table = np.zeros((size, 1 + max(map(len, cell.species))))
        for site, species in enumerate(cell.species):
            table[site, 1 : len(species) + 1] = [each.charge for each in species]
        unit = EwaldSummation(Structure(cell.lattice, [Species("H", 1)] * size, cell.coordinates))
        matrix = (unit.total_energy_matrix + unit.total_energy_matrix.T) / 2
        # The background of a charged cell goes as the square of the whole charge.
        matrix += (unit.total_energy - matrix.sum()) / size**2
        empty = np.zeros((1, len(cell.open_sites)), int)
        fixed = table[np.arange(size), cell.occupations(empty)[0]]
        self._table, self._constant = table[cell.open_sites], fixed @ matrix @ fixed
        self._linear = 2 * (fixed @ matrix)[cell.open_sites]
        self._quadratic = matrix[np.ix_(cell.open_sites, cell.open_sites)]

    def energies(self, batch: NDArray[Any]) -> NDArray[Any]:
        """In eV for each supercell."""
        charges = self._table[np.arange(len(self._table)), batch]
        return np.array(
            self._constant + ((charges @ self._quadratic + self._linear) * charges).sum(axis=1)
        )
