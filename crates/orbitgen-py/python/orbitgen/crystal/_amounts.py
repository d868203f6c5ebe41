"""How many atoms of a species are asked for: a number, a share of the sites, or a range."""

from __future__ import annotations

import math
import re
from fractions import Fraction
from typing import Any, NamedTuple

from .._convert import natural

# A number of atoms may be this far from whole.
TOLERANCE = 0.05
_COUNTS = re.compile(r"(\d{1,30})(?:\.\.(\d{1,30}))?")
_PERCENT = r"(\d{1,9}(?:\.\d{1,20})?)"
_SHARES = re.compile(rf"(?:{_PERCENT}%?\.\.)?{_PERCENT}%")


class Amount(NamedTuple):
    least: Fraction
    most: Fraction
    is_share: bool
    text: str

    def on(self, sites: int) -> tuple[int, int]:
        """The fewest and the most atoms. The first is the greater if no whole number fits."""
        if not self.is_share:
            return int(self.least), int(self.most)
        slack = Fraction(TOLERANCE) if self.least == self.most else 0
        return math.ceil(self.least * sites - slack), math.floor(self.most * sites + slack)


ANY = Amount(Fraction(0), Fraction(1), True, "any number")


def read(given: Any, name: str) -> Amount:
    """From None for any number, a number, a `range`, a pair with both ends, or the flag's text."""
    if given is None:
        return ANY
    if isinstance(given, range) and given.step == 1:
        if not given:
            raise ValueError(f"the {given} of {name} is empty")
        given = given[0], given[-1]
    if isinstance(given, tuple | list) and len(given) == 2:
        given = "..".join(str(natural(each, name)) for each in given)
    text = re.sub(r"\s*(\.\.|%)\s*", r"\1", given) if isinstance(given, str) else None
    if text is None:
        text = str(natural(given, name))
    if found := _COUNTS.fullmatch(text):
        amount = Amount(Fraction(found[1]), Fraction(found[2] or found[1]), False, text)
    elif found := _SHARES.fullmatch(text):
        amount = Amount(Fraction(found[1] or found[2]) / 100, Fraction(found[2]) / 100, True, text)
    else:
        raise ValueError(
            f"the number of {name} must be a whole number, a share such as 25%, "
            f"or a range such as 0..2 or 0..25%, not {given!r}"
        )
    if amount.least > amount.most:
        raise ValueError(f"the range {text} of {name} is empty: the smaller end goes first")
    if amount.is_share and amount.most > 1:
        raise ValueError(f"the share {text} of {name} is above 100%")
    return amount
