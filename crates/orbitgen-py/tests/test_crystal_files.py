"""A crystal is read as its file means it, and what it carries reaches the results."""

import itertools
import re
import warnings

import gemmi
import numpy as np
import pytest
import spglib
from ase import Atoms, io
from ase.build import fcc111
from ase.constraints import FixAtoms, FixBondLength
from orbitgen.crystal import _files, _output, orderings
from pymatgen.core import Lattice, Species, Structure

pytestmark = pytest.mark.filterwarnings(
    "error::UserWarning", "ignore::DeprecationWarning", "ignore:.*crystal system.*"
)

COLUMNS = "label type_symbol fract_x fract_y fract_z occupancy"
SPINEL = """Mg1 Mg .125 .125 .125 1
Al1 Al .5 .5 .5 .75
Ga1 Ga .5 .5 .5 .25
O1 O .263 .263 .263 1"""
SPINEL_FORMULA = "_chemical_formula_sum 'Al1.5 Ga0.5 Mg O4'"
ALLOY = "Cu1 Cu 0 0 0 .5\nAu1 Au 0 0 0 .5"


def symbol(text):
    return f"_symmetry_space_group_name_H-M '{text}'\n"


def block(head, atoms, cell=(4, 4, 4, 90, 90, 90), columns=COLUMNS, name="test"):
    tags = ["length_a", "length_b", "length_c", "angle_alpha", "angle_beta", "angle_gamma"]
    numbers = "".join(f"_cell_{tag} {value}\n" for tag, value in zip(tags, cell, strict=True))
    loop = "".join(f"_atom_site_{each}\n" for each in columns.split())
    return f"data_{name}\n{numbers}{head}\nloop_\n{loop}{atoms}\n"


@pytest.fixture
def saved(tmp_path):
    def save(text, name="in.cif"):
        (tmp_path / name).write_text(text)
        return tmp_path / name

    return save


def formulas(found):
    return {each.structure.composition.alphabetical_formula for each in found}


def test_only_a_rounded_third_is_snapped(saved):
    atoms = "Al1 Al 0.1655 0.3345 0 1\nCu1 Cu 0 0 0.25 0.5\nNi1 Ni 0 0 0.25 0.5"
    found = orderings(saved(block(symbol("I 4/m c m"), atoms, (10, 10, 5, 90, 90, 90))), "1x1x2")
    assert (found.space_group_number, found.count()) == (140, 10)
    for x, y in ("0.33", "0.67"), ("0.333", "0.666"), ("0.3333(1)", "-0.3333"):
        text = block(symbol("P 63/m m c"), f"Mg Mg {x} {y} .25 1", (30, 30, 5, 90, 90, 120))
        assert np.allclose(_files.read(saved(text)).coordinates[0, :2] * 3 % 3, [1, 2], atol=1e-9)
    general = _files.read(saved(block(symbol("P 1"), "Mg Mg 0.33 0.3330 0.667(2) 1")))
    assert general.coordinates.tolist() == [[0.33, 0.333, 0.667]]


@pytest.mark.parametrize(
    "head",
    [
        symbol("F d -3 m") + SPINEL_FORMULA,
        symbol("F d -3 m :2"),
        symbol("F d -3 m Z"),
        symbol("Fd3m") + "_space_group_IT_coordinate_system_code 2",
        "_space_group_name_H-M_alt 'F 41/d -3 2/m (origin choice 2)'",
        "_space_group_name_Hall '-F 4vw 2vw 3'",
        "_space_group_IT_number 227\n" + SPINEL_FORMULA,
    ],
)
def test_all_that_a_file_states_tells_its_origin(saved, head):
    found = orderings(saved(block(head, SPINEL, (8.1, 8.1, 8.1, 90, 90, 90))))
    assert found.count() == 22 and formulas(found) == {"Al12 Ga4 Mg8 O32"}


@pytest.mark.parametrize(
    ("head", "cause"),
    [
        (symbol("F d -3 m"), "F d -3 m:1, F d -3 m:2"),
        (symbol("F d -3 m :1") + SPINEL_FORMULA, "not the formula.*F d -3 m:2"),
        (symbol("F d -3 m :1") + "_space_group_name_Hall '-F 4vw 2vw 3'", "conflicts"),
        (symbol("F m -3 m") + "_space_group_IT_number 227", "conflicts with the number 227"),
        (symbol("P 63/m m c"), "lengths and angles"),
        (symbol("Q 5"), "Q 5 is not known"),
        ("loop_\n_space_group_symop_operation_xyz\nx,y,z\ny,z,x", "do not form a group"),
        (symbol("F -1") + "loop_\n_symmetry_equiv_pos_as_xyz\nx,y,z\n-x,-y,-z", "more atoms"),
    ],
)
def test_a_conflict_or_an_open_choice_is_named(saved, head, cause):
    with pytest.raises(ValueError, match=cause):
        orderings(saved(block(head, SPINEL, (8.1, 8.1, 8.1, 90, 90, 90))))


def cell_for(rotations):
    """The most general cell that the rotations keep."""
    metric = Lattice.from_parameters(17, 19, 23, 77, 103, 98).metric_tensor
    kept = np.mean(rotations.transpose(0, 2, 1) @ metric @ rotations, axis=0)
    return [round(each, 6) for each in Lattice(np.linalg.cholesky(kept)).parameters]


def orbit(operations, point):
    images = operations["rotations"] @ point + operations["translations"]
    return {tuple(each) for each in (np.rint(images * 24_000).astype(int) % 24_000).tolist()}


@pytest.mark.parametrize("naming", ["short", "full", "hall"])
def test_no_setting_is_misread(saved, naming):
    """Each file has a general position, and some special ones with their multiplicities. The
    operations are spglib's, while the reader's are gemmi's."""
    points = [[0.113, 0.257, 0.391], *itertools.product([0, 0.25], repeat=3)]
    refused = []
    for number, row in enumerate(itertools.islice(gemmi.spacegroup_table(), 530), 1):
        operations, known = (
            spglib.get_symmetry_from_database(number),
            spglib.get_spacegroup_type(number),
        )
        orbits = {frozenset(orbit(operations, each)): each for each in points}
        atoms = [
            f"C{k} {x} {y} {z} {len(own)}" for k, (own, (x, y, z)) in enumerate(orbits.items())
        ]
        short = row.short_name() if row.number != 1 and not row.hm.startswith("R") else row.hm
        head = {
            "short": symbol(short),
            "full": symbol(known.international_full.replace("_", "")),
            "hall": f"_space_group_name_Hall '{known.hall_symbol}'",
        }[naming]
        columns = "label fract_x fract_y fract_z symmetry_multiplicity"
        text = block(head, "\n".join(atoms), cell_for(operations["rotations"]), columns)
        try:
            with warnings.catch_warnings():
                warnings.simplefilter("ignore")
                found = _files.read(saved(text)).coordinates
        except ValueError:
            refused.append(row.xhm())
            continue
        sites = sorted(map(tuple, (np.rint(found * 24_000).astype(int) % 24_000).tolist()))
        assert sites == sorted(site for own in orbits for site in own), row.xhm()
    assert len(refused) < 0.05 * 530, refused


def test_tags_have_no_case_and_slips_of_syntax_are_told(saved):
    text = block(symbol("F m -3 m"), ALLOY)
    shouted = re.sub(r"^(_|loop_|data_)\S*", lambda tag: tag[0].upper(), text, flags=re.MULTILINE)
    assert orderings(saved(shouted), "1x1x2").count() == 8
    with pytest.warns(UserWarning, match="line 1, 9"):
        assert orderings(saved("A title\n" + text.replace("'", "")), "1x1x2").count() == 8


def test_species_that_share_a_site_stay_apart(saved):
    valences = "La La3+ 0 0 0 1\nM1 Mn3+ .5 .5 .5 .5\nM2 Mn4+ .5 .5 .5 .5\nO1 O2- .5 .5 0 1"
    found = orderings(saved(block(symbol("Pm-3m"), valences)), "2x2x1")
    assert found.count() == 2
    assert next(iter(found)).structure.composition[Species("Mn", 4)] == 2
    with pytest.raises(ValueError, match="one species of two"):
        orderings(saved(block(symbol("Pm-3m"), valences)), "2x2x1", charges={"Mn": 3})
    for other, formula in ("H", "H1 O2"), ("OH", "O3"), ("D", "H1 O2"):
        anions = f"O1 O .5 .5 0 0.66667\nX1 {other} .5 .5 0 0.33333"
        (one,) = orderings(saved(block(symbol("Pm-3m"), anions)))
        assert one.degeneracy == 3 and len(one.structure) == 3
        assert formulas([one]) <= {formula, formula.replace("H", "D")}
    mixture = _files.read(saved(block(symbol("Pm-3m"), "M '0.8Nb + 0.2Zr' 0 0 0 1")))
    assert {each.element: share for each, share in mixture.occupancies[0].items()} == {
        "Nb": 0.8,
        "Zr": 0.2,
    }


def test_an_ion_without_an_oxidation_number_keeps_its_charge(saved):
    head = symbol("Pm-3m") + "loop_\n_atom_type_symbol\n_atom_type_oxidation_number\nCl1- -1"
    path = saved(block(head, "Cs Cs1+ 0 0 0 1\nCl Cl1- .5 .5 .5 1"))
    assert next(iter(orderings(path))).structure.charge == 0
    with pytest.warns(UserWarning, match="given for cs"):
        orderings(path, charges={"cs": 1})


def test_blocks_need_a_choice_only_if_they_differ(saved):
    first, alike = (block(symbol("Fm-3m"), ALLOY, name=each) for each in ("one", "two"))
    assert orderings(saved(first + alike), "1x1x2").count() == 8
    path = saved(first + block(symbol("Im-3m"), ALLOY, name="two"))
    assert orderings(path, block="Two").space_group == "Im-3m"
    with pytest.raises(ValueError, match="different crystals: choose one of one, two"):
        orderings(path)
    with pytest.raises(ValueError, match="no block 'three'"):
        orderings(path, block="three")


def test_rounding_takes_the_nearest_counts_that_fit(saved):
    path = saved(block(symbol("Pm-3m"), ALLOY))
    with pytest.raises(ValueError, match="--round"):
        orderings(path, "3x1x1")
    with pytest.warns(UserWarning, match="Au1=Cu:2,Au:1"):
        assert formulas(orderings(path, "3x1x1", round=True)) == {"Au1 Cu2"}


def slab():
    atoms = fcc111("Pt", (2, 2, 3), vacuum=8)
    atoms.set_constraint(FixAtoms(range(4)))
    return atoms


def test_fixed_atoms_lower_the_symmetry_and_reach_the_files(tmp_path):
    slab().write(tmp_path / "POSCAR")
    replace = "Pt=Pt:11,Au:1"
    assert orderings(tmp_path / "POSCAR", replace=replace, ignore="dynamics").count() == 2
    found = orderings(tmp_path / "POSCAR", replace=replace)
    _output.write_folder(found.blocks(), tmp_path / "out", "poscar", 3)
    _output.write_extxyz(found.blocks(), tmp_path / "all.extxyz")
    written = [
        *map(io.read, (tmp_path / "out").glob("POSCAR*")),
        *io.read(tmp_path / "all.extxyz", ":"),
    ]
    assert len(written) == 6
    for atoms in written:
        assert atoms.positions[atoms.constraints[0].get_indices(), 2] == pytest.approx([8] * 4)
    with pytest.warns(UserWarning, match="no place for selective dynamics"):
        _output.write_folder(found.blocks(), tmp_path / "cifs", "cif", 3)


def test_atoms_keep_their_tags_constraints_and_pbc():
    found = orderings(slab(), (2, 1, 1), replace="Pt=Pt:23,Au:1")
    assert found.count() == 3
    for atoms in (each.structure for each in found):
        assert atoms.pbc.tolist() == [True, True, False]
        heights = {tag: set(atoms.positions[atoms.get_tags() == tag, 2].round(3)) for tag in (1, 3)}
        assert heights == {3: {8}, 1: {12.526}}
        assert set(atoms.get_tags()[atoms.constraints[0].get_indices()]) == {3}
    bonded = slab()
    bonded.set_constraint(FixBondLength(0, 1))
    with pytest.raises(ValueError, match="FixBondLength"):
        orderings(bonded)


def test_moments_lower_the_symmetry_and_reach_the_files(tmp_path):
    def iron(moments):
        places = [[0, 0, 0], [0.5, 0.5, 0.5]]
        return Structure(
            Lattice.cubic(2.9), ["Fe"] * 2, places, site_properties={"magmom": moments}
        )

    replace = "Fe=Fe:1,Co:1"
    assert orderings(iron([2, -2]), replace=replace, ignore=["moments"]).count() == 1
    assert orderings(iron([[0, 0, 2]] * 2)).space_group == "I4/m"
    found = orderings(iron([2, -2]), replace=replace)
    assert [each.structure.site_properties["magmom"] for each in found] == [[2, -2], [-2, 2]]
    for format in "poscar", "cif":
        _output.write_folder(found.blocks(), tmp_path / format, format, 2)
    _output.write_extxyz(found.blocks(), tmp_path / "all.extxyz")
    assert (tmp_path / "poscar/MAGMOM-2").read_text() == "MAGMOM = -2 2\n"
    assert np.allclose(_files.read(tmp_path / "cif/1.cif").moments, [[0, 0, -2], [0, 0, 2]])
    assert sorted(io.read(tmp_path / "all.extxyz").get_initial_magnetic_moments()) == [-2, 2]


def test_edited_atoms_count_before_the_occupancies_that_ase_noted(saved):
    atoms = io.read(saved(block(symbol("F m -3 m"), "Pb1 Pb 0 0 0 .75\nSn1 Sn 0 0 0 .25")))
    assert formulas_of(atoms) == {"Pb3Sn"}
    atoms.symbols[:2] = "Sn2"
    with pytest.warns(UserWarning, match="occupancy"):
        assert formulas_of(atoms) == {"Pb2Sn2"}


def formulas_of(atoms):
    return {each.structure.get_chemical_formula() for each in orderings(atoms)}


@pytest.mark.parametrize("format", ["cif", "poscar"])
def test_a_left_handed_supercell_is_no_mirror_image(saved, tmp_path, format):
    atoms = "Si1 Si 0.4697 0 0.66667 1\nO1 O 0.4135 0.2669 0.7858 1"
    path = saved(block(symbol("P 32 2 1"), atoms, (4.916, 4.916, 5.405, 90, 90, 120)))
    _output.write_folder(orderings(path, "0,1,0,1,0,0,0,0,1").blocks(), tmp_path / "out", format, 1)
    (written,) = (each for each in (tmp_path / "out").iterdir() if each.suffix != ".csv")
    assert io.read(written).cell.handedness == 1
    assert orderings(io.read(written)).space_group_number == 154


def test_a_pair_of_sizes_is_no_range():
    cubic = Atoms("Cu", cell=[3, 3, 3], pbc=True)
    with pytest.warns(UserWarning, match='"1..3"'):
        found = orderings(cubic, cells=(1, 3), replace="Cu=Cu,Au")
    assert {len(each.structure) for each in found} == {1, 3}


@pytest.mark.parametrize(
    ("atoms", "cause"),
    [
        ("Direct\n0 0 0\n.5 .5 .5", "more follow"),
        ("Direct\n", "0 follow"),
        ("0 0 0", "Direct or Cartesian"),
        ("Selective dynamics\nDirect\n0 0 0 T T", "three flags"),
    ],
)
def test_a_damaged_poscar_is_refused(saved, atoms, cause):
    with pytest.raises(ValueError, match=cause):
        orderings(saved(f"Po\n1\n3 0 0\n0 3 0\n0 0 3\nPo\n1\n{atoms}\n", "POSCAR"))
