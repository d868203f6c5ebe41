"""What goes on which sites: the file's occupancies, and the replacements that are asked for."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from typing import Any

from .._warn import warn
from . import _amounts, _species
from ._amounts import ANY, Amount
from ._parent import Parent, Position
from ._species import Species

VACANCY = "Vac"
_LARGEST_CELL_TRIED = 10_000


class Misfit(ValueError):
    """The atoms do not fit a cell of this size."""


@dataclass
class Pool:
    """Positions that share some atoms.

    In a vector, 0 is a vacancy and the species follow. One with spins has two values: down, and up.
    """

    name: str
    positions: list[Position]
    species: list[Species]
    # One of these two says how many there are of each.
    occupancies: list[float] | None = None
    amounts: list[Amount] = field(default_factory=list)
    # The vacancies, if they are named beside the amounts.
    vacancies: Amount | None = None
    # The size of the moment, for each element that is up or down.
    spins: Mapping[str, float] = field(default_factory=dict)
    # The species whose charge was not given. Where a site holds their element, they take its own.
    inheriting: set[Species] = field(default_factory=set)

    @property
    def sites(self) -> list[int]:
        return [site for position in self.positions for site in position.sites]

    def species_on(self, held: Iterable[Species]) -> list[Species]:
        """The species of each value from 1, on a site that holds these in the source."""
        found = []
        for each in self.species:
            alike = [own for own in held if own.element == each.element]
            if len(alike) == 1 and each in self.inheriting:
                each = alike[0]
            elif len(alike) == 1 and sum(other[:2] == each[:2] for other in self.species) == 1:
                each = each._replace(spin=alike[0].spin)
            if (size := self.spins.get(each.element)) is None:
                found.append(each)
            else:
                found += [each._replace(spin=-size), each._replace(spin=size)]
        return found

    @property
    def values(self) -> list[tuple[int, ...]]:
        """Those of a vacancy, and of each species."""
        found: list[tuple[int, ...]] = [(0,)]
        for each in self.species:
            first = found[-1][-1] + 1
            found.append((first, first + 1) if each.element in self.spins else (first,))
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
        is_whole = all(abs(each - round(each)) <= _amounts.TOLERANCE + 1e-9 for each in atoms)
        return is_whole and sum(map(round, atoms)) <= cells * len(self.sites)

    def ranges(self, cells: int) -> list[tuple[int, int]]:
        """The fewest and the most vacancies in so many primitive cells, and atoms of each species.

        Every number in a range occurs in some way to fill the sites.
        """
        size = cells * len(self.sites)
        if self.occupancies is None:
            atoms = [
                self._whole(name, amount, size)
                for name, amount in zip(self.names, self.amounts, strict=True)
            ]
        else:
            atoms = [(count, count) for count in self.nearest(cells)]
        ranges = [self._vacant(atoms, size), *atoms]
        fewest, most = map(sum, zip(*ranges, strict=True))
        if fewest > size:
            raise Misfit(f"{self.name} has {size} sites in this cell, too few for {fewest} atoms")
        if most < size:
            raise Misfit(
                f"{self.name} has {size} sites in this cell, and at most {most} are filled"
            )
        return [
            (max(least, size - most + greatest), min(greatest, size - fewest + least))
            for least, greatest in ranges
        ]

    def _whole(self, name: str, amount: Amount, size: int) -> tuple[int, int]:
        least, most = amount.on(size)
        if amount.is_share and least > most:
            raise Misfit(
                f"{amount.text} of the {size} sites of {self.name} is no whole number of {name}"
            )
        return least, most

    def _vacant(self, atoms: list[tuple[int, int]], size: int) -> tuple[int, int]:
        """Vacancies that are not named fill the rest, unless the species can trade places."""
        varying = [each for each in self.amounts if each.least != each.most]
        if self.vacancies is not None:
            least, most = self._whole(VACANCY, self.vacancies, size)
            is_single = self.vacancies.least == self.vacancies.most
            return least, max(least, size) if is_single and not varying else most
        if ANY in varying or len(varying) > 1 and sum(most for _, most in atoms) >= size:
            return 0, 0
        return 0, size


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


def _wanted(given: Any) -> list[tuple[str, Amount]]:
    if isinstance(given, Mapping):
        return [(str(name), _amounts.read(amount, str(name))) for name, amount in given.items()]
    wanted = []
    for item in given.split(",") if isinstance(given, str) else given:
        name, sign, amount = (part.strip() for part in str(item).partition(":"))
        wanted.append((name, _amounts.read(amount if sign else None, name)))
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
    vacancies = numbers.pop(VACANCY, None)
    pool = Pool(site, positions, [], amounts=list(numbers.values()), vacancies=vacancies)
    for name in numbers:
        _add_species(pool, name, parent, charges)
    if len(set(pool.species)) < len(numbers):
        raise ValueError(f"{site} has one species under two names")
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
