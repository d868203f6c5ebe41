"""Fundamental invariants without the secondaries, and their values."""

import json
import subprocess
import sys
from pathlib import Path

import numpy as np
import orbitgen
import pytest
import sympy


@pytest.mark.parametrize(
    ("atoms", "count"), [("2,1", 3), ("2,2", 7), ("3,1", 9), ("4", 9), ("3,2", 26), ("4,1", 31)]
)
def test_molecules_have_their_published_numbers_of_generators(atoms, count):
    found = orbitgen.invariants(f"molecule:{atoms}", generators=True)
    assert (len(found.fundamental), found.complete) == (count, True)


def test_a_greatest_degree_cuts_the_list_as_in_the_command():
    found = orbitgen.invariants("molecule:3,2", generators=True, max_degree=3)
    command = "invariants molecule:3,2 --generators --max-degree 3 --json".split()
    printed = json.loads(subprocess.check_output([sys.executable, "-m", "orbitgen", *command]))
    assert [each.monomial for each in found.fundamental] == [
        each["monomial"] for each in printed["fundamental"]
    ]
    assert found.complete is printed["complete"] is False
    assert max(sum(each.monomial) for each in found.fundamental) == 3


def test_values_and_gradients_are_sympys():
    found = orbitgen.invariants("molecule:3,1", generators=True)
    points = np.random.default_rng(1).uniform(-2, 2, (2, 3, 6))
    points[0, 0, :2] = 0
    variables, polynomials = sympy.symbols("x1:7"), sympy.Matrix(found.to_sympy())
    values = sympy.lambdify(variables, polynomials)
    slopes = sympy.lambdify(variables, polynomials.jacobian(variables))
    rows = points.reshape(-1, 6)
    assert np.allclose(found.evaluate(points).reshape(6, 9, 1), [values(*row) for row in rows])
    assert np.allclose(found.gradients(points).reshape(6, 9, 6), [slopes(*row) for row in rows])
    with pytest.raises(ValueError, match="6 coordinates"):
        found.evaluate([1, 2, 3])


def test_the_table_of_least_degrees_is_current():
    lines = (
        (Path(__file__).resolve().parents[3] / "docs/least-degrees.csv").read_text().splitlines()
    )
    assert len(lines) == 1 + 4953
    for line in lines[1:1000:7]:
        name, order, least = line.split(",")
        found = orbitgen.primitive_invariant(name)
        assert (found.order, found.polynomial_degree) == (int(order), int(least))
