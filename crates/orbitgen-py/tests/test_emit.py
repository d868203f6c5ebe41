"""Invariants as code: the emitted C, Fortran and NumPy, and the positions of atoms."""

import ctypes
import pickle
import subprocess
import sys

import numpy as np
import orbitgen
import pytest
import sympy

GROUPS = ["trivial:1", "molecule:2,1", "molecule:3,2", "cyclic:6"]


def emitted(group, language):
    words = ["invariants", group, "--generators", "--emit", language]
    return subprocess.check_output([sys.executable, "-m", "orbitgen", *words], text=True)


def by_sympy(found, point):
    variables = sympy.symbols(f"x1:{found.degree + 1}")
    polynomials = sympy.Matrix(found.to_sympy())
    values = sympy.lambdify(variables, polynomials)(*point)
    return np.ravel(values), np.array(
        sympy.lambdify(variables, polynomials.jacobian(variables))(*point)
    )


@pytest.mark.parametrize("group", GROUPS)
@pytest.mark.parametrize(
    ("language", "file", "compiler", "suffix", "order"),
    [
        ("c", "code.c", ["cc", "-std=c99"], "", "C"),
        ("fortran", "code.f90", ["gfortran", "-std=f95"], "_", "F"),
    ],
)
def test_compiled_code_gives_sympys_values_and_gradients(
    tmp_path, group, language, file, compiler, suffix, order
):
    found = orbitgen.invariants(group, generators=True)
    (tmp_path / file).write_text(text := emitted(group, language))
    assert text == found.emit(language)
    flags = ["-pedantic-errors", "-shared", "-fPIC", "-o", "code.so", file]
    subprocess.run([*compiler, *flags], cwd=tmp_path, check=True)
    library = ctypes.CDLL(str(tmp_path / "code.so"))
    point = np.random.default_rng(2).uniform(-2, 2, found.degree)
    values = np.full(len(found.fundamental), np.nan)
    jacobian = np.full((len(values), found.degree), np.nan, order=order)
    for name, result in ("invariants", values), ("gradients", jacobian):
        getattr(library, name + suffix)(
            ctypes.c_void_p(point.ctypes.data), ctypes.c_void_p(result.ctypes.data)
        )
    expected = by_sympy(found, point)
    assert np.allclose(values, expected[0]) and np.allclose(jacobian, expected[1])


@pytest.mark.parametrize("group", GROUPS)
def test_emitted_numpy_takes_a_point_or_a_batch(group):
    found, module = orbitgen.invariants(group, generators=True), {}
    exec(emitted(group, "numpy"), module)
    points = np.random.default_rng(3).integers(-3, 4, (2, 5, found.degree))
    values, jacobian = by_sympy(found, points[1, 2].tolist())
    assert np.allclose(module["invariants"](points[1, 2]), values)
    assert np.allclose(module["gradients"](points)[1, 2], jacobian)
    assert np.allclose(module["invariants"](points), found.evaluate(points))
    with pytest.raises(ValueError, match=f"has {found.degree} entries"):
        module["invariants"](np.ones(found.degree + 1))


def test_positions_give_the_distances_and_the_forces():
    found = orbitgen.invariants("molecule:2,2", generators=True)
    atoms = np.random.default_rng(4).uniform(-1, 1, (7, 4, 3))
    pairs = [(first, second) for second in range(4) for first in range(second)]
    distances = np.stack([np.linalg.norm(atoms[:, a] - atoms[:, b], axis=1) for a, b in pairs], 1)
    values = found.evaluate(positions=atoms)
    assert np.allclose(values, found.evaluate(distances))
    assert np.allclose(values, found.evaluate(positions=atoms[:, [1, 0, 3, 2]]))
    slopes = found.gradients(positions=atoms)
    for atom, axis in np.ndindex(4, 3):
        step = np.zeros((4, 3))
        step[atom, axis] = 1e-6
        change = found.evaluate(positions=atoms + step) - found.evaluate(positions=atoms - step)
        assert np.allclose(slopes[:, :, atom, axis], change / 2e-6, atol=1e-5)
    assert np.allclose(pickle.loads(pickle.dumps(found)).gradients(positions=atoms[0]), slopes[0])


def test_bad_positions_and_languages_are_refused():
    found = orbitgen.invariants("molecule:2,1", generators=True)
    for call, cause in [
        (lambda: found.evaluate(positions=np.ones((4, 3))), "3 atoms"),
        (lambda: found.gradients(positions=np.ones((3, 3))), "one place"),
        (lambda: found.emit("cobol"), "fortran"),
        (lambda: orbitgen.invariants("cyclic:3", generators=True).evaluate(positions=0), "pairs"),
    ]:
        with pytest.raises(ValueError, match=cause):
            call()
