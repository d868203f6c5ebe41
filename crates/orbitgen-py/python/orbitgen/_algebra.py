"""Invariant rings and primitive invariants. The variables are x1, x2, …."""

from __future__ import annotations

from dataclasses import dataclass, field
from functools import cached_property
from typing import Any, Literal, overload

from . import _convert, _native
from ._compact import CompactInvariant, compact_invariant, value_at
from ._generating_set import GeneratingSet
from ._group import Group
from ._results import LikeJson, need_sympy
from ._results import OrbitSum as OrbitSum
from ._warn import warn


@dataclass(frozen=True, repr=False)
class InvariantRing(LikeJson):
    """A ring of invariants, as a free module over the elementary symmetric polynomials.

    `numerator` is the Hilbert series' over (1−t)…(1−tⁿ). Each of the `secondaries` is a product,
    given as indices into `irreducible`.
    """

    group: Group = field(repr=False)
    degree: int
    order: int
    numerator: list[int]
    secondary_count: int
    irreducible: list[OrbitSum]
    secondaries: list[list[int]] = field(repr=False)

    @cached_property
    def fundamental(self) -> list[OrbitSum]:
        """A minimal set of generators of the ring. It is computed when first asked for."""
        return invariants(self.group, fundamental=True).fundamental

    def to_sympy(self) -> dict[str, list[Any]]:
        """The "primaries", "irreducible" and "secondaries"; and "fundamental", if it is known."""
        symmetric, sizes = Group(f"symmetric:{self.degree}"), range(1, self.degree + 1)
        primaries = [OrbitSum(symmetric, [1] * size + [0] * (self.degree - size)) for size in sizes]
        families = {"primaries": primaries, "irreducible": self.irreducible}
        if "fundamental" in vars(self):
            families["fundamental"] = self.fundamental
        written = {name: [each.to_sympy() for each in family] for name, family in families.items()}
        factors, product = written["irreducible"], need_sympy().Mul
        written["secondaries"] = [
            product(*(factors[index] for index in each)) for each in self.secondaries
        ]
        return written


@dataclass(frozen=True, repr=False)
class Step(LikeJson):
    """A vector, its orbit's `stabilizer` (None if that is too hard to find), and what remains."""

    monomial: list[int]
    stabilizer: Group | None
    remaining: Group


@dataclass(frozen=True, repr=False)
class PrimitiveInvariant(LikeJson):
    """A sum of `orbit_sums` whose stabiliser is the group.

    `optimal` is False if the search for the fewest terms was cut short. `obstruction` has the
    images of a permutation outside the group that fixes every invariant of lower degree.
    """

    degree: int
    order: int
    polynomial_degree: int
    terms: int
    optimal: bool
    orbit_sums: list[OrbitSum]
    chain: list[Step] = field(repr=False)
    obstruction: list[int] | None = None

    @cached_property
    def _program(self) -> _native.Compact:
        sums = [(each.coefficient, each.monomial) for each in self.orbit_sums]
        return _native.Compact.of_orbit_sums(self.orbit_sums[0].group._native, sums)

    def evaluate(self, point: Any) -> Any:
        """The value at a point; for points of shape (…, n), an array of shape (…).

        The coordinates may be any numbers, such as integers, fractions or SymPy's expressions, and
        the value is as exact as they are. The polynomial is not expanded.
        """
        return value_at(self._program, self.degree, point)

    def to_sympy(self) -> Any:
        """The polynomial, written out."""
        return need_sympy().Add(*(each.to_sympy() for each in self.orbit_sums))


def hilbert_numerator(group: Any) -> list[int]:
    """The numerator of Molien's series over (1−t)…(1−tⁿ), however many the secondaries."""
    return Group(group)._native.hilbert_numerator()


@overload
def invariants(
    group: Any,
    *,
    fundamental: bool = False,
    generators: Literal[False] = False,
    threads: int | None = None,
) -> InvariantRing: ...
@overload
def invariants(
    group: Any,
    *,
    generators: Literal[True],
    max_degree: int | None = None,
    threads: int | None = None,
) -> GeneratingSet: ...
def invariants(
    group: Any,
    *,
    fundamental: bool = False,
    generators: bool = False,
    max_degree: int | None = None,
    threads: int | None = None,
) -> InvariantRing | GeneratingSet:
    """The ring of invariants in characteristic 0. `fundamental` computes that attribute at once.

    With `generators`, a minimal set of generators alone, up to `max_degree` if that is given.
    """
    own, top = Group(group), _convert.optional(max_degree, "max_degree")
    if generators:
        found, complete = own._native.fundamental_invariants(top, _convert.thread_count(threads))
        return GeneratingSet(
            own, own.degree, own.order, [OrbitSum(own, each) for each in found], complete
        )
    if top is not None:
        raise ValueError("max_degree needs generators=True")
    numerator, irreducible, secondaries, minimal = own._native.invariants(
        bool(fundamental), _convert.thread_count(threads)
    )
    sums = [OrbitSum(own, monomial) for monomial in irreducible]
    ring = InvariantRing(own, own.degree, own.order, numerator, len(secondaries), sums, secondaries)
    if minimal is not None:
        vars(ring)["fundamental"] = [OrbitSum(own, monomial) for monomial in minimal]
    return ring


@overload
def primitive_invariant(
    group: Any,
    within: Any = None,
    *,
    fewest_terms: bool = False,
    conjugate: bool = False,
    compact: Literal[False] = False,
) -> PrimitiveInvariant: ...
@overload
def primitive_invariant(
    group: Any, within: Any = None, *, conjugate: bool = False, compact: Literal[True]
) -> CompactInvariant: ...
def primitive_invariant(
    group: Any,
    within: Any = None,
    *,
    fewest_terms: bool = False,
    conjugate: bool = False,
    compact: bool = False,
) -> PrimitiveInvariant | CompactInvariant:
    """A polynomial of least degree, or with the fewest terms, whose stabiliser is the group.

    The stabiliser is taken `within` a larger group, by default the symmetric one. With `conjugate`,
    the group's points are first renumbered so that it is a subgroup of that, with a warning. With
    `compact`, the result is a short program of any degree.
    """
    if compact and fewest_terms:
        raise ValueError("compact and fewest_terms are two kinds of invariant: choose one")
    own, larger = (Group(group), None) if within is None else Group(group)._beside(within)
    if conjugate and larger is not None:
        own = _conjugate(own, larger)
    if compact:
        return compact_invariant(own, larger)
    least, terms, optimal, sums, chain, outside = own._native.primitive(
        None if larger is None else larger._native, bool(fewest_terms)
    )
    return PrimitiveInvariant(
        own.degree,
        own.order,
        least,
        terms,
        optimal,
        [OrbitSum(own, monomial, coefficient) for coefficient, monomial in sums],
        [
            Step(vector, None if fixer is None else Group(fixer), Group(left))
            for vector, fixer, left in chain
        ],
        None if outside is None else [image + 1 for image in outside],
    )


def _conjugate(group: Group, overgroup: Group) -> Group:
    found = group.conjugate_into(overgroup)
    if found is None:
        raise ValueError("no conjugate of the group is a subgroup of the larger group")
    if found[0] != group:
        warn(f"the points were renumbered to {found[1]}, which gives {found[0]!r}")
    return found[0]


def _text(polynomial: Any) -> str:
    if polynomial is None or isinstance(polynomial, list | tuple | dict | bytes):
        raise TypeError(f"expected a polynomial, as text or from SymPy or Sage, not {polynomial!r}")
    return str(polynomial.as_expr() if hasattr(polynomial, "as_expr") else polynomial)


def reynolds(group: Any, polynomial: Any, *, orbit_sum: bool = False) -> str:
    """The average of a polynomial over the group, or each term's `orbit_sum`, as exact text."""
    return Group(group)._native.reynolds(_text(polynomial), bool(orbit_sum))


def stabilizer(polynomial: Any, degree: int | None = None) -> Group:
    """The permutations of the `degree` variables that fix a polynomial."""
    return Group(
        _native.Group.of_polynomial(_text(polynomial), _convert.optional(degree, "degree"))
    )
