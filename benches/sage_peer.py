"""Times Sage on one workload. Reads a JSON job on standard input, and writes the count and time."""

import importlib
import json
import sys
import time


def main() -> None:
    for name in ("sage.all__sagemath_combinat", "sage.all__sagemath_groups"):
        importlib.import_module(name)
    groups = importlib.import_module("sage.groups.perm_gps.permgroup")
    vectors = importlib.import_module("sage.combinat.integer_vectors_mod_permgroup")
    # This starts GAP, which is part of starting the process.
    groups.PermutationGroup([[2, 3, 1]]).strong_generating_system()
    for line in sys.stdin:
        job = json.loads(line)
        started = time.perf_counter()
        group = groups.PermutationGroup(job["generators"], domain=range(1, job["degree"] + 1))
        listed = vectors.IntegerVectorsModPermutationGroup(group, job["sum"], job["max_part"])
        count = sum(1 for _ in listed)
        print(json.dumps({"count": count, "seconds": time.perf_counter() - started}), flush=True)


if __name__ == "__main__":
    main()
