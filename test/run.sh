#!/usr/bin/env bash
# Installs what is missing on Debian 12, builds into build/, and runs the tests. Arguments go on to CMake.
set -euo pipefail
# shellcheck source=cmake/debian.sh
source "$(dirname "$0")/../cmake/debian.sh"

install_missing "${loxos_packages[@]}" libgtest-dev pkgconf libpetsc-real-dev python3-petsc4py-real python3-dolfinx
run_suite "$loxos_root/build" "$@"
"$loxos_root/test/python.sh"
