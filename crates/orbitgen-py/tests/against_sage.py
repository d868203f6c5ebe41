"""The stand-in beside Sage's own class, on seeded random groups. `./test sage` runs this."""

import importlib
import itertools
import random

import pytest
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
