"""The stand-in beside Sage's own class, on seeded random groups. `./test sage` runs this."""

import ast
import builtins
import doctest
import importlib
import inspect
import itertools
import pickle
import random
import types

import pytest
from orbitgen import Group
from orbitgen.sage import IntegerVectorsModPermutationGroup as Ours

importlib.import_module("sage.all__sagemath_combinat")
importlib.import_module("sage.all__sagemath_groups")
PermutationGroup = importlib.import_module("sage.groups.perm_gps.permgroup").PermutationGroup
module = importlib.import_module("sage.combinat.integer_vectors_mod_permgroup")
Theirs = module.IntegerVectorsModPermutationGroup


def random_group(draw):
    degree = draw.randint(1, 7)
    domain = draw.choice([list(range(1, degree + 1)), draw.sample("abcdefg", degree)])
    cycles = [
        tuple(draw.sample(domain, draw.randint(1, degree))) for _ in range(draw.randint(1, 2))
    ]
    return PermutationGroup([[cycle] for cycle in cycles], domain=domain)


@pytest.mark.parametrize("seed", range(150))
def test_same_answers(seed):
    # Sage caches by equality of groups, which ignores fixed points and the order of the domain.
    module.IntegerVectorsModPermutationGroup_All._clear_cache_()
    module.IntegerVectorsModPermutationGroup_with_constraints._clear_cache_()
    draw = random.Random(seed)
    group = random_group(draw)
    total, max_part = draw.choice([None, draw.randint(0, 7)]), draw.choice([None, 1, 2])
    ours, theirs = Ours(group, total, max_part), Theirs(group, total, max_part)

    def same(ask):
        assert repr(ask(ours)) == repr(ask(theirs))

    same(lambda each: (each, each.cardinality(), each.ambient(), each.roots()))
    same(lambda each: list(itertools.islice(each, 300)))
    assert ours.permutation_group() is group
    if total is None and max_part is None:
        same(lambda each: each.subset(3, 2).list())
    elif ours.cardinality():
        same(lambda each: (each.first(), each.an_element(), each.list()))
        assert list(ours.random_element()) in theirs
    for element in itertools.islice(ours, 0, 60, 7):
        image, vector = list(draw.choice(sorted(ours.orbit(element)))), list(element)
        other = [draw.randint(0, 2) for _ in vector]
        same(lambda each, v=image: (each.retract(v), each.is_canonical(v), v in each))
        same(lambda each, v=other: (each.is_canonical(v), v in each))
        same(lambda each, v=vector: (each(v), each.lift(each(v)), each.children(each(v))))
        same(lambda each, v=vector: sorted(map(list, each.orbit(v))))


def sage_names():
    names = {}
    for part in ("combinat", "groups", "modules"):
        exec(f"from sage.all__sagemath_{part} import *", names)
    return names


def sage_examples():
    """The docstrings of Sage's own module, each as a doctest of plain Python."""
    preparse = importlib.import_module("sage.repl.preparse").preparse
    for node in ast.walk(ast.parse(inspect.getsource(module))):
        if isinstance(node, ast.ClassDef | ast.FunctionDef):
            text = (ast.get_docstring(node) or "").replace("sage: ", ">>> ").replace("....:", "...")
            examples = doctest.DocTestParser().get_examples(text)
            for example in examples:
                example.source = preparse(example.source) + "\n"
            if examples:
                yield pytest.param(examples, id=f"{node.name}-{node.lineno}")


@pytest.mark.parametrize("examples", list(sage_examples()))
def test_sages_own_doctests(examples):
    names = {**sage_names(), "IntegerVectorsModPermutationGroup": Ours}
    # Sage's prompt shows an exception without its module.
    for example in examples:
        if example.exc_msg and not example.exc_msg.startswith(tuple(vars(builtins))):
            example.exc_msg = "..." + example.exc_msg
    runner = doctest.DocTestRunner(optionflags=doctest.NORMALIZE_WHITESPACE | doctest.ELLIPSIS)
    result = runner.run(doctest.DocTest(examples, names, "sage", None, 0, None))
    assert (result.failed, result.attempted) == (0, len(examples))


@pytest.mark.parametrize("bounds", [(), (4,), (None, 1), (5, 2)])
def test_it_is_a_parent(bounds):
    sage = types.SimpleNamespace(**sage_names())
    group = PermutationGroup([[(1, 2, 3, 4)]])
    ours, theirs = Ours(group, *bounds), Theirs(group, *bounds)
    assert isinstance(ours, sage.Parent) and isinstance(ours, Ours)
    assert ours.category() is theirs.category()
    sage.TestSuite(ours).run(raise_on_failure=True)
    for ask in [
        lambda each: sage.CombinatorialFreeModule(sage.QQ, each).an_element(),
        lambda each: sage.CombinatorialFreeModule(sage.QQ, each)(each.first()) * 2,
        lambda each: sage.cartesian_product([each, each]).an_element(),
        lambda each: sage.cartesian_product([each, each]).cardinality(),
        lambda each: sage.cartesian_product([each.first(), each[1]]),
        lambda each: (each.next(each[1]), each[2].rank(), each[2].lift(), each[2].category()),
        lambda each: list(itertools.islice(each.map(max), 2)),
        lambda each: list(each.elements_of_depth_iterator(3)),
        lambda each: list(itertools.islice(each.breadth_first_search_iterator(), 30)),
        lambda each: list(itertools.islice(each.depth_first_search_iterator(), 30)),
    ]:
        assert repr(ask(ours)) == repr(ask(theirs))


def test_elements_are_sages_and_tuples():
    vectors = Ours(PermutationGroup([[(1, 2, 3)]]), 4)
    element = vectors([3, 1, 0])
    assert element.parent() is vectors and isinstance(element, tuple)
    assert {(3, 1, 0): "found"}[element] == "found" and element + (7,) == (3, 1, 0, 7)
    assert pickle.loads(pickle.dumps(element)).parent() == vectors
    with pytest.raises(TypeError, match="no sum"):
        element + element
    with element.clone() as other:
        other[0], other[1] = 2, 2
    assert other in set(vectors) and other.is_immutable() and other < element
    with pytest.raises(AssertionError), element.clone() as other:
        other[0], other[1] = 1, 3
    assert vectors.map_reduce() == 5 and vectors.map_reduce(lambda v: v[0], max) == 4


def test_generators_vectors_and_matrices():
    sage = types.SimpleNamespace(**sage_names())
    group = PermutationGroup([[("a", "b")], [("c", "d")]], domain=["d", "a", "b", "c", "e"])
    assert Group(group.gens()) == Group(group) == Group([g.matrix() for g in group.gens()])
    assert Group(group.gens()).degree == 5
    board = Group("matrices:2,2")
    assert board.canonical(sage.vector([0, 1, 2, 0])) == (2, 0, 0, 1)
    assert board.canonical(sage.matrix([[0, 1], [2, 0]])) == (2, 0, 0, 1)
    table = sage.matrix([[0, 1, 2, 0], [0, 0, 0, 1]])
    assert board.canonical(table).tolist() == [[2, 0, 0, 1], [1, 0, 0, 0]]
    assert Group(sage.matrix([[2, 3, 1]])).order == 3
    assert sage.matrix([[2, 0], [0, 1]]) in Ours(board)


@pytest.mark.parametrize(("total", "max_part", "size"), [(3, 2, 16), (3, None, 20), (None, 2, 81)])
def test_the_ambient_set_keeps_the_length(total, max_part, size):
    ambient = Ours(PermutationGroup([[(1, 2, 3, 4)]]), total, max_part).ambient()
    assert ambient.cardinality() == len(list(ambient)) == size
    assert [2, 1, 0, 0] in ambient and [2, 1] not in ambient


def test_galois_groups_take_sages_polynomials():
    import orbitgen
    from sage.rings.finite_rings.finite_field_constructor import GF
    from sage.rings.rational_field import QQ

    t = QQ["t"].gen()
    assert orbitgen.galois_group(t**12 / 3 - 2).name == "12T28"
    with pytest.raises(ValueError, match="rational"):
        orbitgen.galois_group(GF(5)["t"].gen() ** 2 + 2)
