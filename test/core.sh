#!/usr/bin/env bash
# Builds the core and the C interface with no Trilinos, on Debian unstable's Kokkos with OpenMP, and runs their tests
# with each number of threads a rank that is given, or with 1, 2, 8 and 64. The build keeps its bounds checks.
set -euo pipefail
# shellcheck source=cmake/debian.sh
source "$(dirname "$0")/../cmake/debian.sh"
# shellcheck source=test/unstable.sh
source "$loxos_root/test/unstable.sh"

# shellcheck disable=SC2016
in_unstable core '
  prepare_for_core
  configure /build -DLOXOS_TESTS=ON -DLOXOS_WERROR=ON -DCMAKE_BUILD_TYPE=None -DCMAKE_CXX_FLAGS=-O1
  build /build
  for threads in $1; do
    OMP_NUM_THREADS=$threads run_tests /build
  done' "${*:-1 2 8 64}"
