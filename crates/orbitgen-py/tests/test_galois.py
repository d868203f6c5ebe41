"""Galois groups, compact invariants, and what their users need of groups."""

import math
import pickle
from fractions import Fraction

import numpy as np
import orbitgen
import pytest
import sympy
from orbitgen import Group, galois_group, primitive_invariant

x, y = sympy.symbols("x y")


def test_text_sympy_and_lists_give_one_group():
    found = galois_group("x^6/2 - 3")
    assert (found.name, found.order, found.proved, found.degree) == ("6T3", 12, True, 6)
    assert found.group.identify() == found["name"] == found.steps[-1].name
    assert pickle.loads(pickle.dumps(found)) == found
    for same in (x**6 / 2 - 3, sympy.Poly(y**6 - 6), sympy.ring("t", sympy.QQ)[1] ** 6 - 6):
        assert galois_group(same).group == found.group
    rising = [Fraction(-3), 0, 0, 0, 0, 0, Fraction(1, 2)]
    assert galois_group(rising, coefficients="ascending") == found
    assert galois_group(np.array([1, 0, 0, 0, 0, 0, -6]), coefficients="descending") == found


def test_sympy_agrees_up_to_degree_six():
    draw = np.random.default_rng(1)
    orders = set()
    for _ in range(60):
        outer, inner = [(2, 2), (3, 2), (2, 3), (5, 1), (3, 1)][draw.integers(5)]
        polynomial = sympy.Poly([1, *draw.integers(-3, 4, outer).tolist()], x)
        polynomial = polynomial.compose(sympy.Poly(x**inner))
        if polynomial.is_irreducible:
            orders.add(order := sympy.galois_group(polynomial)[0].order())
            assert galois_group(polynomial).order == order, polynomial
    assert len(orders) > 5


@pytest.mark.parametrize(
    ("polynomial", "error", "cause"),
    [
        ("7", ValueError, "constant"),
        (x**2 + y, ValueError, "two variables"),
        (x**2 - sympy.sqrt(2), ValueError, "rational"),
        (x**2 - sympy.pi, ValueError, "rational"),
        (x**2 - 0.1, ValueError, "rational"),
        (sympy.Poly(x**2 + 1, modulus=5), ValueError, "rational"),
        (sympy.Poly(x**2 - 2, extension=sympy.sqrt(2)), ValueError, "rational"),
        (x**40 - 2, ValueError, "limit"),
        ([1, 0, 1], ValueError, "coefficients="),
        ([1, 0.5], ValueError, "rational"),
        (None, TypeError, "polynomial"),
    ],
)
def test_bad_polynomials(polynomial, error, cause):
    with pytest.raises(error, match=cause):
        galois_group(polynomial)


def test_repeated_factors_give_a_warning():
    with pytest.warns(UserWarning, match="repeated factors"):
        assert galois_group("(x - 1)^2*(x + 1)").name == "intransitive"


@pytest.mark.parametrize("compact", [False, True])
def test_evaluate_is_the_polynomial(compact):
    invariant = primitive_invariant("6T6", compact=compact)
    polynomial, variables = invariant.to_sympy(), sympy.symbols("x1:7")
    assert orbitgen.stabilizer(sympy.expand(polynomial)) == Group("6T6")
    points = np.random.default_rng(2).integers(-(10**9), 10**9, (3, 6))
    exact = [polynomial.subs(dict(zip(variables, row.tolist(), strict=True))) for row in points]
    assert invariant.evaluate(points).tolist() == exact
    assert invariant.evaluate(list(points[0])) == exact[0]
    assert np.allclose(invariant.evaluate(points.astype(float)), np.array(exact, float))
    half = invariant.evaluate([Fraction(1, 2)] * 5 + [2])
    assert pickle.loads(pickle.dumps(invariant)).evaluate([Fraction(1, 2)] * 5 + [2]) == half
    with pytest.raises(ValueError, match="6 coordinates"):
        invariant.evaluate([1, 2])
    with pytest.raises(TypeError):
        invariant.evaluate([object()] * 6)


@pytest.mark.parametrize("compact", [False, True])
def test_millions_of_terms_are_not_expanded(compact):
    group, point = Group("14T59"), [3**power for power in range(14)]
    invariant = primitive_invariant(group, "14T61", compact=compact)
    cosets = group.cosets_in("14T61")
    values = [
        invariant.evaluate([point[i - 1] for i in each]) for each in cosets + group.generators
    ]
    assert values[0] != values[1] and set(values[2:]) == {values[0]}


def test_a_conjugate_is_offered_and_taken():
    group = Group("(1,3,2,4)")
    assert group.conjugate_into("dihedral:4") == (Group("cyclic:4"), [1, 3, 2, 4])
    assert group.conjugate_into("alternating:4") is None
    with pytest.raises(ValueError, match=r"\(1,2,3,4\).*conjugate=True"):
        primitive_invariant(group, "dihedral:4")
    with pytest.warns(UserWarning, match="renumbered"):
        found = primitive_invariant(group, "dihedral:4", conjugate=True)
    assert found.orbit_sums == primitive_invariant("cyclic:4", "dihedral:4").orbit_sums


def test_coefficients_beyond_pythons_limit_on_digits():
    large = 10**5000
    assert orbitgen.galois_group(x**2 / 3 - sympy.Rational(large, 3)).order == 1
    assert orbitgen.galois_group([1, 0, -large - 1], coefficients="descending").order == 2
    with pytest.raises(ValueError, match="rational"):
        orbitgen.galois_group(sympy.Poly(x**2 + 1, x, gaussian=True))


def test_coefficients_that_make_hundreds_of_primes_split():
    product = math.prod(sympy.primerange(2**27, 2**27 + 9000))
    polynomial = math.prod(x - root for root in range(1, 14)) + product
    assert orbitgen.galois_group(polynomial).order == math.factorial(13)
