#!/usr/bin/env bash
# Draws the pictures at the top of the README.
set -euo pipefail
cd "$(dirname "$0")/.."
./run list dihedral:6 --content 2,2,2 -o docs/figures/bracelets.svg
./run list graphs:4 --max-part 1 -o docs/figures/graphs.svg
./run list grid:3,3 --content 7,1,1 -o docs/figures/boards.svg
