"""The benchmark. It prints Markdown tables, and stops if a peer counts differently."""

import argparse
from collections.abc import Callable

import algebra
import bindings
import classify
import conditions
import crystals
import forms
import galois
import large_sets
import learning
import listing
import plans
import sectors
import typed
import values

SECTIONS: dict[str, Callable[[int], None]] = {
    "typed": typed.typed,
    "catalog": typed.long_lists,
    "nauty": listing.nauty,
    "conditions": conditions.conditions,
    "arcs": classify.arcs,
    "arrays": classify.arrays,
    "classify": classify.classify,
    "ramsey": learning.ramsey,
    "properties": learning.properties,
    "algebras": learning.hard,
    "best": large_sets.best,
    "unlisted": large_sets.unlisted,
    "sectors": sectors.sectors,
    "boards": sectors.boards,
    "values": values.values,
    "forms": forms.forms,
    "stabilizers": forms.stabilizers,
    "crystals": crystals.crystals,
    "alloys": crystals.crystal_peers,
    "sage": listing.sage,
    "scaling": listing.scaling,
    "shapes": listing.shapes,
    "cliffs": listing.cliffs,
    "sweep": listing.sweep,
    "shards": listing.shards,
    "plans": plans.plans,
    "count": algebra.count,
    "canon": algebra.canon,
    "invariants": algebra.invariants,
    "emit": algebra.emit,
    "secondaries": algebra.secondaries,
    "singular": algebra.singular,
    "primitive": algebra.primitive,
    "galois": galois.galois,
    "python": bindings.python,
}


def main() -> None:
    parser = argparse.ArgumentParser(prog="benches/run", description=__doc__)
    parser.add_argument("sections", nargs="*", help=f"{', '.join(SECTIONS)}; by default all")
    parser.add_argument("--seed", type=int, default=1, help="for random groups and vectors")
    options = parser.parse_args()
    if unknown := set(options.sections) - set(SECTIONS):
        parser.error(f"no such section: {', '.join(unknown)}")
    for name in options.sections or SECTIONS:
        print(f"\n## {name}")
        SECTIONS[name](options.seed)


if __name__ == "__main__":
    main()
