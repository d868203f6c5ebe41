import numpy as np
import pytest
from orbitgen import Group


def test_any_form_reaches_every_method():
    graphs, chance = Group("graphs:40"), np.random.default_rng(1)
    pairs = np.tril_indices(40, -1)
    matrix = np.zeros((40, 40), int)
    matrix[pairs] = chance.integers(2, size=780)
    order = chance.permutation(40)
    first, second = matrix[pairs], (matrix + matrix.T)[order][:, order][pairs]
    form = graphs.canonical(first, form="any")
    assert graphs.canonical(np.array([first, second]), form="any").tolist() == [list(form)] * 2
    assert (np.array(form)[np.array(graphs.witness(first, form="any")) - 1] == first).all()
    assert (second[np.array(graphs.transporter(first, second)) - 1] == first).all()
    assert graphs.transporter(first, 1 - second) is None
    (sample,) = graphs.vectors(max_part=1, form="any").sample(seed=1)
    assert graphs.canonical(sample, form="any") == sample


def test_a_list_has_each_orbit_once():
    digraphs = Group("digraphs:4")
    listed = digraphs.vectors(max_part=1, connected=True, form="any").to_numpy()
    greatest = digraphs.vectors(max_part=1, connected=True)
    assert sorted(map(tuple, digraphs.canonical(listed).tolist())) == sorted(greatest)


@pytest.mark.parametrize(
    "keywords", [{"staircase": True}, {"order": "lex"}, {"after": [1, 0, 0]}, {"form": "some"}]
)
def test_what_needs_the_greatest_is_refused(keywords):
    with pytest.raises(ValueError, match="form"):
        Group("cyclic:3").vectors(1, **{"form": "any", **keywords})
