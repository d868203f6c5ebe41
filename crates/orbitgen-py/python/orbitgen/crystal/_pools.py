"""What goes on which sites: the file's occupancies, and the replacements that are asked for."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from typing import Any, NamedTuple

from .._convert import natural
from ._files import ion
from ._parent import Parent, Position

VACANCY = "Vac"
# A number of atoms may be this far from whole.
_TOLERANCE = 0.05
_LARGEST_CELL_TRIED = 10_000


class Species(NamedTuple):
    element: str
    charge: float | None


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

    @property
    def sites(self) -> list[int]:
        return [site for position in self.positions for site in position.sites]

    def fits(self, cells: int) -> bool:
        atoms = [share * cells * len(self.sites) for share in self.occupancies or []]
        is_whole = all(abs(each - round(each)) <= _TOLERANCE + 1e-9 for each in atoms)
        return is_whole and sum(map(round, atoms)) <= cells * len(self.sites)

    def content(self, cells: int) -> list[int] | None:
        """The vacancies and the atoms of each species in so many primitive cells. None if any."""
        size, counts = cells * len(self.sites), self.counts
        if self.occupancies is not None:
            counts = [round(share * size) for share in self.occupancies]
        if counts is None:
            return None
        if (asked := sum(counts) + self.vacancies) > size:
            raise Misfit(f"{self.name} has {size} sites in this cell, too few for {asked} atoms")
        return [size - sum(counts), *counts]


def check_fit(pools: list[Pool], cells: int, unit: int) -> None:
    """`unit` is the number of primitive cells in the cell that the user counts in."""
    misfits = [pool for pool in pools if not pool.fits(cells)]
    if not misfits:
        return

    def atoms(pool: Pool) -> str:
        size = cells * len(pool.sites)
        shares = list(zip(pool.species, pool.occupancies or [], strict=True))
        exact = ", ".join(f"{share * size:.4g} {each.element}" for each, share in shares)
        nearest = ",".join(f"{each.element}:{round(share * size)}" for each, share in shares)
        return f"{exact} on {pool.name} (nearest: {pool.name.split('/')[0]}={nearest})"

    sizes = range(1, _LARGEST_CELL_TRIED)
    least = next((size for size in sizes if all(pool.fits(size * unit) for pool in pools)), None)
    kind = "primitive cells" if unit == 1 else "of the file's cells"
    way_out = f"the smallest cell that fits is {least} {kind}" if least else "no small cell fits"
    raise Misfit(
        f"the occupancies give {' and '.join(map(atoms, misfits))}, "
        f"which are not whole numbers; {way_out}"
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
    positions = positions or [each for each in parent.positions if site in each.occupancies]
    if not positions:
        names = {name for each in parent.positions for name in (*each.labels, *each.occupancies)}
        raise ValueError(
            f"there is no site {site!r}: "
            f"the labels and elements are {', '.join(sorted(names)[:40])}"
        )
    return positions


def _species(
    name: str, near: list[Position], parent: Parent, charges: Mapping[str, float]
) -> Species:
    """Without a charge of its own, it has the one that is given, or else the file's."""
    element, charge = ion(name) or (None, None)
    if element is None:
        raise ValueError(f"{name!r} is no element or ion; a vacancy is {VACANCY}")
    known = [
        charge,
        charges.get(element),
        *(each.charges.get(element) for each in near + parent.positions),
    ]
    return Species(element, next((each for each in known if each is not None), None))


def _replaced(parent: Parent, site: str, given: Any, charges: Mapping[str, float]) -> Pool:
    positions, wanted = _named(parent, site), _wanted(given)
    numbers = dict(wanted)
    if len(numbers) < len(wanted) or not wanted:
        raise ValueError(f"{site} needs some species, each named once")
    if len({count is None for count in numbers.values()}) > 1:
        raise ValueError(f"give {site} a number for every species, or for none")
    atoms = {name: count for name, count in wanted if name != VACANCY}
    pool = Pool(site, positions, [_species(name, positions, parent, charges) for name in atoms])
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
            species = [_species(name, [position], parent, charges) for name in position.occupancies]
            kept.append(
                Pool(position.name, [position], species, list(position.occupancies.values()))
            )
    return replaced + kept
