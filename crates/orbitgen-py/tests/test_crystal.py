import csv
import itertools
import math
import subprocess
import sys
from collections import Counter

import pytest
from orbitgen.crystal import orderings
from pymatgen.analysis.ewald import EwaldSummation
from pymatgen.analysis.structure_matcher import StructureMatcher
from pymatgen.core import Lattice, Structure

pytestmark = pytest.mark.filterwarnings("ignore:.*(CIF|spglib|OLD_ERROR).*")

FCC = Structure(Lattice([[0, 1.8, 1.8], [1.8, 0, 1.8], [1.8, 1.8, 0]]), ["Cu"], [[0, 0, 0]])
HCP = Structure(
    Lattice.hexagonal(3.2, 5.2), ["Mg"] * 2, [[1 / 3, 2 / 3, 0.25], [2 / 3, 1 / 3, 0.75]]
)


def cif(atoms, number=221, symbol="P m -3 m", edge=4.0):
    lengths = "".join(f"_cell_length_{axis} {edge}(2)\n" for axis in "abc")
    angles = "".join(f"_cell_angle_{angle} 90\n" for angle in ("alpha", "beta", "gamma"))
    columns = ("label", "type_symbol", "fract_x", "fract_y", "fract_z", "occupancy")
    return (
        f"data_global\n_publ_author_name 'Å'\ndata_made_up\n{lengths}{angles}"
        f"_symmetry_space_group_name_H-M '{symbol}'\n_space_group_IT_number {number}\nloop_\n"
        + "".join(f"_atom_site_{name}\n" for name in columns)
        + atoms
    )


PEROVSKITE = "A Sr2+ 0 0 0 1\nB1 Fe3+ .5 .5 .5 0.5\nB2 Nb5+ .5 .5 .5\n0.5\nO1 O2- .5 .5 0 1.0(0)\n"


@pytest.fixture
def run(tmp_path):
    (tmp_path / "in.cif").write_text(cif(PEROVSKITE), "latin-1", newline="\r\n")

    def command(arguments, prelude=""):
        script = f"{prelude}from orbitgen._crystal_command import main; main()"
        words = [sys.executable, "-c", script, *arguments.split()]
        return subprocess.run(words, cwd=tmp_path, capture_output=True, text=True)

    return command


def test_written_structures_are_distinct_and_complete(run, tmp_path):
    HCP.to(str(tmp_path / "POSCAR"), fmt="poscar")
    done = run("POSCAR --supercell 2x2x1 --replace Mg=Mg:5,Zn:2 -o out --format poscar")
    assert "P6_3/mmc (194)" in done.stderr
    table = list(csv.DictReader((tmp_path / "out/orderings.csv").open()))
    assert {row["supercell"] for row in table} == {"[2 0 0 0 2 0 0 0 1]"}
    written = [Structure.from_file(tmp_path / "out" / row["file"]) for row in table]
    matcher, found = StructureMatcher(0.01, 0.01, 0.1, primitive_cell=False), Counter()
    for vacancy, *zinc in (
        each for each in itertools.permutations(range(8), 3) if each[1] < each[2]
    ):
        structure = HCP * (2, 2, 1)
        for site in zinc:
            structure.replace(site, "Zn")
        structure.remove_sites([vacancy])
        (match,) = [index for index, each in enumerate(written) if matcher.fit(each, structure)]
        found[match] += 1
    assert [found[index] for index in range(len(table))] == [
        int(row["degeneracy"]) for row in table
    ]


def test_derivative_structures_have_the_published_counts():
    # Hart and Forcade, Phys. Rev. B 77, 224115 (2008) and 80, 014120 (2009).
    for parent, replace, counts in [
        (FCC, "Cu=Cu,Au", [2, 2, 6, 19, 28, 80]),
        (HCP, "Mg=Mg,Cd", [3, 10, 50, 270]),
    ]:
        for cells, count in enumerate(counts, 1):
            found = orderings(parent, cells=cells, replace=replace)
            assert found.count() == len(list(found)) == count
    small = orderings(FCC * (2, 1, 1), cells="1..4", replace={"Cu": ["Cu", "Au"]})
    assert (
        len(StructureMatcher(0.01, 0.01, 0.1).group_structures([each.structure for each in small]))
        == 29
    )
    assert set(small.sample(600, seed=1)) == set(small)


def test_degeneracies_add_up_and_energies_are_pymatgens(run, tmp_path):
    found = orderings(tmp_path / "in.cif", (2, 2, 3))
    assert sum(each.degeneracy for each in found) == math.comb(12, 6)
    assert sum(found.vectors.shard(index, 2).count() for index in range(2)) == found.count()
    charged = orderings(tmp_path / "in.cif", 2, replace={"B2": {"Fe": 5, "Nb": 2}})
    energies = sorted(EwaldSummation(each.structure).total_energy for each in charged)
    with pytest.warns(UserWarning, match="charged in 3 of these 3 orderings, by up to -7"):
        assert [each.energy for each in charged.lowest(3)] == pytest.approx(energies[:3])


def test_split_positions_exclude_one_another(tmp_path):
    (path := tmp_path / "split.cif").write_text(cif("Pb1 Pb .03 0 0 0.16667\nS1 S .5 .5 .5 1\n"))
    for too_close, arrangements in (0.75, 36), (0.1, math.comb(12, 2)):
        found = orderings(path, "2x1x1", too_close=too_close)
        assert sum(each.degeneracy for each in found) == arrangements


def test_atoms_come_back_as_atoms_and_extended_xyz_is_read(run, tmp_path):
    io = pytest.importorskip("ase.io")
    (one,) = orderings(FCC.to_ase_atoms(msonable=False), 2, replace="Cu=Cu:7,Au:1")
    assert (one.structure.get_chemical_formula(), one.degeneracy) == ("AuCu7", 8)
    assert run("in.cif --supercell 2x2x2 -o all.extxyz").returncode == 0
    frames = io.read(tmp_path / "all.extxyz", ":")
    assert sum(each.info["degeneracy"] for each in frames) == 70
    assert {each.get_chemical_formula() for each in frames} == {"Fe4Nb4O24Sr8"}


def test_a_space_group_other_than_the_files_is_told(tmp_path):
    (path := tmp_path / "low.cif").write_text(cif("Po1 Po 0 0 0 1\n", 200, "P m -3"))
    with pytest.warns(UserWarning, match="200.*221"):
        assert orderings(path).count() == 1


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        ("in.cif --count", "2 primitive cells"),
        ("in.cif --supercell 2x2x2 --replace Zr=Zr:1", "no site 'Zr'"),
        ("in.cif --supercell -1,1,0,1,-1,0,0,0,1", "singular"),
        ("in.cif --supercell 2x1x1 --replace B1=Fe:2,Nb:1", "too few"),
        ("in.cif --supercell 20x20x20", "too many atoms"),
        ("in.cif --supercell 2x1x1 --replace A=Ba:2 --lowest 1", "none for Ba"),
        ("in.cif --supercell 4x4x2 -o out", "--force"),
        ("in.cif --supercell 2x1x1 -o .", "never mixed"),
        ("over.cif", "1.2, which is above 1"),
        ("in.cif --supercell 2x1x1 --avoid Al-Al:3", "no 'Al' to avoid"),
        ("in.cif --supercell 2x1x1 --replace A=Sr,Ba:2..1", "empty"),
        ("in.cif --supercell 2x1x1 --replace A=Sr,Ba --neutral", "none for Ba"),
        ("in.cif --supercell 2x1x1 --time 3", "--time needs"),
    ],
)
def test_bad_input_gets_one_sentence(run, tmp_path, arguments, cause):
    (tmp_path / "over.cif").write_text(cif(PEROVSKITE.replace("0.5", "0.6")))
    done = run(arguments)
    assert (done.returncode, done.stdout) == (2, "")
    assert cause in done.stderr.splitlines()[-1] and "Traceback" not in done.stderr


def test_the_command_without_its_extra_names_it(run):
    done = run("in.cif", prelude="import sys; sys.modules['pymatgen'] = None; ")
    assert done.returncode == 2 and "orbitgen[crystal]" in done.stderr
