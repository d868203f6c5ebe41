"""The stand-in for Sage's class, without Sage. `./test sage` compares it with the real one."""

import math
import pickle
import sys

import pytest

# Sage is hidden, in case `./test sage` has installed it.
sys.modules.setdefault("sage", None)
from orbitgen.sage import IntegerVectorsModPermutationGroup  # noqa: E402


def test_with_constraints():
    vectors = IntegerVectorsModPermutationGroup([[(1, 2, 3, 4)]], 3, max_part=2)
    assert str(vectors.list()) == "[[2, 1, 0, 0], [2, 0, 1, 0], [2, 0, 0, 1], [1, 1, 1, 0]]"
    assert vectors.cardinality() == 4 and vectors.ambient().cardinality() == 16
    assert vectors.first() == vectors.an_element() == vectors([2, 1, 0, 0]) == vectors[0]
    assert vectors.random_element() in vectors and [3, 0, 0, 0] not in vectors
    assert vectors.lift(vectors.retract([0, 1, 2, 0])) == [2, 0, 0, 1]
    assert len(vectors.orbit([2, 1, 0, 0])) == 4 and vectors.rank(vectors.last()) == 3
    assert pickle.loads(pickle.dumps(vectors)) == vectors
    with pytest.raises(AssertionError):
        vectors([0, 1, 2, 0])


def test_without_constraints():
    vectors = IntegerVectorsModPermutationGroup("cyclic:3")
    assert vectors.cardinality() == math.inf
    assert (
        str(vectors.children(vectors.children(vectors.roots()[0])[0])) == "[[2, 0, 0], [1, 1, 0]]"
    )
    assert vectors.subset(3, 0).cardinality() == 0
    with pytest.raises(NotImplementedError):
        vectors.list()


def test_walking_about():
    vectors = IntegerVectorsModPermutationGroup("cyclic:3", 3)
    assert vectors.next([2, 1, 0]) == (2, 0, 1) and list(vectors.map(max)) == [3, 2, 2, 1]
    assert vectors.map_reduce() == 4 and vectors.map_reduce(max, lambda a, b: a * b, 1) == 12
    assert list(vectors.elements_of_depth_iterator(2)) == [(2, 0, 0), (1, 1, 0)]
    with pytest.raises(StopIteration):
        vectors.next([1, 1, 1])
