"""The vector of a given structure, which may be reordered, turned, shifted and slightly relaxed."""

from __future__ import annotations

from collections.abc import Iterator
from typing import Any

import numpy as np
from numpy.typing import NDArray

from . import _boxes, _files
from ._alignments import Outline, linear_maps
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
        self._is_needed = ~layout.may_be_empty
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

    def _shifts(self, points: NDArray[Any], outline: Outline) -> NDArray[Any]:
        """Those that put one atom on a site that could hold it, and the atoms' centre near the
        sites'. A cluster without vacancies needs only the one that joins the centres."""
        atoms, basis, _ = self._elements[0]
        if not len(outline.motif.axes) and len(points) == len(outline.sites):
            return np.array([outline.centre - points.mean(axis=0)])
        shifts = outline.motif.positions[basis * self._layout.cells.count] - points[atoms[0]]
        gaps = outline.motif.across(points.mean(axis=0) + shifts) - outline.centre
        return np.array(shifts[np.linalg.norm(gaps, axis=1) <= 4 * self._tolerance + outline.drift])

    def _misses(self, points: NDArray[Any], outline: Outline) -> tuple[Any, Any] | None:
        """The site of each atom, and its distance after the best shift, or the best turn too.

        None if two atoms have one site, or a site that cannot be vacant has none.
        """
        points = points - self._placed(points)[1].mean(axis=0)
        sites, misses = self._placed(points)
        held = np.bincount(sites, minlength=len(self._is_needed))
        if held.max() > 1 or not held[self._is_needed].all():
            return None
        if len(outline.motif.axes) < 2:
            arms = outline.motif.across(points - points.mean(axis=0))
            wanted = arms - outline.motif.across(misses - misses.mean(axis=0))
            misses = misses + arms @ _best_turn(arms, wanted, outline.motif.axes) - arms
        return sites, np.linalg.norm(misses - misses.mean(axis=0), axis=1)

    def fits(self, given: Motif) -> Iterator[tuple[float, NDArray[Any]]]:
        """Each with its root mean square miss, and the site of each atom."""
        size = len(given.positions)
        if not len(self._elements[0][1]) or not sum(self._is_needed) <= size <= len(
            self._is_needed
        ):
            return
        outline = Outline(self._layout, size)
        for number, linear in enumerate(linear_maps(given, self._layout, self._tolerance)):
            points = given.positions @ linear
            as_it_lies = [-self._layout.parent.sites.origin] if number == 0 else []
            for shift in *as_it_lies, *self._shifts(points, outline):
                if (found := self._misses(points + shift, outline)) is not None:
                    sites, lengths = found
                    # The best fit in the mean may leave one atom farther off than it lay.
                    before = np.linalg.norm(self._placed(points + shift)[1], axis=1)
                    if min(lengths.max(), before.max()) <= self._tolerance:
                        yield float(np.sqrt(np.mean(lengths**2))), sites


def _best_turn(arms: NDArray[Any], wanted: NDArray[Any], axes: NDArray[Any]) -> NDArray[Any]:
    """The rotation about the axis, if there is one, that takes rows nearest to rows, by Kabsch."""
    weight = 1 + (arms**2).sum()
    left, _, right = np.linalg.svd(arms.T @ wanted + weight * axes.T @ axes)
    left[:, 2] *= np.sign(np.linalg.det(left @ right))
    return np.array(left @ right)


def _best_fit(
    problems: list[Problem], atoms: list[Species], given: Motif, tolerance: float
) -> tuple[float, Problem, NDArray[Any]] | None:
    fits = (
        (miss, problem, places)
        for problem in problems
        for miss, places in _Fitter(problem.layout, atoms, tolerance).fits(given)
    )
    best = next(fits, None)
    while best is not None and best[0] > _EXACT and (other := next(fits, None)) is not None:
        if other[0] < _BETTER * best[0]:
            best = other
    return best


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
    sites = _files.read(structure, is_ordering=True)
    atoms, given = _atoms(sites), _as_motif(sites, problems[0].layout)
    if not atoms:
        raise ValueError("the structure has no atoms")
    # A wire or a cluster has far fewer turns to try under a small tolerance, so that is first.
    for share in (1 / 8, 1 / 4, 1 / 2, 1) if len(given.axes) < 2 else (1,):
        if (best := _best_fit(problems, atoms, given, share * tolerance)) is not None:
            break
    else:
        raise ValueError(
            "the structure is no ordering of this supercell: "
            f"its cell and atoms do not fit the sites to within {tolerance} Å"
        )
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
