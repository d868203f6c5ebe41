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


def test_properties_agree_with_networkx():
    atlas = [graph for graph in networkx.graph_atlas_g() if len(graph) == 6]
    claw = networkx.star_graph(3)
    for keywords, holds in [
        ({"bipartite": True}, networkx.is_bipartite),
        ({"girth": 5}, lambda graph: networkx.girth(graph) >= 5),
        ({"degrees": "2..3"}, lambda graph: all(2 <= own <= 3 for _, own in graph.degree)),
        ({"max_clique": 3}, lambda graph: max(map(len, networkx.find_cliques(graph))) <= 3),
        (
            {"forbid_induced": networkx.to_graph6_bytes(claw)},
            lambda graph: (
                not networkx.isomorphism.GraphMatcher(graph, claw).subgraph_is_isomorphic()
            ),
        ),
    ]:
        graphs = Group("graphs:6").vectors(max_part=1, **keywords)
        assert graphs.count() == sum(map(holds, atlas)), keywords


def test_tables_are_told_apart_and_drawn(tmp_path):
    tables = Group("operations:4")
    cyclic = [(a + b) % 4 for a in range(4) for b in range(4)]
    shifted = [(a + b + 1) % 4 for a in range(4) for b in range(4)]
    klein = [a ^ b for a in range(4) for b in range(4)]
    assert tables.canonical(cyclic) == tables.canonical(shifted) != tables.canonical(klein)
    groups = tables.vectors(law=["(a*b)*c = a*(b*c)", "a*b = a*c -> b = c", "b*a = c*a -> b = c"])
    assert set(groups) == {tables.canonical(cyclic), tables.canonical(klein)}
    groups.write(tmp_path / "groups.svg")
    assert (tmp_path / "groups.svg").read_text().count("<rect") >= 32
