import pickle

import numpy as np
import orbitgen
import pytest
from orbitgen import Group


def test_values_reach_every_method():
    ring = Group("cyclic:4")
    for values in "symmetric:3", "(0,1,2), (0,1)", [[1, 2, 0], [1, 0, 2]], Group("symmetric:3"):
        assert ring.canonical([0, 0, 1, 2], values=values) == (2, 2, 1, 0)
    necklaces = Group("cyclic:4", values="symmetric:3")
    assert (necklaces.degree, necklaces.alphabet, necklaces.order) == (4, 3, 24)
    assert necklaces.canonical(np.array([[0, 0, 1, 2]]), least=True).tolist() == [[0, 0, 1, 2]]
    assert necklaces.is_canonical([2, 2, 1, 0]) and not necklaces.is_canonical([2, 2, 0, 1])
    assert necklaces.witness([0, 0, 1, 2]) in necklaces
    assert len(necklaces.orbit([0, 1, 0, 1])) == necklaces.orbit_size([0, 1, 0, 1]) == 6
    assert necklaces.stabilizer([0, 1, 0, 1]).order == 4
    assert list(ring.vectors(values="symmetric:3")) == list(necklaces.vectors())
    assert Group(necklaces.generators, alphabet=3) == necklaces != ring


def test_cycles_name_the_values_themselves():
    for values in "(1,2)", [[(1, 2)]], ["(1,2)"]:
        assert Group("trivial:1").orbit([1], values=values) == [(2,), (1,)]


def test_groups_and_sets_pickle():
    for vectors in (
        Group("functions:4").vectors(),
        Group("cyclic:5").vectors(max_part=2, values="(0,1)"),
        Group("signs:4,4").vectors(every="sum((x[1,:] - x[2,:])^2) = 2"),
    ):
        copy = pickle.loads(pickle.dumps(vectors))
        assert list(copy) == list(vectors) != []
        assert eval(repr(copy.group)) == vectors.group


def test_refusals_name_the_way_out():
    ring = Group("cyclic:4", values="(0,1)")
    for call, words in [
        (lambda: ring.vectors(sum=2), "use content"),
        (lambda: ring.vectors(content=[3, 1]), "stabilize=True"),
        (lambda: ring.vectors(content=[2, 1, 1]), "max_part"),
        (lambda: ring.canonical([0, 1, 2, 0]), r"cycle \(2\)"),
        (lambda: Group("(1,3)", 4, alphabet=2), "position"),
        (lambda: Group("cyclic:4", values="(0,1)", alphabet=2), "choose one"),
        (lambda: orbitgen.invariants(ring), "only positions"),
    ]:
        with pytest.raises(ValueError, match=words):
            call()
