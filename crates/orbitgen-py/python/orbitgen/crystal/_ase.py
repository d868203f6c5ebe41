"""To and from ASE's Atoms. ASE is never imported: its objects are only used as they come."""

from __future__ import annotations

from typing import Any

import numpy as np
from numpy.typing import NDArray

from .._warn import warn
from . import _boxes, _species
from ._sites import Sites, projector
from ._species import Species

# What ASE's reader of CIFs notes. It would be false of an ordered supercell.
_ABOUT_THE_PARENT = ("occupancy", "spacegroup", "unit_cell")
_ARRAYS_READ = ("numbers", "positions", "initial_magmoms", "initial_charges", "spacegroup_kinds")


def _shares(atoms: Any) -> list[dict[str, float]]:
    """ASE keeps occupancies beside the atoms, and does not change them when atoms are edited.

    It puts the commonest element on each site. An atom of an element that the site never held was
    substituted. One of a rarer element shows that the user has ordered that position by hand.
    """
    symbols = atoms.get_chemical_symbols()
    kinds = [str(each) for each in atoms.arrays.get("spacegroup_kinds", atoms.get_tags())]
    noted = {str(kind): shares for kind, shares in atoms.info.get("occupancy", {}).items()}
    ordered = {
        kind
        for kind, symbol in zip(kinds, symbols, strict=True)
        if 0 < noted.get(kind, {}).get(symbol, 0) < max(noted.get(kind, {}).values(), default=0)
    }
    for kind, shares in noted.items():
        held = {symbol for own, symbol in zip(kinds, symbols, strict=True) if own == kind}
        if len(held & set(shares)) > 1:
            ordered.add(kind)
    is_stale = [
        kind in ordered or symbol not in noted.get(kind, {})
        for kind, symbol in zip(kinds, symbols, strict=True)
    ]
    if noted and any(is_stale):
        warn(
            f'info["occupancy"] no longer describes {sum(is_stale)} of the atoms, '
            "which are taken as they stand"
        )
    return [
        {symbol: 1.0} if stale else dict(noted[kind])
        for kind, symbol, stale in zip(kinds, symbols, is_stale, strict=True)
    ]


def _free_directions(constraint: Any, cell: NDArray[Any]) -> NDArray[Any]:
    """The projector onto the directions that a constraint leaves to each of its atoms."""
    name = type(constraint).__name__
    if name == "FixAtoms":
        return np.zeros((3, 3))
    if name == "FixScaled":
        return projector(cell[~np.array(constraint.mask, bool)])
    if name == "FixCartesian":
        return np.diag(1.0 - np.array(constraint.mask, float))
    if name == "FixedLine":
        return projector(constraint.dir)
    if name == "FixedPlane":
        return np.array(np.eye(3) - projector(constraint.dir))
    raise ValueError(
        f"the constraint {name} cannot follow its atoms into an ordering: "
        "remove it, and set it on the results"
    )


def _freedom(atoms: Any) -> NDArray[Any] | None:
    if not atoms.constraints:
        return None
    # The directions that all constraints allow are the kernel of the sum of what each forbids.
    forbidden = np.zeros((len(atoms), 3, 3))
    for constraint in atoms.constraints:
        free = _free_directions(constraint, np.array(atoms.cell))
        forbidden[constraint.get_indices()] += np.eye(3) - free
    return np.array(np.eye(3) - np.linalg.pinv(forbidden, 1e-9) @ forbidden)


def of_atoms(atoms: Any) -> Sites:
    occupancies = []
    for atom, shares in zip(atoms, _shares(atoms), strict=True):
        if unknown := [each for each in shares if not _species.is_element(each)]:
            raise ValueError(f"{unknown[0]} is no element or ion")
        charges = {atom.symbol: float(atom.charge)} if atoms.has("initial_charges") else {}
        occupancies.append({Species(each, charges.get(each)): shares[each] for each in shares})
    sites = Sites(
        np.array(atoms.cell),
        atoms.get_scaled_positions(),
        occupancies,
        labels=[set() for _ in atoms],
        moments=atoms.arrays.get("initial_magmoms"),
        freedom=_freedom(atoms),
        properties={
            name: list(array) for name, array in atoms.arrays.items() if name not in _ARRAYS_READ
        },
        periodic=tuple(map(bool, atoms.pbc)),
        atoms=atoms,
        may_be_stacked=atoms.cell.rank == 3,
    )
    return sites if atoms.cell.rank == 3 else _boxes.put_in_box(sites, atoms.positions)


def to_atoms(
    parent: Any,
    originals: NDArray[Any],
    species: list[Species],
    lattice: NDArray[Any],
    positions: NDArray[Any],
) -> Any:
    """Atom i is a copy of atom `originals[i]` of the parent, with its tags and constraints."""
    atoms = parent[originals] if len(originals) else parent[:0]
    # A slice of ASE's Cluster lacks attributes without which it cannot be copied.
    for name, value in vars(parent).items():
        if not name.startswith("_") and name != "calc" and getattr(atoms, name, None) is None:
            setattr(atoms, name, value)
    atoms.info = {key: value for key, value in atoms.info.items() if key not in _ABOUT_THE_PARENT}
    atoms.set_array("spacegroup_kinds", None)
    known = {each: each.pymatgen().Z for each in set(species)}
    numbers = np.array([known[each] for each in species], int)
    is_replaced, atoms.numbers = atoms.numbers != numbers, numbers
    if atoms.has("masses"):
        atoms.arrays["masses"][is_replaced] = [
            each.pymatgen().atomic_mass
            for each, replaced in zip(species, is_replaced, strict=True)
            if replaced
        ]
    atoms.cell = lattice
    atoms.positions = positions
    charges = [each.charge for each in species]
    if any(each is not None for each in charges):
        atoms.set_initial_charges([each or 0.0 for each in charges])
    if charges and None not in charges:
        atoms.set_array("oxi_states", np.array(charges, float))
    return atoms
