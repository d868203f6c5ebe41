"""The examples run, and the docs' sessions print what they show."""

import doctest
import importlib
import os
import re
import subprocess
import sys
from pathlib import Path

import pytest

ROOT = Path(__file__).resolve().parents[3]
PAGES = [ROOT / "README.md", *sorted(ROOT.glob("docs/*.md"))]


@pytest.mark.parametrize(
    ("name", "expected"),
    [
        ("graphs", ["1044 graphs, 853 connected, 11 trees"]),
        ("heisenberg", ["momentum 0: 810 states, energy -7.142296"]),
        ("poker", ["134459 classes of 2598960 hands", "one of 4 alike", "one of 12 alike"]),
        ("invariants", ["f**2 - (e1*e2 - 3*e3)*f"]),
    ],
)
def test_example(name, expected):
    printed = subprocess.check_output([sys.executable, ROOT / f"examples/{name}.py"], text=True)
    assert all(words in printed for words in expected), printed


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_page(page, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("PATH", f"{Path(sys.executable).parent}{os.pathsep}{os.environ['PATH']}")
    for name in ("benches", "examples", "tools"):
        (tmp_path / name).symlink_to(ROOT / name)
    text = page.read_text()
    for session in re.findall(r"```console\n(.*?)```", text, re.DOTALL):
        for step in re.split(r"^\$ ", session, flags=re.MULTILINE)[1:]:
            line, _, expected = step.partition("\n")
            done = subprocess.run(
                ["bash", "-c", f"({line}\n) 2>&1"], capture_output=True, text=True
            )
            assert done.stdout.expandtabs() == expected.expandtabs(), line
    python = "\n".join(re.findall(r"```pycon\n(.*?)```", text, re.DOTALL))
    test = doctest.DocTestParser().get_doctest(python, {}, page.name, None, None)
    assert doctest.DocTestRunner().run(test).failed == 0
    for link in re.findall(r"\]\((?!http|#)([^)#]+)", text):
        assert (page.parent / link).exists(), link


def test_docstrings():
    for name in ("orbitgen", "orbitgen.sage"):
        results = doctest.testmod(importlib.import_module(name))
        assert results.attempted > 0 and results.failed == 0
