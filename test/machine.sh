#!/usr/bin/env bash
# test/machine.sh FOLDER OPENMP_PREFIX [CUDA_PREFIX]
# Packs a check for a machine that has nothing but an NVIDIA driver, and perhaps not even that. Copy the folder there,
# and run its run.sh. The prefixes hold static builds of Kokkos: one with OpenMP alone, and one with CUDA too, for
# which nvcc must be on the path. The machine needs an x86 processor with AVX2.
set -euo pipefail
# shellcheck source=cmake/debian.sh
source "$(dirname "$0")/../cmake/debian.sh"
target=${1:?Name the folder to pack.}
openmp=${2:?Name the prefix of a Kokkos that was built with OpenMP.}
cuda=${3:-}
system=/usr/lib/$(g++ -print-multiarch)
install_missing g++ gfortran cmake ninja-build ccache liblapack-dev libblas-dev libfast-float-dev libgtest-dev

# pack NAME PREFIX [CMake options]
# The reference LAPACK is small, and only solves problems of a few dozen rows.
pack() {
  local folder=$loxos_root/build-machine/$1 runtime libraries
  configure "$folder" -DCMAKE_PREFIX_PATH="$2" -DLOXOS_TESTS=ON -DLOXOS_{MPI,MUMPS,NATIVE,DISPATCH}=OFF \
    -DBUILD_SHARED_LIBS=OFF -DCMAKE_CXX_FLAGS=-march=x86-64-v3 -DCMAKE_EXE_LINKER_FLAGS=-Wl,--allow-shlib-undefined \
    -DLAPACK_LIBRARIES="$system/lapack/liblapack.a;$system/blas/libblas.a;gfortran" "${@:3}"
  build "$folder"
  install -D --strip -t "$target/$1" "$folder"/bin/{loxos_portable_tests,loxos-measure}
  # CMake knows where CUDA's runtime lies, and the system's loader may not.
  runtime=$(sed -n 's/^CUDA_cudart_LIBRARY:FILEPATH=//p' "$folder/CMakeCache.txt")
  libraries=$(LD_LIBRARY_PATH=${runtime%/*} ldd "$folder"/bin/* | awk '$2 == "=>" && $1 != "libcuda.so.1" { print $1, $3 }')
  if grep ' not$' <<<"$libraries"; then
    echo "These libraries were not found, so the folder would not run elsewhere." >&2
    exit 1
  fi
  cut -d' ' -f2 <<<"$libraries" | sort -u | xargs install -D -t "$target/lib"
}

pack host "$openmp"
if [ -n "$cuda" ]; then
  pack gpu "$cuda" -DCMAKE_CXX_COMPILER="$cuda/bin/nvcc_wrapper" -DCMAKE_CXX_COMPILER_LAUNCHER=
fi
# The driver's library needs these parts of the C library, and they must match the rest.
install -t "$target/lib" "$system"/{libdl.so.2,libpthread.so.0,librt.so.1}
install "$system/ld-linux-x86-64.so.2" "$target/lib/loader"
install "$loxos_root/test/machine/run.sh" "$target"
du -sh "$target"
