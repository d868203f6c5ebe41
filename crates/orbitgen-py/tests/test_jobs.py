"""Python and the command build the same job, and read what the release left."""

import json
import pickle
import resource
import shutil
import subprocess
import sys
import zlib
from pathlib import Path

import pytest
from orbitgen import Group, invariants
from orbitgen.crystal import orderings

RELEASED = Path(__file__).parents[2] / "orbitgen-cli/tests/released"
FLAGS = "dihedral:16 --allow 1-16:1,0 --sum 2..14 --min-part 0 --shard 1/2"
VECTORS = "Group('dihedral:16').vectors('2..14', allow={range(16, 0, -1): [0, 1]}).shard(1, 2)"
WRITERS = {
    "command": ["-m", "orbitgen", "list", *FLAGS.split(), "-o", "out", "--resume"],
    "python": ["-c", f"from orbitgen import Group; {VECTORS}.write('out', resume=True)"],
}


def table(name):
    return {
        row.split("\t")[0]: row.split("\t")[1:]
        for row in (RELEASED / name).read_text().splitlines()
    }


def leave_run(name, directory):
    for end in ("part", "state"):
        shutil.copy(RELEASED / f"{name}.{end}", directory / f"out.orbitgen-{end}")


def finished(name, vectors, directory):
    leave_run(name, directory)
    vectors.write(directory / "out", resume=True)
    data = (directory / "out").read_bytes()
    return f"{len(data)}:{zlib.crc32(data):08x}"


@pytest.mark.parametrize("name", table("python-runs.tsv"))
def test_runs_that_the_released_package_left(name, tmp_path):
    vectors, expected = table("python-runs.tsv")[name]
    assert finished(name, eval(vectors), tmp_path) == expected


@pytest.mark.parametrize(
    ("name", "vectors"),
    [
        ("graded", Group("dihedral:8").vectors(range(10))),
        ("after", Group("cyclic:6").vectors(max_part=4, after=[2, 1, 0, 0, 0, 0])),
        ("allow", Group("cyclic:9").vectors(allow={range(1, 10): [7, 2, 0]}).shard(0, 3)),
        (
            "stabilize",
            Group("dihedral:12")
            .vectors(max_part=2, content={range(1, 12, 2): [3, 3]}, stabilize=True)
            .shard(1, 2),
        ),
    ],
)
def test_runs_that_the_released_command_left(name, vectors, tmp_path):
    assert finished(name, vectors, tmp_path) == table("runs.tsv")[name][1]


@pytest.mark.parametrize(("first", "second"), [("command", "python"), ("python", "command")])
def test_either_resumes_the_other(first, second, tmp_path):
    def fill_disk():
        resource.setrlimit(resource.RLIMIT_FSIZE, (30_000, 30_000))

    def run(writer, **options):
        return subprocess.run([sys.executable, *WRITERS[writer]], cwd=tmp_path, **options)

    assert run(first, preexec_fn=fill_disk).returncode == 1
    assert json.loads((tmp_path / "out.orbitgen-state").read_text())["intervals"]
    assert run(second).returncode == 0
    lines = (tmp_path / "out").read_text().splitlines()
    assert [tuple(map(int, line.split())) for line in lines] == list(eval(VECTORS))


def test_a_released_pickle():
    vectors, text, listed = pickle.loads((RELEASED / "vectors.pickle").read_bytes())
    assert listed and (repr(vectors), list(vectors)) == (text, listed)


def test_writing_over_a_run_warns(tmp_path):
    leave_run("graded", tmp_path)
    with pytest.warns(UserWarning, match="resume=True"):
        assert Group("cyclic:3").vectors(3).write(tmp_path / "out") == 4


@pytest.mark.parametrize(
    ("text", "plain"),
    [
        ({"sum": "2..=3"}, {"sum": (2, 3)}),
        ({"sum": " 1_0"}, {"sum": 10}),
        ({"sum": "\N{ARABIC-INDIC DIGIT THREE}"}, {"sum": 3}),
        ({"sum": ""}, {}),
        ({"content": "2, 1,+1"}, {"content": [2, 1, 1]}),
        ({"content": ["1..4:2,2"]}, {"content": {(1, 2, 3, 4): "2,2"}}),
        ({"allow": "1-3,4:0-1,5"}, {"allow": {"1-4": [0, 1, 5]}}),
    ],
)
def test_text_is_read_as_in_the_command(text, plain):
    assert repr(Group("cyclic:4").vectors(**text)) == repr(Group("cyclic:4").vectors(**plain))


@pytest.mark.parametrize(
    ("call", "words"),
    [
        (lambda group: group.vectors().count(), "max_part"),
        (lambda group: group.vectors(2, allow={3: 0}), "stabilize=True"),
        (lambda group: group.vectors(2, upper=[1]), "^upper has"),
        (lambda group: group.vectors(2, order="best"), "unknown order"),
        (lambda group: group.vectors(allow="0-2:1"), "^allow: points count from 1"),
        (lambda group: group.vectors(2).write("-", resume=True), "resume=True"),
        (lambda group: group.vectors(2).write("-", "npy", orbit_size=True), "orbit_size=True"),
        (invariants, "hilbert_numerator"),
    ],
)
def test_errors_name_keywords(call, words):
    with pytest.raises(ValueError, match=words) as raised:
        call(Group("cyclic:30"))
    assert "--" not in str(raised.value)


def test_what_the_second_release_left(tmp_path):
    vectors, expected = table("2abd02d/python-runs.tsv")["own-test"]
    assert finished("2abd02d/own-test", eval(vectors), tmp_path) == expected
    spins, count = pickle.loads((RELEASED / "2abd02d/vectors.pickle").read_bytes())
    assert spins.count() == len(list(spins)) == count > 0
    crystal = orderings(Path(__file__).parents[3] / "examples/PbSnTe.cif", "2x2x2")
    drawn = [list(each.vector) for each in crystal.sample(3, seed=1)]
    assert drawn == json.loads((RELEASED / "2abd02d/crystal-sample.json").read_text())
