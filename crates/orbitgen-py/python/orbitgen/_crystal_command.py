"""The command `orbitgen-crystal`. It imports the extra only once its arguments are read."""

from __future__ import annotations

import argparse
import math
import os
import random
import signal
import sys
import threading
import time
import warnings
from collections.abc import Iterable, Iterator
from pathlib import Path
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from .crystal._ordering import Block, Ordering
    from .crystal._orderings import Orderings

MOST_FILES = 100_000


def _parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(
        prog="orbitgen-crystal",
        description="The distinct orderings of a crystal, with their degeneracies. "
        "Without -o, their table is printed.",
    )
    add = parser.add_argument
    add("file", metavar="FILE", help="a CIF, a POSCAR or an XYZ file")
    add(
        "--block", metavar="NAME", help="the data block of the CIF, if they hold different crystals"
    )
    cell = parser.add_mutually_exclusive_group().add_argument
    cell(
        "--supercell", metavar="AxBxC", help="or nine numbers: each row is a new axis in the file's"
    )
    cell("--cells", metavar="N|A..B", help="every supercell of so many primitive cells")
    add(
        "--replace",
        action="append",
        default=[],
        metavar="SITE=A:n,B:m",
        help="the atoms on a label's position, or on all that hold an element; "
        "SITE=A,B allows every composition, and A:0..2 or A:0..25%% a range",
    )
    add("--round", action="store_true", help="take the nearest whole numbers of atoms")
    add(
        "--ignore",
        action="append",
        default=[],
        metavar="moments|dynamics",
        help="magnetic moments, or selective dynamics, do not lower the symmetry",
    )
    add("--periodic", metavar="xy|x|none", help="only these axes repeat: a slab, wire or cluster")
    add("--rotations", action="store_true", help="keep mirror images apart")
    add(
        "--avoid",
        action="append",
        default=[],
        metavar="A-B:D",
        help="no such pair is closer than D Å",
    )
    add("--neutral", action="store_true", help="only those whose charges add up to 0")
    add(
        "--spins",
        action="append",
        default=[],
        metavar="A[=SIZE]",
        help="each atom of this element is up or down, up to flipping all",
    )
    add("--moment", type=float, metavar="M", help="the sum of the spins; 0 for as many up as down")
    task = parser.add_mutually_exclusive_group().add_argument
    task("--count", action="store_true", help="print only their number")
    task("--sample", type=int, metavar="K", help="K random ones, each equally likely")
    task("--lowest", type=int, metavar="K", help="the K of least Ewald energy")
    add(
        "--sqs",
        type=float,
        metavar="CUTOFF",
        help="the one whose pairs up to this distance are nearest the random alloy's; "
        "with --lowest K, the best K",
    )
    add("--by-composition", action="store_true", help="the lowest K of each composition")
    add("--time", type=float, metavar="S", help="the best that are found in about S seconds")
    add("--approximate", action="store_true", help="sample by a Markov chain")
    add("--seed", type=int, metavar="S", help="repeats a sample, or starts a search elsewhere")
    add("--charges", metavar="A=2,B=-2", help="in place of the file's")
    add("-o", "--output", type=Path, metavar="DIR|FILE.extxyz", help="a new folder, or one file")
    add(
        "--format",
        choices=["cif", "poscar", "xyz"],
        help="of the files in a folder (default: cif, or xyz if there is no cell)",
    )
    add("--force", action="store_true", help=f"write more than {MOST_FILES:,} files")
    add(
        "--symprec",
        type=float,
        default=0.01,
        metavar="X",
        help="for the symmetry (default: 0.01 Å)",
    )
    add(
        "--too-close",
        type=float,
        default=0.75,
        metavar="X",
        help="partly occupied sites nearer than this exclude one another (default: 0.75 Å)",
    )
    add("--threads", type=int, metavar="T", help="default: all cores")
    return parser


def _tell(message: object) -> None:
    print(f"orbitgen-crystal: {message}", file=sys.stderr)


def _charges(text: str | None) -> dict[str, float]:
    try:
        pairs = (each.split("=") for each in text.split(",")) if text else ()
        charges = {name.strip(): float(charge) for name, charge in pairs}
        if all(map(math.isfinite, charges.values())):
            return charges
    except ValueError:
        pass
    raise ValueError(f"write charges as Fe=3,O=-2, and not {text!r}")


class _Progress:
    """The time and the structures so far, on a terminal, once the work has passed a second."""

    def __init__(self, is_shown: bool) -> None:
        self.done, self._stop = 0, threading.Event()
        self._thread = threading.Thread(target=self._show if is_shown else None, daemon=True)

    def __enter__(self) -> _Progress:
        self._thread.start()
        return self

    def __exit__(self, *_: object) -> None:
        self._stop.set()
        self._thread.join()

    def _show(self) -> None:
        started = time.monotonic()
        while not self._stop.wait(1):
            state = f"{self.done:,} structures" if self.done else "working"
            print(f"\r{time.monotonic() - started:.0f} s, {state}", end="", file=sys.stderr)
        print("\r\x1b[K", end="", file=sys.stderr, flush=True)

    def follow(self, blocks: Iterable[Block], step: int) -> Iterator[Block]:
        for block in blocks:
            for start in range(0, len(block.vectors), step):
                part = slice(start, start + step)
                yield block._replace(
                    vectors=block.vectors[part], degeneracies=block.degeneracies[part]
                )
                self.done += len(block.vectors[part])


def _check(options: argparse.Namespace, folder: Path | None) -> None:
    is_search = options.lowest is not None or options.sqs is not None
    if options.count and options.output is not None:
        raise ValueError("--count writes no structures: leave out -o")
    if options.format and folder is None:
        raise ValueError("--format is for the files in a folder: give -o DIR")
    if options.sqs is not None and (options.count or options.sample is not None):
        raise ValueError("--sqs is a search, and goes with neither --count nor --sample")
    if options.seed is not None and options.sample is None and not is_search:
        raise ValueError("--seed needs --sample, --lowest or --sqs")
    if options.time is not None and not is_search:
        raise ValueError("--time needs --lowest or --sqs")
    if options.by_composition and (options.lowest is None or options.sqs is not None):
        raise ValueError("--by-composition needs --lowest, without --sqs")
    if options.approximate and options.sample is None:
        raise ValueError("--approximate needs --sample")


def _check_number_of_files(count: int, options: argparse.Namespace) -> None:
    if count > MOST_FILES and not options.force:
        raise ValueError(
            f"that is {count} files: give --force to write them, or use -o FILE.extxyz, "
            "--sample K, or --lowest K with --time S"
        )


def _chosen(found: Orderings, options: argparse.Namespace) -> list[Ordering] | None:
    """A sample or the best. None if all are wanted."""
    if options.sample is not None:
        return found.sample(options.sample, options.seed, approximate=options.approximate)
    search = {"time": options.time, "seed": options.seed or 0}
    if options.sqs is not None:
        best = found.sqs(options.sqs, 1 if options.lowest is None else options.lowest, **search)
    elif options.lowest is not None:
        best = found.lowest(options.lowest, by_composition=options.by_composition, **search)
    else:
        return None
    if options.time is not None and best:
        _tell("proved best" if best.proved else "the best that was found in that time, not proved")
    return best


def _write(
    found: Orderings, options: argparse.Namespace, folder: Path | None, progress: _Progress
) -> None:
    from .crystal import _output
    from .crystal._ordering import Block

    if folder is not None and options.sample is not None:
        _check_number_of_files(options.sample, options)
    chosen, blocks = _chosen(found, options), found.blocks()
    figure = "energy" if options.sqs is None else "mismatch"
    if chosen is not None:
        blocks = (Block.of(each)._replace(energy=getattr(each, figure)) for each in chosen)
    if folder is not None:
        count = sum(found._counts) if chosen is None else len(chosen)
        _check_number_of_files(count, options)
        format = options.format or ("xyz" if all(found._parent.sites.made_up) else "cif")
        _output.write_folder(progress.follow(blocks, 16), folder, format, count, figure)
    elif options.output is not None:
        _output.write_extxyz(progress.follow(blocks, 2048), options.output, figure)
    else:
        _output.write_table(progress.follow(blocks, 2048), sys.stdout, figure)


def _run(options: argparse.Namespace) -> None:
    from .crystal import _output, orderings

    target: Path | None = options.output
    folder = None if target is None or target.suffix.lower() in (".extxyz", ".xyz") else target
    _check(options, folder)
    if folder is not None:
        _output.check_folder(folder)
    found = orderings(
        options.file,
        options.supercell,
        cells=options.cells,
        replace=options.replace,
        charges=_charges(options.charges),
        block=options.block,
        round=options.round,
        ignore=[word for each in options.ignore for word in each.split(",")],
        periodic=options.periodic,
        rotations=options.rotations,
        avoid=options.avoid,
        neutral=options.neutral,
        spins=options.spins,
        moment=options.moment,
        symprec=options.symprec,
        too_close=options.too_close,
        threads=options.threads,
    )
    _tell(found.symmetry)
    if options.sample is not None and options.seed is None:
        options.seed = random.getrandbits(32)
        _tell(f"--seed {options.seed} repeats this sample")
    is_watched = target is None and not options.count and sys.stdout.isatty()
    with _Progress(sys.stderr.isatty() and not is_watched) as progress:
        if not options.count:
            _write(found, options, folder, progress)
            return
        count = found.count()
    print(count)


def main() -> None:
    # A matrix may start with a minus, which argparse would take for a flag.
    words = "\0".join(sys.argv[1:]).replace("--supercell\0", "--supercell=").split("\0")
    options = _parser().parse_args(words if sys.argv[1:] else [])
    warnings.showwarning = lambda message, *_, **__: _tell(message)
    signal.signal(signal.SIGTERM, lambda number, _: sys.exit(128 + number))
    if hasattr(sys, "set_int_max_str_digits"):
        sys.set_int_max_str_digits(0)
    try:
        _run(options)
        sys.stdout.flush()
    except BrokenPipeError:
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
    except KeyboardInterrupt:
        sys.exit(130)
    except (ImportError, ValueError, OSError) as error:
        _tell(error)
        sys.exit(
            1 if isinstance(error, OSError) and not isinstance(error, FileNotFoundError) else 2
        )
