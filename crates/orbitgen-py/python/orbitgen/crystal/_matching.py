"""The vector of a given structure, which may be reordered, turned, shifted and slightly relaxed."""

from __future__ import annotations

from collections.abc import Iterator
from typing import Any

import numpy as np
from numpy.typing import NDArray

from . import _boxes, _files
from ._alignments import linear_maps
from ._layout import Layout
from ._motif import Motif
from ._problem import Problem
from ._sites import Sites
from ._species import Species

# In Å, how far an atom may be from its site.
TOLERANCE = 0.7
# A fit that is this good, in Å, is not improved on. A later one must be this much better.
_EXACT, _BETTER = 1e-3, 0.8


def _atoms(sites: Sites) -> list[Species]:
    """Each with its moment as its spin. Of three components, the largest counts."""
    if any(len(each) != 1 or abs(sum(each.values()) - 1) > 0.011 for each in sites.occupancies):
        raise ValueError("the structure is not ordered: a site is shared or partly occupied")
    atoms = [next(iter(each)) for each in sites.occupancies]
    if sites.moments is None:
        return atoms
    rows = sites.moments.reshape(len(atoms), -1)
    moments = rows[:, abs(rows).sum(axis=0).argmax()].tolist()
    return [
        atom._replace(spin=atom.spin or moment) for atom, moment in zip(atoms, moments, strict=True)
    ]


def _traits(species: Species) -> list[tuple[str, Any]]:
    """What may tell two species of one element apart, the plainest first."""
    return [
        ("isotope and hydrogens", species.element),
        ("charge", None if species.charge is None else round(species.charge, 2)),
        ("moment", np.sign(species.spin or 0)),
        ("moment", species.spin),
    ]


def _value(atom: Species, species: list[Species]) -> int:
    """The value of a site that holds this atom. A trait counts only where the species differ."""
    alike = {
        value: _traits(each)
        for value, each in enumerate(species, 1)
        if _symbol(each) == _symbol(atom)
    }
    for place, trait in enumerate(_traits(atom)):
        if len({each[place] for each in alike.values()}) > 1:
            alike = {value: each for value, each in alike.items() if each[place] == trait}
            if not alike:
                raise ValueError(
                    f"{atom.element} needs its {trait[0]} in the structure, "
                    "to tell its species apart"
                )
    return int(min(alike))


def _symbol(species: Species) -> str:
    """Most files write deuterium and tritium as hydrogen."""
    return "H" if species.symbol in ("D", "T") else species.symbol


class _Fitter:
    """Lays the atoms of one structure over the sites of one supercell."""

    def __init__(self, layout: Layout, atoms: list[Species], tolerance: float) -> None:
        self._layout, self._tolerance, parent = layout, tolerance, layout.parent
        symbols = np.array([_symbol(each) for each in atoms])
        held = [{_symbol(each) for each in own} for own in layout.species[:: layout.cells.count]]
        # For each element: its atoms, the sites of the primitive cell that can hold it, and those
        # as a motif. The element with the fewest sites is first.
        self._elements = []
        for symbol in sorted(set(symbols.tolist())):
            basis = np.flatnonzero([symbol in each for each in held])
            motif = Motif(parent.lattice, parent.coordinates[basis], parent.motif.periodic)
            self._elements.append((np.flatnonzero(symbols == symbol), basis, motif))
        self._elements.sort(key=lambda each: len(each[1]))

    def _placed(self, points: NDArray[Any]) -> tuple[NDArray[Any], NDArray[Any]]:
        """For each atom, its nearest site and the way from it."""
        sites, misses, cells = (
            np.zeros(len(points), int),
            np.zeros(points.shape),
            self._layout.cells,
        )
        for atoms, basis, motif in self._elements:
            found, own, misses[atoms] = motif.nearest(points[atoms])
            sites[atoms] = basis[found] * cells.count + cells.numbers(own)
        return sites, misses

    def fits(self, given: Motif) -> Iterator[tuple[float, NDArray[Any]]]:
        """Each with its root mean square miss, and the site of each atom.

        One atom is put on each site that could hold it, and then all are moved by their mean miss.
        """
        atoms, basis, motif = self._elements[0]
        is_needed = ~self._layout.may_be_empty
        if not len(basis) or not is_needed.sum() <= len(given.positions) <= len(is_needed):
            return
        origin = self._layout.parent.sites.origin
        for linear in linear_maps(given, self._layout, self._tolerance):
            points = given.positions @ linear
            for shift in -origin, *(motif.positions - points[atoms[0]]):
                misses = self._placed(points + shift)[1]
                sites, misses = self._placed(points + shift - misses.mean(axis=0))
                lengths, held = (
                    np.linalg.norm(misses, axis=1),
                    np.bincount(sites, minlength=len(is_needed)),
                )
                if lengths.max() <= self._tolerance and held.max() == 1 and held[is_needed].all():
                    yield float(np.sqrt(np.mean(lengths**2))), sites


def _as_motif(sites: Sites, layout: Layout) -> Motif:
    """Its positions are those of the source, and it repeats as the parent does."""
    periodic = layout.parent.repeating
    if (periodic & sites.made_up).any():
        raise ValueError("the structure has no cell, and the orderings are periodic")
    sites = _boxes.periodic_along(sites, tuple(periodic.tolist()))
    coordinates = sites.coordinates + sites.origin @ np.linalg.inv(sites.lattice)
    return Motif(sites.lattice, coordinates, periodic)


def find(
    problems: list[Problem], structure: Any, tolerance: float, canonical: bool
) -> tuple[Problem, tuple[int, ...]]:
    """The supercell that fits best, and the vector."""
    if not 0 < tolerance <= 1:
        raise ValueError(f"the tolerance must be above 0 and at most 1 Å, not {tolerance}")
    sites = _files.read(structure)
    atoms, given = _atoms(sites), _as_motif(sites, problems[0].layout)
    if not atoms:
        raise ValueError("the structure has no atoms")
    fits = (
        (miss, problem, places)
        for problem in problems
        for miss, places in _Fitter(problem.layout, atoms, tolerance).fits(given)
    )
    if (best := next(fits, None)) is None:
        raise ValueError(
            "the structure is no ordering of this supercell: "
            f"its cell and atoms do not fit the sites to within {tolerance} Å"
        )
    while best[0] > _EXACT and (other := next(fits, None)) is not None:
        if other[0] < _BETTER * best[0]:
            best = other
    _, problem, places = best
    layout, values = problem.layout, np.zeros(len(problem.layout.species), np.uint8)
    for atom, site in zip(atoms, places.tolist(), strict=True):
        values[site] = _value(atom, layout.species[site])
    batch = values[None, layout.open_sites]
    greatest = tuple(problem.canonical(batch)[0].tolist())
    if (layout.occupations(batch) != values).any() or greatest not in problem.all_vectors:
        raise ValueError("the structure fits the sites, but not the numbers of atoms or the rules")
    if not problem.is_wanted(batch)[0]:
        raise ValueError("the structure repeats in a smaller cell: give it in that one")
    return problem, greatest if canonical else tuple(batch[0].tolist())
