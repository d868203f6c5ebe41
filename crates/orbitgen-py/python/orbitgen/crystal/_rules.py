"""What an ordering must satisfy besides its numbers of atoms, as the user states it."""

from __future__ import annotations

import math
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from fractions import Fraction
from typing import Any, NamedTuple

from . import _species
from ._parent import Parent
from ._pools import VACANCY, Pool
from ._species import Species

LONGEST_DISTANCE = 20


class Avoided(NamedTuple):
    """A pair that is never closer than the distance. None stands for a vacancy."""

    first: Species | None
    second: Species | None
    distance: float


@dataclass(frozen=True)
class Rules:
    too_close: float = 0.0
    avoided: list[Avoided] = field(default_factory=list)
    is_neutral: bool = False
    # The size of the moment, for each element that is up or down; and the sum of those moments.
    spins: Mapping[str, float] = field(default_factory=dict)
    moment: Fraction | None = None
    # The least and the most of a species on all open sites, for each primitive cell.
    totals: Mapping[Species | None, tuple[Fraction, Fraction]] = field(default_factory=dict)

    @property
    def flips_spins(self) -> bool:
        """Flipping all spins is a symmetry, unless it would change the moment that is asked for."""
        return bool(self.spins) and not self.moment


def fraction(number: float) -> Fraction:
    """A charge or a moment. Decimals such as 2.667 stand for the fraction that they round."""
    simple = Fraction(number).limit_denominator(24)
    return simple if abs(simple - number) <= 5e-4 else Fraction(number).limit_denominator(10**6)


def matches(wanted: Species | None, held: Species | None) -> bool:
    """An element without a charge names all its ions."""
    if wanted is None or held is None:
        return wanted is held
    return wanted.element == held.element and wanted.charge in (None, held.charge)


def distance(given: Any, name: str) -> float:
    try:
        number = float(given)
    except (TypeError, ValueError):
        number = math.nan
    if not 0 < number <= LONGEST_DISTANCE:
        raise ValueError(f"{name} must be above 0 and at most {LONGEST_DISTANCE} Å, not {given!r}")
    return number


def _two_names(pair: Any) -> tuple[str, str]:
    """The name of an anion ends in a minus too, as in O2--Vac."""
    if not isinstance(pair, str):
        pair = "-".join(map(str, pair))
    cuts = [
        (pair[:at].strip(), pair[at + 1 :].strip()) for at in range(len(pair)) if pair[at] == "-"
    ]
    for names in cuts:
        if all(each == VACANCY or _species.parse(each) for each in names):
            return names
    if not cuts:
        raise ValueError(f"write a pair to avoid as Al-Al:3.4, and not {pair!r}")
    unknown = next(each for each in cuts[-1] if each != VACANCY and not _species.parse(each))
    raise ValueError(f"{unknown!r} in the pair {pair} is no element or ion; a vacancy is {VACANCY}")


def _present(name: str, held: set[Species], purpose: str) -> Species:
    species = _species.parse(name)
    if species is None or not any(matches(species, each) for each in held):
        names = ", ".join(sorted({each.ion for each in held}))
        raise ValueError(f"there is no {name!r} {purpose}: the species are {names}")
    return species


def _held(parent: Parent, pools: list[Pool]) -> set[Species]:
    return {
        each
        for pool in pools
        for site in pool.sites
        for each in pool.species_on(parent.sites.occupancies[parent.firsts[site]])
    }


def avoided(given: Any, parent: Parent, pools: list[Pool]) -> list[Avoided]:
    """From texts such as "Al-Al:3.4", or a mapping from pairs to distances."""
    items: Iterable[Any] = given.items() if isinstance(given, Mapping) else given
    found = []
    for item in [given] if isinstance(given, str) else items:
        if isinstance(item, str):
            if ":" not in item:
                raise ValueError(f"write a pair to avoid as Al-Al:3.4, and not {item!r}")
            item = item.rsplit(":", 1)
        *pair, apart = item
        first, second = (
            None if name == VACANCY else _present(name, _held(parent, pools), "to avoid")
            for name in _two_names(pair[0] if len(pair) == 1 else pair)
        )
        found.append(Avoided(first, second, distance(apart, "the distance to avoid")))
    return found


def spins(given: Any) -> dict[str, float]:
    """From texts such as "Mn" or "Mn=5,Ni=2", or a mapping from elements to sizes."""
    if not isinstance(given, Mapping):
        items = ",".join(map(str, [given] if isinstance(given, str) else given))
        parts = [each.partition("=") for each in items.split(",")] if items else []
        given = {name.strip(): size if sign else 1 for name, sign, size in parts}
    found = {}
    for name, size in given.items():
        try:
            found[str(name)] = float(size)
        except (TypeError, ValueError):
            found[str(name)] = math.nan
        if not 0.01 <= found[str(name)] <= 100:
            raise ValueError(f"the moment of {name} must be from 0.01 to 100, not {size!r}")
    return found


def give_spins(sizes: Mapping[str, float], parent: Parent, pools: list[Pool]) -> None:
    for name in sizes:
        if _present(name, _held(parent, pools), "to give spins to").charge is not None:
            raise ValueError(f"spins go to an element, and {name} is an ion")
    for pool in pools:
        pool.spins = {
            each.element: sizes[each.element] for each in pool.species if each.element in sizes
        }
        spinning = [each[:2] for each in pool.species if each.element in sizes]
        if len(set(spinning)) < len(spinning):
            raise ValueError(f"{pool.name} already holds atoms that differ only in their spin")


def check_charges(parent: Parent, pools: list[Pool], purpose: str) -> None:
    if unknown := {each.element for each in _held(parent, pools) if each.charge is None}:
        raise ValueError(
            f"{purpose} charges, and there are none for {', '.join(sorted(unknown))}: "
            "give them with --charges, or charges= in Python"
        )
