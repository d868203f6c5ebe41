"""Fuzzes the readers of CIFs, POSCARs and XYZ files: any text is a crystal or a ValueError."""

import sys
import tempfile
import warnings
from pathlib import Path

import atheris

with atheris.instrument_imports(include=["orbitgen"]):
    from orbitgen.crystal import _files

FILE = Path(tempfile.mkdtemp()) / "crystal"


def read(data: bytes) -> None:
    FILE.write_bytes(data)
    try:
        sites = _files.read(FILE)
    except ValueError:
        return
    assert len(sites.coordinates) == len(sites.occupancies) == len(sites.labels)


warnings.simplefilter("ignore")
atheris.Setup(sys.argv, read)
atheris.Fuzz()
