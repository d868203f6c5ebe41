"""What Python's own functions, and a notebook, expect of our objects."""

import copy
import pickle
from xml.etree import ElementTree

import numpy as np
import orbitgen
from orbitgen import Group


def test_sets_compare_by_what_was_asked():
    necklaces = Group("cyclic:4").vectors(max_part=1)
    copies = [
        copy.deepcopy(necklaces),
        pickle.loads(pickle.dumps(necklaces)),
        Group("(1,4,3,2)").vectors(max_part=1, threads=1),
    ]
    assert all(each == necklaces and hash(each) == hash(necklaces) for each in copies)
    assert necklaces != Group("cyclic:4").vectors(max_part=2)
    assert Group("cyclic:4").vectors(sum=0) != Group("cyclic:4").vectors()


def test_only_an_empty_set_is_false():
    assert not Group("cyclic:4").vectors(sum=5, max_part=1)
    assert Group("cyclic:4").vectors() and Group("graphs:30").vectors(max_part=1)


def test_numpy_takes_a_set_as_a_table():
    vectors = Group("cyclic:3").vectors(sum=2)
    assert np.array(vectors).tolist() == [[2, 0, 0], [1, 1, 0]]
    assert np.array(vectors, dtype=float).dtype == float


def test_results_work_as_mappings():
    ring, invariant = orbitgen.invariants("cyclic:3"), orbitgen.primitive_invariant("cyclic:3")
    assert "numerator" in ring and "nothing" not in ring
    assert dict(ring)["numerator"] == [1, 0, 0, 1]
    assert dict(invariant)["polynomial_degree"] == 3


def test_reprs_tell_what_a_thing_is():
    assert "max_part=1" in repr(Group("cyclic:3").vectors(max_part=1))
    assert "[2, 1, 0]" in repr(orbitgen.invariants("cyclic:3"))
    assert len(repr(orbitgen.invariants("cyclic:8"))) < 1000
    assert "degree 1770" in repr(Group("graphs:60").vectors(sum=3))


def test_a_notebook_shows_the_count_and_the_first_few():
    def shown(vectors):
        picture = ElementTree.fromstring(vectors._repr_svg_())
        return picture.find("{*}text").text, len(picture.findall("{*}g"))

    assert shown(Group("cyclic:4").vectors(max_part=1)) == ("6 vectors", 6)
    assert shown(Group("graphs:8").vectors(max_part=1)) == ("12346 vectors; the first 12:", 12)
    assert shown(Group("cyclic:4").vectors())[1] == 12
