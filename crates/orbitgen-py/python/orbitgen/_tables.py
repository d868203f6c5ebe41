"""Arrays of vectors in any shape, on their way to the library and back."""

from __future__ import annotations

import math
from typing import TYPE_CHECKING, Any, NamedTuple

from . import _convert, _native

if TYPE_CHECKING:
    from numpy.typing import NDArray


class Rows(NamedTuple):
    # The entries end to end, or a word for each vector.
    flat: NDArray[Any]
    # The shape that was given, and the part of it that counts vectors.
    shape: tuple[int, ...]
    leading: tuple[int, ...]


def _words(given: Any) -> NDArray[Any]:
    import numpy as np

    _convert.check_unmasked(given)
    array = np.asarray(given)
    if array.dtype.kind not in "iu" and not hasattr(given, "dtype"):
        # NumPy makes floats of a list that has words on both sides of 2**63.
        array = np.array(given, dtype=object)
    if array.dtype.kind == "O":
        whole = [_convert.natural(each, "a packed word", 2**64 - 1) for each in array.flat]
        return np.array(whole, dtype=np.uint64).reshape(array.shape)
    if array.dtype.kind not in "iu":
        raise TypeError(f"packed words must be integers, and not {array.dtype}")
    if array.dtype.kind == "i" and array.size and array.min() < 0:
        raise ValueError(f"a packed word must not be negative, and one is {array.min()}")
    return array.astype(np.uint64, copy=False)


def rows(given: Any, group: _native.Group, packed: bool) -> Rows:
    """The last axis has the entries, or else the last few have the group's own shape."""
    import numpy as np

    degree, box = group.degree(), tuple(group.shape() or ())
    if packed:
        words = _words(given)
        return Rows(np.ascontiguousarray(words).ravel(), words.shape, words.shape)
    array = _convert.array(given)
    if array.shape[-1:] == (degree,):
        leading = array.shape[:-1]
    elif box and array.shape[-len(box) :] == box:
        leading = array.shape[: -len(box)]
    elif box and array.ndim > len(box):
        raise ValueError(f"the shape {array.shape} ends neither in {box} nor in {degree} entries")
    else:
        group.is_canonical([0] * (array.shape[-1] if array.ndim else 1))
        raise TypeError(f"expected vectors, and not {given!r}")
    table = array.reshape(math.prod(leading), degree)
    if table.dtype in (np.uint8, np.bool_):
        return Rows(np.ascontiguousarray(table, np.uint8).ravel(), array.shape, leading)
    is_small = table.dtype.kind in "iu" and table.size and table.min() >= 0 and table.max() < 256
    flat = np.ascontiguousarray(table, np.uint8) if is_small else _convert.table(table)
    return Rows(flat.ravel(), array.shape, leading)


def forms(
    given: Any, group: _native.Group, form: str, packed: bool, witness: bool, threads: int
) -> tuple[Any, Any]:
    """The forms, in the shape and if possible the type of `given`; and any witnesses."""
    import numpy as np

    own, points = rows(given, group, packed), group.degree() * (group.alphabet() or 1)
    if not points:
        return np.zeros(own.shape, getattr(given, "dtype", "int64")), np.zeros((*own.leading, 0))
    found, (images, choices) = _native.forms(group, own.flat, form, witness, threads)
    typed = found if packed else found.astype(getattr(given, "dtype", "int64"), copy=False)
    # A renamed value may not fit the type that the table had.
    if group.alphabet() is not None and typed is not found and (typed != found).any():
        typed = found
    if not witness:
        return typed.reshape(own.shape)[()], None
    elements = (images + 1).astype(np.uint8 if points < 256 else np.uint16).reshape(-1, points)
    return typed.reshape(own.shape)[()], elements.take(choices, 0).reshape(*own.leading, points)


def orbit_sizes(given: Any, group: _native.Group, packed: bool, threads: int) -> Any:
    """Signed words, or Python's integers if the order does not fit one."""
    import numpy as np

    own = rows(given, group, packed)
    if not group.degree():
        return np.ones(own.leading, np.int64)[()]
    sizes = _native.orbit_sizes(group, own.flat, threads)
    return signed(sizes, group.order()).reshape(own.leading)[()]


def signed(sizes: Any, order: int) -> NDArray[Any]:
    import numpy as np

    return np.asarray(sizes).view(np.int64) if order < 2**63 else np.array(sizes, dtype=object)


def pack(table: NDArray[Any]) -> NDArray[Any]:
    """A word for each row of up to 64 entries 0 and 1, with the last entry in bit 0."""
    import numpy as np

    count, degree = table.shape
    padded = np.zeros((count, 64), np.uint8)
    padded[:, 64 - degree :] = table
    return np.packbits(padded).view(">u8").astype(np.uint64)
