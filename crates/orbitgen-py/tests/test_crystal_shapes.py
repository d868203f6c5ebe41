"""Slabs, wires and clusters; the way back from a structure; and the stand-in for enumlib."""

import csv
import itertools
import math
from pathlib import Path

import numpy as np
import pytest
from ase import Atoms, build, io
from ase.cluster import Icosahedron, Octahedron
from orbitgen.crystal import EnumlibAdaptor, _files, _parent, _space_group, orderings
from pymatgen.analysis.structure_matcher import StructureMatcher
from pymatgen.command_line.enumlib_caller import EnumError
from pymatgen.core import Lattice, Molecule, Structure
from pymatgen.symmetry.analyzer import PointGroupAnalyzer
from pymatgen.transformations import advanced_transformations
from pymatgen.util.testing import MatSciTest
from scipy.spatial.transform import Rotation
from test_crystal import FCC, HCP, run  # noqa: F401

pytestmark = pytest.mark.filterwarnings("ignore:.*(CIF|spglib|OLD_ERROR|charged).*")


def pentagonal_wire():
    """Rings of five, each turned by 36° against the last."""
    angles = np.radians(36 * np.arange(10))
    positions = np.stack([2 * np.cos(angles), 2 * np.sin(angles), np.arange(10) % 2 * 2.0], 1)
    return Atoms("Au10", positions, cell=[0, 0, 4], pbc=[False, False, True])


def distances(atoms):
    """The same for congruent structures, and for three atoms on the wire for no others."""
    pairs = itertools.product(atoms.symbols, repeat=2)
    table = atoms.get_all_distances(mic=True).round(3).ravel()
    rows = np.reshape(
        [f"{a}{b}{gap}" for (a, b), gap in zip(pairs, table, strict=True)], (len(atoms), -1)
    )
    return tuple(sorted(tuple(sorted(row)) for row in rows.tolist()))


def test_a_cluster_has_its_point_group_however_it_is_given(tmp_path):
    cluster = Icosahedron("Au", 2)
    boxed = cluster.copy()
    boxed.center(6)
    cluster.write(tmp_path / "plain", format="xyz")
    boxed.write(tmp_path / "boxed.extxyz")
    wrapped = boxed.copy()
    wrapped.translate([8, 1, -7])
    wrapped.wrap(pbc=True)
    wrapped.write(tmp_path / "POSCAR")
    molecule = Molecule(cluster.get_chemical_symbols(), cluster.positions)
    sources = [cluster, boxed, molecule, tmp_path / "plain", tmp_path / "boxed.extxyz"]
    for source, periodic in [*((each, None) for each in sources), (tmp_path / "POSCAR", "none")]:
        keywords = {"replace": "Au=Au:7,Ag:6", "periodic": periodic}
        found = orderings(source, **keywords)
        assert (found.count(), found.symmetry) == (30, "a cluster with point group Ih")
        assert orderings(source, rotations=True, **keywords).count() == 38
    assert "--periodic none" in orderings(tmp_path / "POSCAR").symmetry
    structures = [each.structure for each in orderings(cluster, replace="Au=Au:7,Ag:6")]
    turns = [
        each.rotation_matrix for each in PointGroupAnalyzer(molecule).get_symmetry_operations()
    ]
    orbits = [
        {
            frozenset(map(tuple, (each.positions[each.symbols == "Ag"] @ turn).round(2)))
            for turn in turns
        }
        for each in structures
    ]
    assert len(set().union(*orbits)) == sum(map(len, orbits)) == math.comb(13, 6)
    assert np.allclose(
        sorted(structures[0].positions.round(6).tolist()),
        sorted(cluster.positions.round(6).tolist()),
    )
    assert isinstance(orderings(molecule).sample()[0].structure, Molecule)


@pytest.mark.parametrize(
    ("name", "symbol"),
    [
        *[("C6H6", "D6h"), ("CH4", "Td"), ("NH3", "C3v"), ("H2O", "C2v"), ("C2H6", "D3d")],
        *[("CO2", "D∞h"), ("HCN", "C∞v"), ("H2O2", "C2"), ("C60", "Ih"), ("CH3OH", "Cs")],
        *[("butadiene", "C2h"), ("C3H4_D2d", "D2d")],
    ],
)
def test_molecules_have_their_point_groups(name, symbol):
    assert orderings(build.molecule(name), symprec=0.05).space_group == symbol


def test_flat_molecules_have_no_mirror_isomers_and_clusters_coulombs_energy():
    for rotations in False, True:
        found = orderings(build.molecule("C6H6"), replace="H=H,Cl", rotations=rotations)
        assert found.count() == 13
    pair = Molecule(["Na", "Cl"], [[0, 0, 0], [0, 0, 2]])
    (only,) = orderings(pair, charges={"Na": 1, "Cl": -1}).lowest(1)
    assert only.energy == pytest.approx(-14.3996 / 2, abs=1e-3)


def test_a_wire_has_its_screws_and_five_fold_axis():
    found = orderings(pentagonal_wire(), (1, 1, 2), replace="Au=Au:17,Ag:3")
    assert found.symmetry == "a wire with point group D10h"
    cell, classes = pentagonal_wire() * (1, 1, 2), set()
    for silver in itertools.combinations(range(20), 3):
        if silver[0] == 0:
            atoms = cell.copy()
            atoms.symbols[list(silver)] = "Ag"
            classes.add(distances(atoms))
    assert sorted(distances(each.structure) for each in found) == sorted(classes)
    assert {
        len(each.structure) for each in orderings(cell, cells="1..2", replace="Au=Au,Ag:1")
    } == {10, 20}


@pytest.mark.parametrize("repeats", [(1, 1, 1), (2, 3, 1)])
def test_slabs_get_supercells_in_their_plane_whatever_the_box(repeats):
    slab = build.fcc111("Pt", (1, 1, 3), vacuum=8)
    build.add_adsorbate(slab, "O", 1.2, "fcc")
    slab *= repeats
    found = orderings(slab, cells="1..6", replace="O=O,Vac")
    assert (found.count(), found.symmetry) == (53, "a slab with space group P3m1 (156)")
    assert all(np.allclose(each.lattice[2], slab.cell[2]) for each in found.supercells)
    small = [each.supercell.pymatgen(each.vector) for each in found if each.supercell.size <= 4]
    for each in small:
        each.lattice = Lattice(each.lattice.matrix)
    assert len(StructureMatcher(0.01, 0.01, 0.1).group_structures(small)) == len(small) == 15
    slab.cell[2] += [0.7, 0.4, 0]
    assert orderings(slab, cells="1..6", replace="O=O,Vac").count() == 53
    turned = Structure(
        slab.cell[[2, 0, 1]],
        slab.symbols,
        slab.positions + [0, 0, 9],
        to_unit_cell=True,
        coords_are_cartesian=True,
    )
    assert orderings(turned, cells="1..6", replace="O=O,Vac", periodic="yz").count() == 53


def test_no_pair_reaches_across_a_thin_vacuum():
    slab = build.fcc100("Cu", (1, 1, 3), vacuum=1)
    keywords = {"replace": "Cu=Cu,Au", "avoid": "Au-Au:2.6"}
    wide = build.fcc100("Cu", (1, 1, 3), vacuum=9)
    assert (
        orderings(slab, (2, 2, 1), **keywords).count() == orderings(wide, "2x2", **keywords).count()
    )


@pytest.mark.parametrize("is_primitive", [True, False])
def test_the_direct_search_finds_spglibs_cell_and_operations(monkeypatch, is_primitive):
    chance, direct = np.random.default_rng(1), 0
    for number in range(1, 231, 3):
        lattice = Lattice.cubic(6) if number > 194 else Lattice.tetragonal(6, 7)
        lattice = Lattice.hexagonal(6, 7) if 143 <= number <= 194 else lattice
        places = [[0, 0, 0], [0.25, 0.25, 0.25], [0.5, 0, 0.17]][number % 2 :][:2]
        crystal = Structure.from_spacegroup(number, lattice, ["Cu", "O"], places)
        crystal.merge_sites(0.01, "delete")
        if is_primitive:
            crystal = crystal.get_primitive_structure()
        else:
            crystal.make_supercell([[1, 1, 0], [0, 1, 0], [0, 0, 2]])
            crystal = Structure.from_sites([crystal[at] for at in chance.permutation(len(crystal))])
        sites = _files.read(crystal)
        sites.coordinates += chance.normal(
            0, chance.choice([0, 1e-5, 1e-3]), (len(sites.labels), 3)
        )
        quick = _parent.Parent(sites, 0.01)
        direct += "_dataset" not in vars(quick)
        with monkeypatch.context() as patch:
            patch.setattr(_space_group, "_MOST_SITES_SEARCHED", 0)
            plain = _parent.Parent(sites, 0.01)
        assert np.allclose(quick.lattice, plain.lattice) and quick.positions == plain.positions
        assert quick.copies.tolist() == plain.copies.tolist()
        own, others = (
            {
                b"".join(part.tobytes() for part in one[:2])
                for one in zip(*each.operations, strict=True)
            }
            for each in (quick, plain)
        )
        assert own == others and quick.name == plain.name
    assert direct > 30


def disturbed(atoms, chance):
    """Reordered, rattled, strained, turned, shifted, and on other axes."""
    atoms = atoms[chance.permutation(len(atoms))]
    atoms.positions += chance.uniform(-0.08, 0.08, (len(atoms), 3))
    motion = Rotation.from_rotvec(chance.normal(size=3)).as_matrix() * 1.02
    atoms.positions, atoms.cell = (
        atoms.positions @ motion + chance.normal(size=3),
        atoms.cell @ motion,
    )
    if atoms.pbc[:2].all():
        atoms.cell[1] += atoms.cell[0]
    atoms.wrap()
    return atoms


@pytest.mark.parametrize(
    ("parent", "keywords"),
    [
        (HCP.to_ase_atoms(), {"supercell": (2, 2, 1), "replace": "Mg=Mg:4,Zn:2"}),
        (build.bulk("Fe"), {"supercell": (2, 2, 2), "spins": "Fe"}),
        (build.bulk("NaCl", "rocksalt", 5.6), {"cells": "1..4", "replace": "Na=Na,K"}),
        (
            build.fcc111("Cu", (1, 1, 2), vacuum=8),
            {"supercell": (3, 2, 1), "replace": "Cu=Cu,Au:3"},
        ),
        (pentagonal_wire(), {"replace": "Au=Au:6,Ag:3"}),
        (Icosahedron("Au", 2), {"replace": "Au=Au:7,Ag:4", "rotations": True}),
    ],
)
def test_a_structure_leads_back_to_its_ordering(parent, keywords):
    found, chance = orderings(parent, **keywords), np.random.default_rng(7)
    for each in found.sample(12, seed=1):
        assert found.ordering(disturbed(each.structure, chance)) == each
        image = each.supercell.group.orbit(each.vector)[-1]
        structure = each.supercell.structure(image)[chance.permutation(len(each.structure))]
        assert each.supercell.vector(structure) == each.vector
        assert each.supercell.vector(structure, canonical=False) == image


@pytest.mark.parametrize(
    ("parent", "replace"),
    [
        (Icosahedron("Au", 2), "Au=Au:7,Ag:6"),
        (Icosahedron("Au", 3), "Au=Au:50,Ag:2"),
        (Octahedron("Au", 7, 2), "Au=Au,Ag:3"),
        (build.nanotube(4, 4, length=2, vacuum=6), "C=C,N:2"),
    ],
)
def test_a_turned_cluster_or_wire_leads_back_from_well_off_its_sites(parent, replace):
    found, chance = orderings(parent, replace=replace), np.random.default_rng(1)
    for each in found.sample(5, seed=1):
        atoms = each.structure.copy()
        moves = chance.normal(size=(len(atoms), 3))
        atoms.positions += 0.4 * moves / np.linalg.norm(moves, axis=1, keepdims=True)
        atoms.rotate(chance.uniform(0, 360), chance.normal(size=3), rotate_cell=True)
        assert found.vector(atoms[chance.permutation(len(atoms))]) == each.vector


def test_a_written_poscar_leads_back_with_its_charges(run, tmp_path):  # noqa: F811
    FCC.to(tmp_path / "POSCAR")
    assert run("POSCAR --cells 3 --replace Cu=Fe2+,Fe3+ -o out --format poscar").returncode == 0
    found = orderings(tmp_path / "POSCAR", cells=3, replace="Cu=Fe2+,Fe3+")
    assert [found.ordering(tmp_path / f"out/POSCAR-{each}") for each in range(1, 7)] == list(found)


def test_an_ion_keeps_its_charge_and_a_moment_is_shared_among_its_positions():
    gold = Icosahedron("Au", 2)
    cation = Molecule(gold.get_chemical_symbols(), gold.positions, charge=1)
    assert {each.structure.charge for each in orderings(cation, replace="Au=Au,Pd:1")} == {1}
    alloy = orderings(FCC, 2, replace="Cu=Fe:4,Ni:4", spins="Fe,Ni", moment=0).sqs(3)[0].structure
    assert sum(site.magmom for site in alloy if site.specie.symbol == "Fe") == 0
    with pytest.raises(ValueError, match="one composition"):
        orderings(FCC, 2, replace="Cu=Fe,Ni", spins="Fe", moment=0).sqs(3)


def test_a_structure_that_is_no_ordering_is_refused():
    found = orderings(FCC, 2, replace="Cu=Cu:6,Au:2")
    good = found.sample()[0].structure
    for structure, cause in [
        (good * (2, 1, 1), "do not fit"),
        (good.copy().replace(0, "Ag"), "do not fit"),
        (good.copy().translate_sites([0], [1.2, 0, 0], frac_coords=False), "do not fit"),
        (good.copy().replace(0, "Cu"), "numbers of atoms"),
        (good.copy().replace(0, {"Cu": 0.5}), "not ordered"),
    ]:
        with pytest.raises(ValueError, match=cause):
            found.vector(structure)


@pytest.mark.parametrize("format", ["cif", "poscar", "xyz"])
def test_written_files_lead_back_and_carry_the_spins(run, tmp_path, format):  # noqa: F811
    assert run(f"in.cif --supercell 2x2x1 --spins Fe=4 -o out --format {format}").returncode == 0
    found = orderings(tmp_path / "in.cif", (2, 2, 1), spins="Fe=4")
    rows = list(csv.DictReader((tmp_path / "out/orderings.csv").open()))
    for row, each in zip(rows, found, strict=True):
        path, moments = tmp_path / "out" / row["file"], each.structure.site_properties["magmom"]
        assert sorted(map(abs, moments)) == [0] * 18 + [4] * 2
        if format == "poscar":
            written = Path(str(path).replace("POSCAR", "MAGMOM")).read_text().split()[2:]
            assert list(map(float, written)) == moments
            with pytest.raises(ValueError, match="needs its moment"):
                found.vector(Structure.from_file(path))
        assert found.vector(path) == each.vector
    assert len(rows) == 4


def test_the_command_writes_a_cluster_where_it_was(run, tmp_path):  # noqa: F811
    (tmp_path / "water.xyz").write_text("3\nH2O\nO 0 0 0.12\nH 0 0.76 -0.48\nH 0 -0.76 -0.48\n")
    done = run("water.xyz --replace H=H,F:1 -o out")
    assert "a cluster with point group C2v" in done.stderr
    atoms = io.read(tmp_path / "out/1.xyz")
    assert not atoms.pbc.any() and atoms.cell.rank == 0
    assert np.allclose(atoms.positions, [[0, 0, 0.12], [0, 0.76, -0.48], [0, -0.76, -0.48]])


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("2\n\nH 0 0 0\n", "counts 2 atoms"),
        ("1\n\nH 0 0 0\n1\n\nH 0 0 1\n", "several structures"),
        ("1\n\nH 0 0 0 7\n", "5 columns"),
        ("1\n\nXx 0 0 0\n", "'Xx'"),
        ("1\n\nH 0 0 nan\n", "finite"),
        ('1\npbc="T T T"\nH 0 0 0\n', "no cell"),
        ('1\nLattice="1 0 0"\nH 0 0 0\n', "9 values"),
        ("2\n\nH 0 0 0\nH 0 0 0\n", "too close"),
    ],
)
def test_a_bad_xyz_file_is_refused(tmp_path, text, cause):
    (tmp_path / "in.xyz").write_text(text)
    with pytest.raises(ValueError, match=cause):
        orderings(tmp_path / "in.xyz")


def enumerated(structure, *sizes, **keywords):
    adaptor = EnumlibAdaptor(structure, *sizes, **keywords)
    adaptor.run()
    return adaptor.structures


def test_the_adaptor_has_the_counts_that_pymatgen_expects_of_enumlib():
    olivine = MatSciTest.get_structure("LiFePO4")
    half = olivine.copy().replace_species({"Li": {"Li": 0.5}})
    assert len(enumerated(half, 1, 2)) == 86
    assert len(enumerated(half, 1, 2, refine_structure=True)) == 52
    quarter = olivine.copy().replace_species({"Li": {"Li": 0.25}})
    assert len(enumerated(quarter, 1, 1, refine_structure=True)) == 1
    assert len(enumerated(quarter.remove_sites([4, 7]), 1, 1)) == 4
    cubic = Structure(Lattice.cubic(3), [{"Si": 0.5}], [[0, 0, 0]])
    assert len(enumerated(cubic, 1, 2)) == 3
    assert len(enumerated(cubic.copy().append({"Si": 0.5}, [0.5, 0.5, 0.5]), 1, 3)) == 10
    with pytest.raises(EnumError):
        enumerated(cubic, 1, 1)
    with pytest.raises(TimeoutError):
        enumerated(cubic, 24, 24, timeout=0.002)


def test_pymatgens_transformation_runs_on_the_adaptor(monkeypatch):
    monkeypatch.setattr(advanced_transformations, "EnumlibAdaptor", EnumlibAdaptor)
    sites = [{"Li+": 0.333, "Na+": 0.667}, "Cl-"], [[0, 0, 0], [0.5, 0.5, 0.5]]
    salt = Structure(FCC.lattice.matrix * 1.5, *sites, site_properties={"tag": [1, 2]})
    transformation = advanced_transformations.EnumerateStructureTransformation(max_cell_size=6)
    ranked = transformation.apply_transformation(salt, return_ranked_list=100)
    structures = [each["structure"] for each in ranked]
    assert len(structures) == orderings(FCC, cells="1..6", replace="Cu=Cu,Au:33.3%").count() == 23
    assert len(StructureMatcher(0.01, 0.01, 0.1).group_structures(structures)) == 23
    assert {each.composition.reduced_formula for each in structures} == {"Na2LiCl3"}
    assert {(site.specie.symbol, site.tag) for site in structures[0]} == {
        ("Li", 1),
        ("Na", 1),
        ("Cl", 2),
    }
    plain = enumerated(salt, 3, 3, check_ordered_symmetry=False)
    assert [len(each) for each in plain] == [6] * 3


def test_pymatgen_orders_spins_by_dummies_on_the_atoms(monkeypatch):
    monkeypatch.setattr(advanced_transformations, "EnumlibAdaptor", EnumlibAdaptor)
    oxide = Structure(FCC.lattice.matrix * 1.16, ["Ni", "O"], [[0, 0, 0], [0.5, 0.5, 0.5]])
    transformation = advanced_transformations.MagOrderingTransformation({"Ni": 2})
    found = [each["structure"] for each in transformation.apply_transformation(oxide, 10)]
    # The spins alternate along [111] and along [001].
    assert sorted(each.get_space_group_info()[1] for each in found) == [123, 166]
    for each in found:
        assert sorted(site.specie.spin for site in each if site.specie.symbol == "Ni") == [-2, 2]
