"""The rows of a CIF's table of atoms, and the sites that operations make of them."""

from __future__ import annotations

import re
from collections import Counter
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from .._warn import warn
from . import _species
from ._cif_syntax import Block, number
from ._operations import Operations, are_one_site
from ._species import Species

# Water, hydroxyl and their atoms, as mineralogists label them.
_CUSTOMARY = {"wat": "OH2", "h2o": "OH2", "ow": "O", "hw": "H", "oh": "OH", "o-h": "OH"}
_LEAST_OCCUPANCY = 1e-6
_MIXTURE = re.compile(r"(\d*\.\d+|\d)\s*([A-Z][^\s+]*)")


@dataclass
class Row:
    label: str
    shares: dict[Species, float]
    # The coordinates as they are written.
    digits: list[str]
    multiplicity: int | None

    def point(self, operations: Operations) -> NDArray[Any]:
        """The coordinates, with an exact third wherever the digits are a rounding of one.

        Two decimals, or digits with an uncertainty, may well be meant as they stand. They count as
        a third only if that puts the atom on a special position.
        """
        written = np.array([number(each, f"a coordinate of {self.label}") for each in self.digits])
        sure, possible = written.copy(), written.copy()
        for axis, text in enumerate(self.digits):
            found = re.fullmatch(r"[-+]?\d*\.(3+|6+7?)0*(\(\d*\))?", text)
            if found and len(found[1]) >= 2:
                possible[axis] = round(3 * written[axis]) / 3
                if _decimals(text) == len(found[1]) >= 3 and found[2] is None:
                    sure[axis] = possible[axis]
        is_more_special = operations.fixing(possible).sum() > operations.fixing(sure).sum()
        return possible if is_more_special else sure


def _decimals(text: str) -> int:
    return len(text.partition("(")[0].partition(".")[2])


def formula(block: Block) -> Counter[str] | None:
    """The atoms of one formula unit, if the file states them in a form that can be read."""
    text = block.value("_chemical_formula_sum")
    terms = re.findall(r"([A-Z][a-z]?)(\d+\.?\d*|\.\d+)?", text or "")
    if (
        not terms
        or re.search(r"[^\w\s.]", text or "")
        or not all(_species.is_element(each) for each, _ in terms)
    ):
        return None
    counts: Counter[str] = Counter()
    for element, count in terms:
        counts[element] += float(count or 1)  # type: ignore[assignment]
    return counts


def _guess(text: str, elements: set[str]) -> str | None:
    """The element that a label starts with. The formula tells whether `CA1` is Ca or C."""
    letters = re.match(r"h2o|o-h|[a-z]*", text.lower())
    start = letters[0] if letters else ""
    if start in _CUSTOMARY or start.startswith("wat"):
        return _CUSTOMARY[start[:3]]
    if text.startswith("NH4"):
        return "NH4"
    # T marks a tetrahedral site, and no crystal holds the elements past einsteinium.
    readings = [
        each
        for each in dict.fromkeys((start[:2].title(), start[:1].title()))
        if _species.is_element(each) and each != "T" and Species(each).pymatgen().Z < 100
    ]
    return next((each for each in readings if each in elements), readings[0] if readings else None)


def _species_of(symbol: str | None, label: str, elements: set[str]) -> Species:
    for text in symbol, label:
        exact = _species.parse(text or "")
        # In a label such as OH2, the digit only numbers the site.
        if exact is not None and (text is symbol or exact.hydrogens == 0):
            return exact
        if text and (element := _guess(text, elements)):
            charge = re.fullmatch(r"[A-Za-z]+(\d*[+-]|[+-]\d+)", text) if text is symbol else None
            ion = _species.parse(f"H{charge[1]}") if charge else None
            spelt = re.sub(r"[^a-z]", "", text.lower())
            if text is symbol and spelt != element.lower() and text.lower() not in _CUSTOMARY:
                warn(f"the atom type {symbol} is read as {element}")
            return Species(element, ion.charge if ion else None)
        if text:
            break
    raise ValueError(f"the atom {label} is of no known element")


def _oxidation_numbers(block: Block) -> dict[str, float]:
    symbols = block.column("_atom_type_symbol")
    stated = zip(symbols, block.column("_atom_type_oxidation_number"), strict=False)
    # Some programs put the sign last.
    return {
        symbol: number(re.sub(r"^(.*)([+-])$", r"\2\1", text), f"the oxidation number of {symbol}")
        for symbol, text in stated
        if symbol and text
    }


def _charged(species: Species, symbol: str, stated: dict[str, float]) -> Species:
    """The loop of oxidation numbers counts first. What it omits keeps its symbol's charge."""
    if symbol in stated:
        return species._replace(charge=stated[symbol])
    alike = {
        charge
        for name, charge in stated.items()
        if (_species.parse(name) or Species("")).element == species.element
    }
    if species.charge is None and len(alike) == 1:
        return species._replace(charge=alike.pop())
    return species


def has_atoms(block: Block) -> bool:
    return bool(block.column("_atom_site_fract_x"))


def rows(block: Block) -> list[Row]:
    size = len(block.column("_atom_site_fract_x"))

    def column(*names: str) -> list[str | None]:
        values = block.column(*(f"_atom_site_{name}" for name in names)) or [None] * size
        if len(values) != size:
            raise ValueError(f"_atom_site_{names[0]} is not in the loop of the atoms")
        return values

    elements, stated, found = set(formula(block) or ()), _oxidation_numbers(block), []
    columns = zip(
        column("label"),
        column("type_symbol"),
        column("occupancy"),
        column("attached_hydrogens"),
        column("calc_flag"),
        column("site_symmetry_multiplicity", "symmetry_multiplicity"),
        column("wyckoff_symbol", "wyckoff_label"),
        zip(column("fract_x"), column("fract_y"), column("fract_z"), strict=True),
        strict=True,
    )
    for name, symbol, occupancy, hydrogens, flag, multiplicity, wyckoff, place in columns:
        label = name or symbol or "?"
        share = 1.0 if occupancy is None else number(occupancy, f"the occupancy of {label}")
        if share < 0:
            raise ValueError(f"the occupancy of {label} is negative")
        if (flag or "").lower() == "dum":
            warn(f"{label} is marked as a dummy site without true coordinates, and is left out")
            continue
        if share < _LEAST_OCCUPANCY:
            continue
        if None in place:
            raise ValueError(f"a coordinate of {label} is missing")
        attached = int(number(hydrogens or "0", f"the number of hydrogens on {label}"))
        # The Pauling File writes a shared site as one row, of the type "0.8Nb + 0.2Zr".
        parts = (
            _MIXTURE.findall(re.sub("<.*?>", "", symbol or ""))
            if re.match(r"[\d.]", symbol or "")
            else []
        )
        shares: dict[Species, float] = {}
        for part, text in parts or [("1", symbol)]:
            species = _charged(_species_of(text, label, elements), text or label, stated)
            if attached and not species.hydrogens:
                species = species._replace(
                    element=_species.with_hydrogens(species.element, attached)
                )
            if share * float(part) < _LEAST_OCCUPANCY:
                raise ValueError(f"the atom type {symbol} gives {text} no share")
            shares[species] = shares.get(species, 0) + share * float(part)
        position = re.fullmatch(r"(\d*)\s*[a-zA-Z]?", wyckoff or "")
        multiplicity = multiplicity or (position[1] if position else None)
        found.append(
            Row(
                label,
                shares,
                [each or "" for each in place],
                round(number(multiplicity, f"the multiplicity of {label}"))
                if multiplicity
                else None,
            )
        )
    if not found:
        raise ValueError("none of its sites holds an atom")
    return found


@dataclass
class Orbit:
    """The rows that share a position, and its sites."""

    rows: list[Row]
    points: NDArray[Any]
    # For each site, the first operation that takes the first row's atom there.
    operations: NDArray[Any]

    @property
    def shares(self) -> dict[Species, float]:
        total: dict[Species, float] = {}
        for row in self.rows:
            for species, share in row.shares.items():
                total[species] = total.get(species, 0) + share
        return total


def expand(atoms: list[Row], operations: Operations) -> list[Orbit]:
    """Rows at equivalent places share one position."""
    orbits: list[Orbit] = []
    points, owners = np.zeros((0, 3)), np.zeros(0, int)
    for row in atoms:
        point = row.point(operations)
        shared = owners[are_one_site(points, point)]
        if len(shared):
            orbits[shared[0]].rows.append(row)
            continue
        orbits.append(Orbit([row], *operations.orbit(point)))
        points = np.vstack([points, orbits[-1].points])
        owners = np.append(owners, [len(orbits) - 1] * len(orbits[-1].points))
    return orbits
