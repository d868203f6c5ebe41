"""Permutation groups."""

from __future__ import annotations

import os
from collections.abc import Iterable, Sequence
from fractions import Fraction
from functools import partial
from typing import TYPE_CHECKING, Any, Literal

from . import _convert, _native, _reading, _shapes, _tables
from ._own_test import BatchTest
from ._warn import warn

if TYPE_CHECKING:
    from ._vectors import Vectors

Vector = tuple[int, ...]
Conditions = str | os.PathLike[str] | Iterable[str | os.PathLike[str]]
Form = Literal["greatest", "any"]
Margins = int | Iterable[int] | str


class Group:
    """A group of permutations of the points 1 to `degree`.

    `source` is the command's GROUP text, a path, lists of images, a NumPy table of them, a Sage
    or SymPy group, or a NetworkX graph, for its automorphisms. A Sage group's points are taken in
    the order of its domain, and a graph's in the order of its nodes. `degree` adds fixed
    points. Points count from 1, unless a 0 appears, the notation is SymPy's, or `base` says so.
    With `images`, tuples are rows of images and never cycles. What the reader passes over or
    doubts becomes a warning.

    `values` is a second group, on the values 0, 1, 2, …. With `alphabet=K`, point (i−1)K + v + 1 of
    `source` is "entry i is v". The methods on vectors take these two keywords as well.
    """

    _native: _native.Group
    _positions: list[str] | None = None
    # The groups on positions and on values, if it was made of two.
    _factors: tuple[Group, Group] | None = None

    def __init__(
        self,
        source: Any,
        degree: int | None = None,
        base: int | None = None,
        *,
        images: bool = False,
        values: Any = None,
        alphabet: int | None = None,
    ) -> None:
        degree, base = _convert.optional(degree, "degree"), _convert.optional(base, "base")
        if isinstance(source, Group) and degree in (None, source.degree):
            self.__dict__.update(source.__dict__)
        else:
            self._native, self._positions = _reading.read(
                source._native if isinstance(source, Group) else source,
                _reading.Options(degree, base, bool(images)),
            )
        if values is not None and alphabet is not None:
            raise ValueError("values and alphabet are two ways to move the values: choose one")
        if values is not None:
            own = values._native if isinstance(values, Group) else values
            on_values = _reading.read(own, _reading.Options(of_values=True))[0]
            self._factors = Group(self), Group(on_values)
            self._native = self._native.with_values(on_values)
        if alphabet is not None:
            self._native = self._native.with_alphabet(_convert.natural(alphabet, "alphabet"))
            self._positions = None

    @classmethod
    def from_graph(
        cls, graph: Any, on: Literal["vertices", "edges"] = "vertices", colors: Any = None
    ) -> Group:
        """The automorphisms of a simple NetworkX graph, on its nodes in order, or on its edges.

        Edges come in graph6 order: by their later node, and then by their earlier one. `colors`
        names an attribute of the nodes, or maps each node to a colour. Automorphisms keep those.
        """
        native, positions = _shapes.of_graph(graph, on, colors)
        group = cls(native)
        group._positions = positions
        return group

    @classmethod
    def from_points(
        cls, xyz: Any, kinds: Any = None, proper: bool = False, *, tolerance: float = 0.01
    ) -> Group:
        """The symmetries of points in space, which keep their `kinds`.

        With `proper`, only rotations count. A symmetry takes each point to within `tolerance` of
        another, in the units of `xyz`.
        """
        return cls(_shapes.of_points(xyz, kinds, proper, tolerance))

    def _moving(self, values: Any, alphabet: int | None) -> Group:
        is_plain = values is None and alphabet is None
        return self if is_plain else Group(self, values=values, alphabet=alphabet)

    @property
    def alphabet(self) -> int | None:
        """The number of values, if the group moves them too. Its elements then permute pairs."""
        return self._native.alphabet()

    @property
    def degree(self) -> int:
        """The length of the vectors, which is the number of points unless values move too."""
        return self._native.degree()

    @property
    def order(self) -> int:
        """The number of elements."""
        return self._native.order()

    @property
    def generators(self) -> list[list[int]]:
        """Each generator's images, counting from 1."""
        return _from_one(self._native.generators())

    @property
    def orbits(self) -> list[list[int]]:
        """The orbits on points, counting from 1."""
        return _from_one(self._native.orbits())

    @property
    def chain(self) -> list[list[int]]:
        """The orbit of each point under the stabiliser of those before it, where that moves it."""
        return _from_one(self._native.basic_orbits())

    @property
    def positions(self) -> list[str]:
        """What each entry of a vector stands for."""
        return list(self._positions or self._native.labels())

    def cycle_index(self) -> dict[tuple[tuple[int, int], ...], Fraction]:
        """The share of the elements with each cycle type, given as pairs (length, number)."""
        order = self.order
        return {
            tuple(cycles): Fraction(count, order) for cycles, count in self._native.cycle_index()
        }

    def identify(self) -> str:
        """The name of a transitive group in the catalog, such as "14T61", in any numbering."""
        return f"{self.degree}T{self._native.identify()}"

    def _beside(self, overgroup: Any) -> tuple[Group, Group]:
        """Generators need not name the last points, so both groups get the larger degree."""
        larger = Group(overgroup)
        degree = max(self.degree, larger.degree)
        return Group(self, degree), Group(larger, degree)

    def conjugate_into(self, overgroup: Any) -> tuple[Group, list[int]] | None:
        """A conjugate that is a subgroup of `overgroup`, and each point's new number; or None."""
        own, larger = self._beside(overgroup)
        found = own._native.conjugate_into(larger._native)
        return None if found is None else (Group(found[0]), _from_one([found[1]])[0])

    def cosets_in(self, overgroup: Any) -> list[list[int]]:
        """The images of an element of `overgroup` from each right coset, the identity first."""
        own, larger = self._beside(overgroup)
        return _from_one(own._native.cosets_in(larger._native))

    def canonical(
        self,
        vector: Any,
        *,
        least: bool = False,
        form: Form = "greatest",
        witness: bool = False,
        packed: bool = False,
        threads: int | None = None,
        values: Any = None,
        alphabet: int | None = None,
    ) -> Any:
        """The greatest vector of the orbit, as a tuple; for an array of vectors, an array of them.

        With `least`, the least vector of the orbit. With `form="any"`, one fixed vector of the
        orbit, which is far quicker to find under a large group. With `witness`, a pair of that and
        what the method `witness` gives. With `packed`, each vector is one word.
        """
        group, name = self._moving(values, alphabet)._native, _form(form, least)
        found: tuple[Any, Any]
        if packed or _convert.is_table(vector, group.degree()):
            count = _convert.thread_count(threads)
            found = _tables.forms(vector, group, name, packed, bool(witness), count)
        else:
            entries, images = group.represent(_convert.entries(vector), name)
            found = tuple(entries), _from_one([images])[0]
        return found if witness else found[0]

    def is_canonical(self, vector: Any, *, values: Any = None, alphabet: int | None = None) -> Any:
        """Whether the vector is the greatest of its orbit; for an array, an array of bools."""
        group = self._moving(values, alphabet)
        if not _convert.is_table(vector, group.degree):
            return group._native.is_canonical(_convert.entries(vector))
        rows = _tables.rows(vector, group._native, packed=False)
        table = rows.flat.reshape(*rows.leading, group.degree)
        return (group.canonical(table) == table).all(axis=-1)

    def witness(
        self,
        vector: Any,
        *,
        least: bool = False,
        form: Form = "greatest",
        packed: bool = False,
        threads: int | None = None,
        values: Any = None,
        alphabet: int | None = None,
    ) -> Any:
        """The images of an element σ: entry i of `vector` is entry σ(i) of its canonical form."""
        group = self._moving(values, alphabet)
        return group.canonical(
            vector, least=least, form=form, witness=True, packed=packed, threads=threads
        )[1]

    def transporter(
        self,
        vector: Iterable[int],
        to: Iterable[int],
        *,
        values: Any = None,
        alphabet: int | None = None,
    ) -> list[int] | None:
        """The images of an element that takes `vector` to `to`, or None if there is none."""
        group = self._moving(values, alphabet)._native
        images = group.transporter(_convert.entries(vector), _convert.entries(to))
        return None if images is None else _from_one([images])[0]

    def orbit(
        self, vector: Iterable[int], *, values: Any = None, alphabet: int | None = None
    ) -> list[Vector]:
        """The orbit, decreasing."""
        return [
            tuple(image)
            for image in self._moving(values, alphabet)._native.orbit(_convert.entries(vector))
        ]

    def orbit_size(
        self,
        vector: Any,
        *,
        packed: bool = False,
        threads: int | None = None,
        values: Any = None,
        alphabet: int | None = None,
    ) -> Any:
        """The size of the orbit, without listing it; for an array, an array of sizes."""
        group = self._moving(values, alphabet)._native
        if packed or _convert.is_table(vector, group.degree()):
            return _tables.orbit_sizes(vector, group, packed, _convert.thread_count(threads))
        return group.orbit_size(_convert.entries(vector))

    def stabilizer(
        self, vector: Iterable[int], *, values: Any = None, alphabet: int | None = None
    ) -> Group:
        """The elements that fix the vector."""
        return Group(self._moving(values, alphabet)._native.stabilizer(_convert.entries(vector)))

    def vectors(
        self,
        sum: int | range | tuple[int | None, int | None] | str | None = None,
        max_part: int | None = None,
        *,
        min_part: int | None = None,
        content: Any = None,
        allow: Any = None,
        lower: Sequence[int] | None = None,
        upper: Sequence[int] | None = None,
        staircase: bool = False,
        values: Any = None,
        alphabet: int | None = None,
        every: Conditions | None = None,
        where: Conditions | None = None,
        degrees: Margins | None = None,
        row_sums: Margins | None = None,
        column_sums: Margins | None = None,
        connected: bool = False,
        girth: int | None = None,
        bipartite: bool = False,
        max_clique: int | None = None,
        max_independent: int | None = None,
        forbid: str | Iterable[str] | None = None,
        forbid_induced: str | Iterable[str] | None = None,
        law: Conditions | None = None,
        min_distance: int | None = None,
        strength: int | None = None,
        proper: bool = False,
        independent: bool = False,
        maximal: bool = False,
        character: Any = None,
        fermions: bool = False,
        prune: BatchTest | None = None,
        keep: BatchTest | None = None,
        stabilize: bool = False,
        filter: bool = False,
        form: Form = "greatest",
        order: Literal["graded", "lex", "any"] | None = None,
        after: Sequence[int] | None = None,
        limit: int | None = None,
        threads: int | None = None,
    ) -> Vectors:
        """The canonical vectors that satisfy the constraints. The keywords mirror the flags.

        The order is graded by default, and any with `form="any"`.

        `sum` is a number, a `range`, or a pair that includes both ends. `content` is the counts of
        0s, 1s, …, or a mapping from points to such counts; `allow` maps points to their values.
        Points count from 1, and are a range, a tuple, or text such as "1-4,9".

        A range for all `degrees` is text, such as "3..5". Forbidden graphs are given in graph6.
        `character` has a fraction of a turn for each generator, as numbers or as text.

        `law`, `every` and `where` take a condition, a path, or a list of them. `prune` and `keep`
        take a NumPy batch and return a bool for each row: `prune` rejects starts of vectors, which
        are padded with zeros, and `keep` chooses among whole vectors.
        """
        from ._vectors import Vectors

        if stabilize and filter:
            raise ValueError("stabilize and filter are two readings of the constraints: choose one")
        if _form(form) == "any" and order not in (None, "any"):
            raise ValueError("form='any' lists in no fixed order: leave out order")
        least_sum, greatest_sum = _convert.sums(sum)
        if greatest_sum is not None and least_sum > greatest_sum and not isinstance(sum, range):
            warn(f"the range {least_sum}..{greatest_sum} is empty: the smaller sum goes first")
        bounds = {"lower": lower, "upper": upper, "after": after}
        selection: dict[str, Any] = {
            "least_sum": least_sum,
            "greatest_sum": greatest_sum,
            "min_part": _convert.optional(min_part, "min_part") or 0,
            "max_part": _convert.optional(max_part, "max_part"),
            "content": _convert.contents(content),
            "allow": _convert.allowed(allow),
            **{
                name: None if given is None else _convert.entries(given, name)
                for name, given in bounds.items()
            },
            "staircase": bool(staircase),
            "stabilize": bool(stabilize),
            "filter": bool(filter),
            "order": ("any" if form == "any" else "graded") if order is None else order,
            "shards": [],
            "limit": _convert.optional(limit, "limit", _convert.LARGEST_SUM),
        }
        if isinstance(degrees, str) and ".." in degrees:
            selection["degree_ranges"], degrees = [_convert.sums(degrees)], None
        for name, given, convert in (
            ("law", law, _convert.conditions),
            ("forbid", forbid, _convert.graphs),
            ("forbid_induced", forbid_induced, _convert.graphs),
            ("every", every, _convert.conditions),
            ("where", where, _convert.conditions),
            ("degrees", degrees, _convert.margins),
            ("row_sums", row_sums, _convert.margins),
            ("column_sums", column_sums, _convert.margins),
        ):
            if given is not None:
                selection[name] = convert(given, name)
        optional = {
            "connected": bool(connected) or None,
            "girth": _convert.optional(girth, "girth"),
            "bipartite": bool(bipartite) or None,
            "max_clique": _convert.optional(max_clique, "max_clique"),
            "max_independent": _convert.optional(max_independent, "max_independent"),
            "min_distance": _convert.optional(min_distance, "min_distance"),
            "strength": _convert.optional(strength, "strength"),
            "proper": bool(proper) or None,
            "independent": bool(independent) or None,
            "maximal": bool(maximal) or None,
            "character": None if character is None else _convert.turns(character),
            "fermions": bool(fermions) or None,
            "prune": prune,
            "keep": keep,
        }
        selection.update({name: given for name, given in optional.items() if given is not None})
        if form == "any":
            selection["form"] = form
        return Vectors(self._moving(values, alphabet), selection, _convert.thread_count(threads))

    def sector(self, **constraints: Any) -> Vectors:
        """The basis that the group's file describes, if that is a file of spin-ed."""
        has_flip, content, turns = self._native.stated_sector()
        group = self._moving("symmetric:2" if has_flip else None, None)
        character = [Fraction(*each) for each in turns]
        return group.vectors(max_part=1, content=content, character=character, **constraints)

    def __contains__(self, images: Iterable[int]) -> bool:
        """Whether the permutation with these images, counting from 1, is an element."""
        numbers = _convert.entries(images, "a point")
        return 0 not in numbers and self._native.contains([number - 1 for number in numbers])

    def __eq__(self, other: object) -> bool:
        return self._native == other._native if isinstance(other, Group) else NotImplemented

    def __hash__(self) -> int:
        return hash((self.degree, self.order))

    def __repr__(self) -> str:
        cycles, size = ", ".join(self._native.cycles()) or "()", self.alphabet
        alphabet = "" if size is None else f", alphabet={size}"
        return f'Group("{cycles}", degree={self.degree * (size or 1)}{alphabet})'

    def __reduce__(self) -> tuple[Any, ...]:
        # The labels declare what the points are, whatever names the user's own graph gave them.
        state = {"_positions": self.positions, "labels": self._native.labels()}
        if self._factors is not None:
            return partial(Group, values=self._factors[1]), self._factors[:1], state
        make = Group if self.alphabet is None else partial(Group, alphabet=self.alphabet)
        generators = _from_one(self._native.given_generators())
        return make, (generators, self.degree * (self.alphabet or 1), 1), state

    def __setstate__(self, state: dict[str, Any]) -> None:
        self._positions = state["_positions"]
        self._native = self._native.with_labels(state.get("labels", self.positions))


def _from_one(rows: list[list[int]]) -> list[list[int]]:
    return [[point + 1 for point in row] for row in rows]


def _form(form: str, least: bool = False) -> str:
    if form not in ("greatest", "any"):
        raise ValueError(f"unknown form {form!r}: use greatest or any")
    if least and form == "any":
        raise ValueError("least and form='any' are two forms: choose one")
    return "least" if least else form
