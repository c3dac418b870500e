#!/usr/bin/env bash
# test/cuda.sh PREFIX [CMake options]
# Compiles and links the core and its tests against the CUDA build of Kokkos that is installed under PREFIX, with nvcc
# on the path. A call of host code from device code is an error. The tests run only if there is a GPU.
set -euo pipefail
# shellcheck source=cmake/debian.sh
source "$(dirname "$0")/../cmake/debian.sh"
prefix=${1:?Name the prefix of a Kokkos that was built with CUDA.}
folder=$loxos_root/build-cuda
grep -q '^#define KOKKOS_ENABLE_CUDA$' "$prefix"/include/KokkosCore_config.h || {
  echo "The Kokkos under $prefix was not built with CUDA." >&2
  exit 1
}

# Kokkos needs the library of the driver, which a machine without a GPU lacks.
configure "$folder" -DCMAKE_PREFIX_PATH="$prefix" -DCMAKE_CXX_COMPILER="$prefix/bin/nvcc_wrapper" -DCMAKE_CXX_COMPILER_LAUNCHER= \
  -DCMAKE_CXX_FLAGS="--Werror cross-execution-space-call" -DLOXOS_TESTS=ON -DLOXOS_DISPATCH=OFF \
  -DCMAKE_SHARED_LINKER_FLAGS=-Wl,-z,defs -DCMAKE_EXE_LINKER_FLAGS=-Wl,--allow-shlib-undefined \
  -DLOXOS_{TRILINOS,PETSC,FORTRAN,NATIVE}=OFF "${@:2}"
build "$folder" -- -k 0 2>&1 | tee "$folder/build.log"
if grep -E 'calling a (constexpr )?__host__ function|__device__ function' "$folder/build.log"; then
  exit 1
fi
if nvidia-smi >/dev/null 2>&1; then
  run_tests "$folder"
else
  echo "It compiles and links. There is no GPU, so nothing was run."
fi
