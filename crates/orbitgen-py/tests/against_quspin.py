"""QuSpin has the same energies in every momentum sector. `./test peers` runs this."""

import itertools
from fractions import Fraction

import numpy as np
import pytest
from orbitgen import Group
from quspin.basis import spin_basis_general, spinless_fermion_basis_general
from quspin.operators import hamiltonian

UNCHECKED = {"check_symm": False, "check_herm": False, "check_pcon": False}
# A complex hopping tells a momentum from its opposite, so a phase cannot be conjugated unnoticed.
HOPPING = 0.5 + 0.3j


def ours(shifts, turns, particles, fermions):
    basis = Group(np.array(shifts), base=0).vectors(
        max_part=1, sum=particles, character=turns, fermions=fermions
    )
    index = basis.index()
    states, norms = index[:].astype(int), np.sqrt(index.orbit_sizes)
    matrix = np.zeros((len(index),) * 2, complex)
    for one, other in itertools.chain.from_iterable(map(enumerate, shifts)):
        matrix += np.diag(states[:, one] * states[:, other])
        for to, source, amplitude in [(one, other, HOPPING), (other, one, np.conj(HOPPING))]:
            moved = states.copy()
            moved[:, [to, source]] = 1, 0
            ranks, phases = index.locate(moved)
            passed = states[:, min(one, other) + 1 : max(one, other)].sum(1)
            entries = amplitude * phases * norms / norms[ranks] * (-1.0) ** (fermions * passed)
            kept = (states[:, to] < states[:, source]) & (ranks >= 0)
            np.add.at(matrix, (ranks[kept], kept.nonzero()[0]), entries[kept])
    assert np.allclose(matrix, matrix.conj().T)
    return np.linalg.eigvalsh(matrix)


def theirs(shifts, momenta, particles, fermions):
    blocks = {f"k{axis}": pair for axis, pair in enumerate(zip(shifts, momenta, strict=True))}
    bonds = [(one, int(other)) for shift in shifts for one, other in enumerate(shift)]
    static = [
        ["+-", [[HOPPING, one, other] for one, other in bonds]],
        ["+-", [[np.conj(HOPPING), other, one] for one, other in bonds]],
    ]
    if fermions:
        basis = spinless_fermion_basis_general(len(shifts[0]), Nf=particles, **blocks)
        static.append(["nn", [[1, *bond] for bond in bonds]])
    else:
        basis = spin_basis_general(len(shifts[0]), Nup=particles, pauli=0, **blocks)
        static.append(["+-+-", [[1, one, one, other, other] for one, other in bonds]])
    return hamiltonian(static, [], basis=basis, dtype=np.complex128, **UNCHECKED).eigvalsh()


@pytest.mark.parametrize("fermions", [False, True])
@pytest.mark.parametrize(("sizes", "particles"), [((12,), 6), ((4, 4), 4), ((4, 4), 5)])
def test_each_sector_has_quspins_energies(sizes, particles, fermions):
    cells = np.arange(np.prod(sizes)).reshape(sizes)
    shifts = [np.roll(cells, -1, axis).ravel() for axis in range(len(sizes))]
    for momenta in itertools.product(*map(range, sizes)):
        turns = [Fraction(-own, size) for own, size in zip(momenta, sizes, strict=True)]
        energies = ours(shifts, turns, particles, fermions)
        assert energies == pytest.approx(theirs(shifts, momenta, particles, fermions), abs=1e-9)
