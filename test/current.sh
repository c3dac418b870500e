#!/usr/bin/env bash
# Runs the tests on the Trilinos, PETSc and compiler of Debian unstable. Arguments go on to CMake.
set -euo pipefail
# shellcheck source=cmake/debian.sh
source "$(dirname "$0")/../cmake/debian.sh"
# shellcheck source=test/unstable.sh
source "$loxos_root/test/unstable.sh"

# shellcheck disable=SC2016
in_unstable current '
  install_missing "${loxos_packages[@]}" libgtest-dev pkgconf libpetsc-real-dev
  run_suite /build -DLOXOS_WERROR=ON "$@"' "$@"
