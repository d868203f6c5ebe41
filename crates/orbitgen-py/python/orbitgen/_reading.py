"""Groups from text, tables, and the objects of Sage and SymPy."""

from __future__ import annotations

import contextlib
import numbers
import operator
import os
import warnings
from collections.abc import Iterable, Iterator, Mapping, Sequence
from typing import Any, NamedTuple

from . import _convert, _native, _shapes


class Options(NamedTuple):
    degree: int | None = None
    base: int | None = None
    images: bool = False
    # Whether cycles name values, which count from 0.
    of_values: bool = False


def _is_image_table(rows: list[Any]) -> bool:
    """Tuples are cycles, as in Sage, unless they are a table of permutations of one degree."""
    if not all(isinstance(row, tuple) for row in rows):
        return True
    degree = len(rows[0])
    if not any(
        all(sorted(row) == list(range(base, base + degree)) for row in rows) for base in (0, 1)
    ):
        return False
    if degree > 1 and all(list(row) == sorted(row) for row in rows):
        raise ValueError(
            f"{rows[0]} could be a cycle or the identity: "
            f'write "{rows[0]}" for the cycle, or {list(rows[0])} for images'
        )
    return True


def _parse(text: str, options: Options) -> _native.Group:
    group, remarks = _native.Group.parse(text, *options)
    for remark in remarks:
        warnings.warn(remark, stacklevel=4)
    return group


def _sage_images(elements: Iterable[Any], domain: Iterable[Any]) -> list[Sequence[int]]:
    """From 0, in the order of the domain. The identity is there to give the degree."""
    index = {point: number for number, point in enumerate(domain)}
    return [*([index[each(point)] for point in index] for each in elements), range(len(index))]


def _is_sage_element(value: Any) -> bool:
    return hasattr(value, "cycle_string") and hasattr(value.parent(), "domain")


def _matrix_images(matrix: Any) -> list[int]:
    rows = [list(row) for row in matrix]
    if any(sorted(row) != [0] * (len(rows) - 1) + [1] for row in rows):
        raise ValueError(f"a generator is not a permutation matrix: {rows}")
    return [row.index(1) for row in rows]


def _is_ordered(source: Any) -> bool:
    """Whether its numbers can be the images of one permutation, as those of a set cannot."""
    marks = ("tolist", "array_form", "to_cycles", "base_ring")
    return isinstance(source, Sequence | Iterator) or any(hasattr(source, each) for each in marks)


def _no_group(source: Any) -> TypeError:
    return TypeError(
        f"cannot make a group from {type(source).__name__}: "
        "give text, lists of images, or a Sage or SymPy group"
    )


def _from_rows(source: Iterable[Any], options: Options) -> _native.Group:
    degree, base, images, _ = options
    _convert.check_unmasked(source)
    if hasattr(source, "columns") and hasattr(source, "to_numpy"):
        source = source.to_numpy()
    rows = source.tolist() if hasattr(source, "tolist") else list(source)
    if not rows:
        shape: Sequence[int] = getattr(source, "shape", ())
        width = shape[1] if len(shape) == 2 else 0
        return _native.Group.from_rows([range(width)], degree, 0)
    if all(hasattr(row, "array_form") for row in rows):
        return _native.Group.from_rows([row.array_form for row in rows], degree, 0)
    if all(_is_sage_element(row) for row in rows):
        domain = max((row.parent().domain() for row in rows), key=len)
        if any(point not in domain for row in rows for point in row.parent().domain()):
            raise ValueError("the generators come from groups on different points")
        return _native.Group.from_rows(_sage_images(rows, domain), degree, 0)
    if all(_convert.is_sage_matrix(row) for row in rows):
        return _native.Group.from_rows([_matrix_images(row) for row in rows], degree, 0)
    if all(isinstance(row, str) for row in rows):
        return _parse(f"[{', '.join(rows)}]", options)
    if not all(_convert.is_iterable(row) for row in rows):
        if not _is_ordered(source):
            raise _no_group(source)
        rows = [rows]
    rows = [list(row) if isinstance(row, Iterator) else row for row in rows]
    if any(isinstance(each, numbers.Integral) and each < 0 for row in rows for each in row):
        # Only the reader of text knows QuSpin's maps, and says what it has made of them.
        with contextlib.suppress(ValueError):
            return _parse(str([[operator.index(each) for each in row] for row in rows]), options)
    if not images and (
        any(isinstance(row, list) and row and isinstance(row[0], tuple) for row in rows)
        or not _is_image_table(rows)
    ):
        cycles = [[row] if isinstance(row, tuple) else row for row in rows]
        text = [[tuple(_convert.entries(cycle, "a point")) for cycle in each] for each in cycles]
        return _parse(str(text), options)
    return _native.Group.from_rows([_convert.entries(row, "a point") for row in rows], degree, base)


def read(source: Any, options: Options) -> tuple[_native.Group, list[str] | None]:
    """The group, and the names of its points if only Python knows them."""
    degree = options.degree
    if isinstance(source, _native.Group):
        if degree in (None, source.degree()):
            return source, None
        if source.alphabet() is not None:
            raise ValueError("points cannot be added to a group that acts on values too")
        rows = [*source.generators(), range(source.degree())]
        return _native.Group.from_rows(rows, degree, 0), None
    if isinstance(source, str | os.PathLike):
        return _parse(source if isinstance(source, str) else f"@{os.fspath(source)}", options), None
    if hasattr(source, "gens") and hasattr(source, "domain"):
        group = _native.Group.from_rows(_sage_images(source.gens(), source.domain()), degree, 0)
        return group, [str(point) for point in source.domain()] if degree is None else None
    if _is_sage_element(source):
        return _from_rows([source], options), None
    if hasattr(source, "generators") and hasattr(source, "degree"):
        return _from_rows(source.generators, Options(degree, 0)), None
    if _shapes.is_graph(source):
        group, nodes = _shapes.of_graph(source, "vertices", None)
        return read(group, options)[0], nodes if degree is None else None
    # A graph, or a view of one, iterates over nodes or edges, which look like images and cycles.
    is_graph = type(source).__module__.startswith("networkx") or hasattr(source, "edges")
    if (
        not _convert.is_iterable(source)
        or is_graph
        or isinstance(source, bytes | bytearray | Mapping)
    ):
        raise _no_group(source)
    return _from_rows(source, options), None
