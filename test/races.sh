#!/usr/bin/env bash
# Runs the core's tests on one rank with four threads under ThreadSanitizer. It needs Clang, since only LLVM's OpenMP
# tells the sanitizer of its barriers.
set -euo pipefail
# shellcheck source=cmake/debian.sh
source "$(dirname "$0")/../cmake/debian.sh"
# shellcheck source=test/unstable.sh
source "$loxos_root/test/unstable.sh"

# shellcheck disable=SC2016
in_unstable core '
  prepare_for_core
  install_missing clang libomp-dev libclang-rt-dev
  configure /races -DLOXOS_TESTS=ON -DCMAKE_BUILD_TYPE=None -DCMAKE_CXX_COMPILER=clang++ \
    -DCMAKE_CXX_FLAGS="-O1 -g1 -fsanitize=thread -fopenmp -DLOXOS_TESTS_KEEP_ALLOCATOR"
  build /races --target loxos_core_tests
  share_cores
  # Archer is the part that does the telling. The hooks that Open MPI puts into the C library would crash the sanitizer.
  OMP_TOOL_LIBRARIES=$(find /usr/lib -name libarcher.so | head -1)
  export OMP_TOOL_LIBRARIES OMPI_MCA_memory=^patcher OMPI_MCA_patcher=^overwrite HWLOC_PLUGINS_PATH=/none
  OMP_NUM_THREADS=4 TSAN_OPTIONS="ignore_noninstrumented_modules=1 halt_on_error=1" \
    /races/bin/loxos_core_tests --gtest_filter="$1"' "${1:--Abort*:*ADebugBuild*:*Allocat*}"
