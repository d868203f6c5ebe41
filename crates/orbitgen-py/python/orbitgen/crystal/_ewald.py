"""Electrostatic energies, as a quadratic form in the charges of the open sites."""

from __future__ import annotations

from typing import Any

import numpy as np
from numpy.typing import NDArray
from pymatgen.analysis.ewald import EwaldSummation
from pymatgen.core import Species, Structure
from scipy.spatial.distance import pdist, squareform

from ._encodings import Indicators
from ._layout import Layout


def _of_unit_charges(layout: Layout) -> NDArray[Any]:
    """The energy of charges q is q·Mq. A cluster has the plain sum over its pairs."""
    if not layout.parent.repeating.any():
        return np.array(squareform(EwaldSummation.CONV_FACT / 2 / pdist(layout.positions)))
    size = len(layout.species)
    unit = EwaldSummation(Structure(layout.lattice, [Species("H", 1)] * size, layout.coordinates))
    matrix = (unit.total_energy_matrix + unit.total_energy_matrix.T) / 2
    # The background of a charged cell goes as the square of the whole charge.
    return np.array(matrix + (unit.total_energy - matrix.sum()) / size**2)


class Ewald:
    def __init__(self, layout: Layout) -> None:
        table = layout.table(lambda species: species.charge if species else 0, float)
        matrix, open_sites = _of_unit_charges(layout), layout.open_sites
        fixed = table[np.arange(len(table)), layout.fixed]
        self._layout, self._table = layout, table[open_sites]
        self._constant, self._linear = fixed @ matrix @ fixed, 2 * (fixed @ matrix)[open_sites]
        self._quadratic = matrix[np.ix_(open_sites, open_sites)]

    def values(self, batch: NDArray[Any]) -> NDArray[Any]:
        """In eV for each supercell."""
        charges = self._table[np.arange(len(self._table)), batch]
        return np.array(
            self._constant + ((charges @ self._quadratic + self._linear) * charges).sum(axis=1)
        )

    def objective(self, indicators: Indicators) -> tuple[Any, ...]:
        """The matrix and the vector, up to a constant.

        The sites have their symmetry only within a tolerance, so the form is averaged over it.
        The translations are exact already.
        """
        moves = self._layout.moves(self._layout.parent.operations)
        quadratic = np.zeros_like(self._quadratic)
        for each in moves:
            quadratic += self._quadratic[np.ix_(each, each)] / len(moves)
        constants, slopes = indicators.linear(self._table)
        linear = self._linear[moves].mean(axis=0) + 2 * quadratic @ constants
        entries = indicators.entries
        matrix = quadratic[np.ix_(entries, entries)] * np.outer(slopes, slopes)
        return matrix, linear[entries] * slopes
