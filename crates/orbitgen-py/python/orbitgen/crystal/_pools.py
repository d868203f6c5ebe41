"""What goes on which sites: the file's occupancies, and the replacements that are asked for."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from typing import Any

from .._convert import natural
from .._warn import warn
from . import _species
from ._parent import Parent, Position
from ._species import Species

VACANCY = "Vac"
# A number of atoms may be this far from whole.
_TOLERANCE = 0.05
_LARGEST_CELL_TRIED = 10_000


class Misfit(ValueError):
    """The atoms do not fit a cell of this size."""


@dataclass
class Pool:
    """Positions that share some atoms. In a vector, 0 is a vacancy and k is `species[k - 1]`."""

    name: str
    positions: list[Position]
    species: list[Species]
    # One of these three says how many there are of each.
    occupancies: list[float] | None = None
    counts: list[int] | None = None
    allows_vacancies: bool = False
    # The vacancies, if they are named beside the counts.
    vacancies: int = 0
    # The species whose charge was not given. Where a site holds their element, they take its own.
    inheriting: set[Species] = field(default_factory=set)

    @property
    def sites(self) -> list[int]:
        return [site for position in self.positions for site in position.sites]

    def species_on(self, held: Iterable[Species]) -> list[Species]:
        """The species as they are on a site that holds these in the source."""
        found = []
        for each in self.species:
            alike = [own for own in held if own.element == each.element]
            if len(alike) == 1 and each in self.inheriting:
                each = alike[0]
            elif len(alike) == 1 and sum(other[:2] == each[:2] for other in self.species) == 1:
                each = each._replace(spin=alike[0].spin)
            found.append(each)
        return found

    def nearest(self, cells: int) -> list[int]:
        """The whole numbers of atoms that are nearest the occupancies, by largest remainders."""
        size = cells * len(self.sites)
        exact = [share * size for share in self.occupancies or []]
        if self.fits(cells):
            return [round(each) for each in exact]
        exact.append(max(size - sum(exact), 0))
        exact = [each * size / sum(exact) for each in exact]
        counts = [int(each) for each in exact]
        by_remainder = sorted(range(len(exact)), key=lambda k: round(counts[k] - exact[k], 9))
        for index in by_remainder[: size - sum(counts)]:
            counts[index] += 1
        return counts[:-1]

    def as_flag(self, cells: int) -> str:
        """The nearest counts, as `replace` takes them."""
        atoms = zip(self.names, self.nearest(cells), strict=True)
        return f"{self.name.split('/')[0]}={','.join(f'{name}:{count}' for name, count in atoms)}"

    @property
    def names(self) -> list[str]:
        """Each species by its element, or with its charge where that tells two apart."""
        elements = [each.element for each in self.species]
        return [
            each.ion if elements.count(each.element) > 1 else each.element for each in self.species
        ]

    def fits(self, cells: int) -> bool:
        atoms = [share * cells * len(self.sites) for share in self.occupancies or []]
        is_whole = all(abs(each - round(each)) <= _TOLERANCE + 1e-9 for each in atoms)
        return is_whole and sum(map(round, atoms)) <= cells * len(self.sites)

    def content(self, cells: int) -> list[int] | None:
        """The vacancies and the atoms of each species in so many primitive cells. None if any."""
        size, counts = cells * len(self.sites), self.counts
        if self.occupancies is not None:
            counts = self.nearest(cells)
        if counts is None:
            return None
        if (asked := sum(counts) + self.vacancies) > size:
            raise Misfit(f"{self.name} has {size} sites in this cell, too few for {asked} atoms")
        return [size - sum(counts), *counts]


def tell_rounding(pools: list[Pool], cells: int, cell: str) -> None:
    if rounded := [pool.as_flag(cells) for pool in pools if not pool.fits(cells)]:
        warn(f"the atoms in {cell} are rounded to {' and '.join(rounded)}")


def check_fit(pools: list[Pool], cells: int, unit: int) -> None:
    """`unit` is the number of primitive cells in the cell that the user counts in."""
    misfits = [pool for pool in pools if not pool.fits(cells)]
    if not misfits:
        return

    def atoms(pool: Pool) -> str:
        size = cells * len(pool.sites)
        shares = zip(pool.names, pool.occupancies or [], strict=True)
        exact = ", ".join(f"{share * size:.4g} {name}" for name, share in shares)
        return f"{exact} on {pool.name} (nearest: {pool.as_flag(cells)})"

    sizes = range(1, _LARGEST_CELL_TRIED)
    least = next((size for size in sizes if all(pool.fits(size * unit) for pool in pools)), None)
    kind = "primitive cells" if unit == 1 else "of the file's cells"
    way_out = f"the smallest cell that fits is {least} {kind}" if least else "no small cell fits"
    raise Misfit(
        f"the occupancies give {' and '.join(map(atoms, misfits))}, "
        f"which are not whole numbers; {way_out}, and --round takes the nearest"
    )


def _split(text: str) -> tuple[str, str]:
    site, sign, rest = text.partition("=")
    if not sign:
        raise ValueError(f"write SITE=A:n,B:m or SITE=A,B, and not {text!r}")
    return site.strip(), rest


def _wanted(given: Any) -> list[tuple[str, int | None]]:
    """Each species, with its number if there is one."""
    if isinstance(given, Mapping):
        return [(str(name), natural(count, str(name))) for name, count in given.items()]
    wanted: list[tuple[str, int | None]] = []
    for item in given.split(",") if isinstance(given, str) else given:
        name, sign, count = (part.strip() for part in str(item).partition(":"))
        if sign and not count.isdecimal():
            raise ValueError(f"the number of {name} must be a whole number, not {count!r}")
        wanted.append((name, int(count) if sign else None))
    return wanted


def _named(parent: Parent, site: str) -> list[Position]:
    positions = [each for each in parent.positions if site in each.labels]
    positions = positions or [each for each in parent.positions if site in each.elements]
    positions = positions or [
        each for each in parent.positions if _species.parse(site) in each.occupancies
    ]
    if not positions:
        names = {name for each in parent.positions for name in (*each.labels, *each.elements)}
        raise ValueError(
            f"there is no site {site!r}: "
            f"the labels and elements are {', '.join(sorted(names)[:40])}"
        )
    return positions


def _given_charge(species: Species, charges: Mapping[str, float]) -> float | None:
    return charges.get(species.ion, charges.get(species.element))


def _add_species(pool: Pool, name: str, parent: Parent, charges: Mapping[str, float]) -> None:
    """Without a charge of its own, it has the one that is given, or else the one that the file
    gives its element: on these positions if it is there, and otherwise anywhere."""
    species = _species.parse(name)
    if species is None:
        raise ValueError(f"{name!r} is no element or ion; a vacancy is {VACANCY}")
    if species.charge is None:
        species = species._replace(charge=charges.get(species.element))
    if species.charge is None:
        for positions in pool.positions, parent.positions:
            held = [each for position in positions for each in position.occupancies]
            known = {each.charge for each in held if each.element == species.element} - {None}
            if known:
                species = species._replace(charge=known.pop() if len(known) == 1 else None)
                break
        pool.inheriting.add(species)
    pool.species.append(species)


def _replaced(parent: Parent, site: str, given: Any, charges: Mapping[str, float]) -> Pool:
    positions, wanted = _named(parent, site), _wanted(given)
    numbers = dict(wanted)
    if len(numbers) < len(wanted) or not wanted:
        raise ValueError(f"{site} needs some species, each named once")
    if len({count is None for count in numbers.values()}) > 1:
        raise ValueError(f"give {site} a number for every species, or for none")
    atoms = {name: count for name, count in wanted if name != VACANCY}
    pool = Pool(site, positions, [])
    for name in atoms:
        _add_species(pool, name, parent, charges)
    if len(set(pool.species)) < len(atoms):
        raise ValueError(f"{site} has one species under two names")
    if wanted[0][1] is None:
        pool.allows_vacancies = VACANCY in numbers
    else:
        pool.counts, pool.vacancies = (
            [count or 0 for count in atoms.values()],
            numbers.get(VACANCY) or 0,
        )
    return pool


def _kept(position: Position, charges: Mapping[str, float]) -> Pool:
    pool = Pool(position.name, [position], [], list(position.occupancies.values()))
    for species in position.occupancies:
        charge = _given_charge(species, charges)
        pool.species.append(species if charge is None else species._replace(charge=charge))
    if len(set(pool.species)) < len(pool.species):
        ions = ", ".join(each.ion for each in position.occupancies)
        raise ValueError(
            f"the charges would make one species of two on {position.name}, which holds {ions}: "
            "give each of these its own charge"
        )
    return pool


def _check_charges(parent: Parent, found: list[Pool], charges: Mapping[str, float]) -> None:
    there = {each.element for pool in found for each in pool.species}
    ions = {each.ion for position in parent.positions for each in position.occupancies}
    for name in charges:
        if name not in there | ions:
            warn(f"a charge is given for {name}, which is not one of {', '.join(sorted(there))}")


def pools(
    parent: Parent, replace: Mapping[str, Any] | Iterable[str] | str, charges: Mapping[str, float]
) -> list[Pool]:
    """Each position is in one."""
    texts = [replace] if isinstance(replace, str) else replace
    asked = replace.items() if isinstance(replace, Mapping) else map(_split, texts)
    replaced = [_replaced(parent, site, given, charges) for site, given in asked]
    kept = []
    for position in parent.positions:
        owners = [pool.name for pool in replaced if position in pool.positions]
        if len(owners) > 1:
            raise ValueError(f"{' and '.join(owners)} both name the position {position.name}")
        if not owners:
            kept.append(_kept(position, charges))
    _check_charges(parent, replaced + kept, charges)
    return replaced + kept
