#!/usr/bin/env bash
# Installs the last commit in each way that users can, outside the checkout, and runs the main job.
set -euo pipefail
root=$(cd "$(dirname "$0")/.." && pwd)
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
git clone --quiet "$root" "$work/clone"
cd "$work"
# Only whether they install is in question, so the builds are unoptimised and share their work.
export CARGO_TARGET_DIR=$work/target CARGO_PROFILE_RELEASE_OPT_LEVEL=0 CARGO_PROFILE_RELEASE_LTO=off

main_job() {
    [ "$("$2" list graphs:5 --max-part 1 | wc -l)" -eq 34 ]
    echo "ok: $1"
}
with_pip() {
    rm -rf venv && python3 -m venv venv && venv/bin/pip install --quiet "$2"
    venv/bin/python -c 'import orbitgen as o; assert len(o.Group("3T1").vectors(3).to_numpy()) == 4'
    main_job "$1" venv/bin/orbitgen
}

cargo install --quiet --git "file://$work/clone" --root from-git
main_job "cargo install --git" from-git/bin/orbitgen

(cd clone && cargo package --quiet --no-verify -p orbitgen -p orbitgen-galois -p orbitgen-io -p orbitgen-cli)
for crate in target/package/*.crate; do tar xzf "$crate"; done
cargo install --quiet --path orbitgen-cli-* --root from-crates \
    --config "patch.crates-io.orbitgen.path='$(echo "$work"/orbitgen-[0-9]*)'" \
    --config "patch.crates-io.orbitgen-galois.path='$(echo "$work"/orbitgen-galois-[0-9]*)'" \
    --config "patch.crates-io.orbitgen-io.path='$(echo "$work"/orbitgen-io-[0-9]*)'"
main_job "packaged crates" from-crates/bin/orbitgen

(cd clone && maturin build --quiet --release --out ../dist && maturin sdist --out ../dist)
with_pip wheel dist/*-abi3-*.whl
with_pip sdist dist/*.tar.gz
with_pip "pip install git+file" "git+file://$work/clone"

# The lowest versions that pyproject.toml allows must build, keep the licences, and pass the tests.
floors=$(grep -oE '"[a-z]+(\[[a-z,]+\])?>=[0-9.]+' clone/pyproject.toml | tr -d '"' | sed 's/>=/==/')
rm -rf venv dist && python3 -m venv venv
venv/bin/pip install --quiet pytest ase networkx $(grep -v numpy <<<"$floors")
(cd clone && ../venv/bin/maturin build --quiet --release --out ../dist)
grep -q 'dist-info/licenses/LICENSE-MIT' <<<"$(python3 -m zipfile -l dist/*.whl)"
venv/bin/pip install --quiet dist/*.whl
tests=clone/crates/orbitgen-py/tests
venv/bin/pytest --quiet "$tests"/test_{crystal,crystal_files,crystal_rules,dask,generators}.py
echo "ok: the lowest versions of the extras, with $(venv/bin/pip freeze | grep -i '^numpy')"
rm -rf venv && python3 -m venv venv
venv/bin/pip install --quiet pytest networkx sympy $(grep numpy <<<"$floors") dist/*.whl
venv/bin/pytest --quiet "$tests"/test_{conditions,values,any_form}.py
echo "ok: the lowest version of NumPy"
