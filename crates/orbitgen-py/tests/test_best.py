import itertools
from fractions import Fraction

import numpy as np
import pytest
from orbitgen import Group


def test_values_are_exact_and_ordered():
    necklaces = Group("dihedral:8").vectors(content=[4, 4])
    best = necklaces.minimize("0.5*orbit_sum(x1*x2) + orbit_sum(x1*x3)/3", n=3)

    def energy(x):
        return sum(x[i] * (Fraction(x[i - 1], 2) + Fraction(x[i - 2], 3)) for i in range(8))

    expected = sorted(necklaces._with(order="lex"), key=energy)[:3]
    assert (best.vectors, best.values) == (expected, [energy(each) for each in expected])
    assert best.proved and best.value == best.bound == best.values[0] and best.tolerance == 0
    assert necklaces.maximize("orbit_sum(x1*x2)", all=True).values == [3]


def test_a_form_in_floats_has_the_optimum_of_brute_force():
    row = np.random.default_rng(1).normal(size=9)
    matrix = np.array([[row[(i - j) % 9] + row[(j - i) % 9] for j in range(9)] for i in range(9)])
    every = np.array(list(itertools.product(range(3), repeat=9)))
    energies = np.einsum("ki,ij,kj->k", every, matrix, every) - 0.7 * every.sum(1)
    vectors = Group("dihedral:9").vectors(max_part=2)
    noise = 1e-13 * np.random.default_rng(2).normal(size=(9, 9))
    assert vectors.minimize(matrix + noise, [-0.7] * 9).value == pytest.approx(energies.min())
    assert vectors.maximize(matrix, [-0.7] * 9).value == pytest.approx(energies.max())
    assert vectors.maximize(None, np.ones(9)).vectors == [(2,) * 9]


@pytest.mark.parametrize(
    ("arguments", "error", "cause"),
    [
        ([np.diag([1.0, 1, 1, 2])], ValueError, "does not preserve"),
        ([np.triu(np.ones((4, 4)))], ValueError, "not symmetric"),
        ([np.ones((3, 3))], ValueError, "shape"),
        ([np.full((4, 4), np.nan)], ValueError, "no number"),
        ([np.eye(4) * 1j], TypeError, "real numbers"),
        (["x1"], ValueError, "orbit_sum"),
        (["sum(x[:])", [1] * 4], TypeError, "only goes with a matrix"),
    ],
)
def test_a_wrong_objective_is_refused(arguments, error, cause):
    with pytest.raises(error, match=cause):
        Group("cyclic:4").vectors(max_part=1).minimize(*arguments)


def test_an_empty_set_files_maximal_vectors_and_the_chain(tmp_path):
    ring = Group("cyclic:6")
    nothing = ring.vectors(sum=4, max_part=1, every="x1*x2 = 0").maximize("sum(x[:])")
    assert (nothing.value, nothing.proved, nothing.vectors) == (None, True, [])
    apart = ring.vectors(max_part=1, every="x1*x2 = 0", maximal=True)
    assert list(apart) == [(1, 0, 0, 1, 0, 0), (1, 0, 1, 0, 1, 0)]
    assert apart.minimize("sum(x[:])", path=tmp_path / "best.txt", resume=True).value == 2
    assert [path.read_text() for path in tmp_path.iterdir()] == ["1 0 0 1 0 0\t2\n"]
    cubic = Group("graphs:40").vectors(max_part=1, degrees=3, form="any")
    for seed in range(6):
        drawn = cubic.sample(3, seed, approximate=True)
        assert len(set(drawn)) > 1 and all(each in cubic for each in drawn)
    assert ring.vectors(max_part=1, sum=6).sample(seed=1, approximate=True) == [(1,) * 6]


def test_a_time_limit_holds_where_the_greatest_vector_is_slow_or_there_is_no_vector():
    graphs = Group("graphs:40").vectors(girth=5)
    with pytest.warns(UserWarning, match="too slow"):
        assert not graphs.maximize("sum(x[:])", time=0.3).proved
    with pytest.raises(ValueError, match="no vector"):
        Group("trivial:2").vectors(where="x1^2 = 2*x2^2 + 3").minimize("x1 + x2", time=0.2)


def test_constraints_do_not_hide_that_an_objective_is_preserved():
    middle = Group("cyclic:3").vectors(values="(0,2)", every="x1 <= 1")
    assert middle.maximize("orbit_sum((x1 - 1)^2)").vectors == [(1, 1, 1)]
