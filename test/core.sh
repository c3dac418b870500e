#!/usr/bin/env bash
# Builds the core and the C interface with no Trilinos, on Debian unstable's Kokkos with OpenMP, and runs their tests
# with each number of threads a rank that is given, or with 1, 2 and 8. The build keeps its bounds checks.
set -euo pipefail
# shellcheck source=cmake/debian.sh
source "$(dirname "$0")/../cmake/debian.sh"
# shellcheck source=test/unstable.sh
source "$loxos_root/test/unstable.sh"

# shellcheck disable=SC2016
in_unstable core '
  install_missing g++ cmake ninja-build ccache libopenmpi-dev openmpi-bin libkokkos-dev liblapack-dev \
    libfast-float-dev libgtest-dev
  # The CMake files of that Kokkos name two archives that hold no code and that the package leaves out.
  for part in algorithms simd; do
    archive=/usr/lib/$(g++ -print-multiarch)/libkokkos$part.a
    [ -f "$archive" ] || ar rc "$archive"
  done
  configure /build -DLOXOS_TESTS=ON -DLOXOS_WERROR=ON -DCMAKE_BUILD_TYPE=None -DCMAKE_CXX_FLAGS=-O1
  build /build
  for threads in $1; do
    OMP_NUM_THREADS=$threads run_tests /build
  done' "${*:-1 2 8}"
