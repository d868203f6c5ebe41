"""Galleries, as the command writes them."""

import subprocess
import sys
from xml.etree import ElementTree

import pytest
from orbitgen import Group


def draw(arguments, path):
    command = [sys.executable, "-m", "orbitgen", *arguments.split(), "-o", path]
    return subprocess.run(command, capture_output=True, text=True)


def figures(arguments, path):
    assert draw(arguments, path).returncode == 0
    return ElementTree.parse(path).findall("{*}g")


@pytest.mark.parametrize(
    ("group", "mark", "count"),
    [
        ("dihedral:6", "circle", 1 + 6),
        ("graphs:4", "circle", 4),
        ("digraphs:3", "circle", 3),
        ("grid:2,3", "rect", 6),
        ("torus:3,3", "rect", 9),
        ("mathieu:11", "rect", 11),
    ],
)
def test_each_vector_is_drawn_as_what_it_is(group, mark, count, tmp_path):
    drawn = figures(f"list {group} --max-part 1", tmp_path / "all.svg")
    titles = [tuple(map(int, each.find("{*}title").text.split())) for each in drawn]
    assert titles == list(Group(group).vectors(max_part=1))
    assert {len(each.findall(f".//{{*}}{mark}")) for each in drawn} == {count}
    marks = {b"".join(map(ElementTree.tostring, each[1:])) for each in drawn}
    assert len(marks) == len(drawn)


def test_samples_and_forms_are_drawn_too(tmp_path):
    assert len(figures("sample graphs:9 --max-part 1 -n 5 --seed 1", tmp_path / "a.svg")) == 5
    (form,) = figures("canon cyclic:3 0,1,2", tmp_path / "b.svg")
    assert form.find("{*}title").text == "2 0 1"


def test_orbit_sizes_are_captions(tmp_path):
    drawn = figures("list cyclic:4 --content 2,2 --orbit-size", tmp_path / "all.svg")
    assert [each.findall("{*}text")[-1].text for each in drawn] == ["× 4", "× 2"]


@pytest.mark.parametrize("arguments", ["list graphs:8 --max-part 1", "list cyclic:3"])
def test_too_many_are_refused_and_the_old_file_stays(arguments, tmp_path):
    (path := tmp_path / "all.svg").write_text("old")
    done = draw(arguments, path)
    assert done.returncode == 2 and "--limit" in done.stderr and "sample" in done.stderr
    assert list(tmp_path.iterdir()) == [path] and path.read_text() == "old"
