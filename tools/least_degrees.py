#!/usr/bin/env python3
"""Prints docs/least-degrees.csv: the least degree of a primitive invariant of each nTk.

An argument stops it at that degree. The slowest group is named on standard error.
"""

import itertools
import sys
import time

import orbitgen


def main() -> None:
    last, slowest = int(sys.argv[1]) if sys.argv[1:] else 23, (0.0, "")
    print("group,order,least_degree")
    for degree in range(1, last + 1):
        for number in itertools.count(1):
            name, started = f"{degree}T{number}", time.perf_counter()
            invariant = orbitgen.primitive_invariant(name)
            slowest = max(slowest, (time.perf_counter() - started, name))
            print(name, invariant.order, invariant.polynomial_degree, sep=",", flush=True)
            # The symmetric group comes last, and only its invariant is a constant.
            if invariant.polynomial_degree == 0:
                break
    print(f"slowest: {slowest[1]}, {slowest[0]:.1f} s", file=sys.stderr)


if __name__ == "__main__":
    main()
