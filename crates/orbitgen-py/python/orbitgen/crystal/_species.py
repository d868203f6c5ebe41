"""The kinds of atom that a site can hold, and their names."""

from __future__ import annotations

import re
from typing import Any, NamedTuple

from pymatgen import core

_ION = re.compile(r"([A-Z][a-z]?)(H\d?)?(?:([\d.]*)([+-])|([+-])([\d.]+))?")
# The isotopes of hydrogen that crystallographers write as elements.
_ISOTOPES = ("D", "T")


class Species(NamedTuple):
    """Atoms of two species are never exchanged, even if they are of one element."""

    # An element, perhaps with hydrogens that have no sites of their own, as in "OH" or "NH4".
    element: str
    charge: float | None = None
    spin: float | None = None

    @property
    def symbol(self) -> str:
        """The atom that stands on the site."""
        return re.sub(r"(?<=.)H\d?$", "", self.element)

    @property
    def hydrogens(self) -> int:
        attached = self.element.removeprefix(self.symbol)
        return int(attached[1:] or 1) if attached else 0

    @property
    def in_formula(self) -> str:
        return f"({self.element})" if self.hydrogens else self.element

    @property
    def ion(self) -> str:
        """The name with its charge, such as "Mn3+"."""
        if self.charge is None:
            return self.element
        size = "" if abs(self.charge) == 1 and self.hydrogens < 2 else f"{abs(self.charge):g}"
        return f"{self.element}{size}{'-' if self.charge < 0 else '+'}"

    def pymatgen(self) -> Any:
        if self.charge is None and self.spin is None:
            return core.Element(self.symbol)
        return core.Species(self.symbol, self.charge, spin=self.spin)


def is_element(symbol: str) -> bool:
    return symbol in _ISOTOPES or bool(core.Element.is_valid_symbol(symbol))


def with_hydrogens(symbol: str, hydrogens: int) -> str:
    if hydrogens == 0:
        return symbol
    return f"{symbol}H" if hydrogens == 1 else f"{symbol}H{hydrogens}"


def parse(text: str) -> Species | None:
    """Reads `Fe`, `Fe3+`, `Fe+3`, `O-` or `OH-`. In `NH4+`, the 4 counts the hydrogens."""
    found = _ION.fullmatch(text.strip())
    if found is None or not is_element(found[1]):
        return None
    element, sign = found[1] + (found[2] or ""), found[4] or found[5]
    if element.endswith("H1"):
        element = element[:-1]
    if sign is None:
        return Species(element)
    try:
        return Species(element, float(sign + (found[3] or found[6] or "1")))
    except ValueError:
        return None


def of_pymatgen(species: Any) -> Species:
    element = getattr(species, "element", species)
    symbol = getattr(element, "name", None) or species.symbol
    if not is_element(symbol):
        raise ValueError(f"{species} is no element or ion")
    return Species(symbol, getattr(species, "oxi_state", None), getattr(species, "spin", None))
