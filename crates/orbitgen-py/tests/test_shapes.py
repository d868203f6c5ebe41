"""Groups of given graphs and of points in space, and the keywords that go with the families."""

import itertools
import pickle

import networkx
import numpy as np
import pytest
from orbitgen import Group

TETRAHEDRON = [(1, 1, 1), (1, -1, -1), (-1, 1, -1), (-1, -1, 1)]


@pytest.mark.parametrize("seed", range(12))
def test_automorphisms_are_those_of_networkx(seed):
    graph = networkx.gnp_random_graph(7, 0.15 + seed / 16, seed=seed)
    graph = networkx.relabel_nodes(graph, {node: f"v{6 - node}" for node in graph})
    index = {node: number + 1 for number, node in enumerate(graph)}
    maps = list(networkx.isomorphism.GraphMatcher(graph, graph).isomorphisms_iter())
    group = Group(graph)
    assert group.order == len(maps)
    assert all([index[each[node]] for node in graph] in group for each in maps)
    assert group.positions == list(graph)


def test_colours_edges_and_their_flags():
    ring = networkx.cycle_graph(6)
    networkx.set_node_attributes(ring, dict(enumerate("CCNCCN")), "element")
    assert Group.from_graph(ring, colors="element").order == 4
    edges = Group.from_graph(ring, on="edges")
    assert edges.positions == ["0-1", "1-2", "2-3", "3-4", "0-5", "4-5"]
    matchings = edges.vectors(max_part=1, independent=True)
    assert pickle.loads(pickle.dumps(matchings)).count() == 5
    colourings = Group(ring, values="symmetric:3").vectors(proper=True)
    assert sum(Group(ring, values="symmetric:3").orbit_size(each) for each in colourings) == 66
    assert Group("hamming:7,2").vectors(16, min_distance=3).count() == 1
    assert Group("arrays:16,7,2").vectors(strength=2).count() == 55


@pytest.mark.parametrize(
    ("graph", "options", "cause"),
    [
        (networkx.DiGraph([(0, 1)]), {}, "directions"),
        (networkx.MultiGraph([(0, 1), (1, 0)]), {}, "repeated"),
        (networkx.Graph([(0, 0)]), {}, "loop"),
        (networkx.path_graph(2), {"colors": "element"}, "no colour"),
        (networkx.path_graph(2), {"on": "faces"}, "faces"),
    ],
)
def test_a_graph_that_does_not_fit_is_refused(graph, options, cause):
    with pytest.raises(ValueError, match=cause):
        Group.from_graph(graph, **options)


@pytest.mark.parametrize(
    ("xyz", "kinds", "order", "rotations"),
    [
        (TETRAHEDRON, None, 24, 12),
        (TETRAHEDRON, "HHHF", 6, 3),
        (list(itertools.product((0, 1), repeat=3)), None, 48, 24),
        ([(0, 0, 0), (1, 0, 0), (1, 1, 0), (0, 1, 0)], None, 8, 8),
        ([(0, 0, 0), (0, 0, 1), (0, 0, 2)], None, 2, 2),
        ([(5, 5, 5)], None, 1, 1),
    ],
)
def test_point_groups_survive_a_turn_and_some_noise(xyz, kinds, order, rotations):
    draw = np.random.default_rng(1)
    turn = np.linalg.qr(draw.normal(size=(3, 3)))[0]
    moved = np.array(xyz) @ turn + 7 + draw.normal(scale=3e-4, size=np.shape(xyz))
    assert Group.from_points(moved, kinds).order == order
    assert Group.from_points(moved, kinds, proper=True).order == rotations


def test_galleries_draw_the_given_graph(tmp_path):
    ring = networkx.cycle_graph(5)
    for on in ("vertices", "edges"):
        Group.from_graph(ring, on=on).vectors(0).write(tmp_path / "ring.svg")
        assert (tmp_path / "ring.svg").read_text().count("<path") == 5
