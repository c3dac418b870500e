#!/usr/bin/env bash
# Runs the tests on Trilinos 13.2 with the OpenMP node and int global ordinals, with 1 and 2 threads a rank.
# The first run builds that Trilinos from Debian 12's source package, which takes about half an hour.
set -euo pipefail
# shellcheck source=cmake/debian.sh
source "$(dirname "$0")/../cmake/debian.sh"
cache=${XDG_CACHE_HOME:-$HOME/.cache}/loxos/threaded

# With source lists of its own, so that the system's stay as they are.
fetch_source() {
  mkdir -p "$cache/apt/lists/partial" "$cache/apt/parts"
  # shellcheck disable=SC2016
  apt-get indextargets --no-release-info --format 'deb-src $(REPO_URI) $(RELEASE) main' 'Release: bookworm' |
    sort -u >"$cache/apt/sources.list"
  local apt=(apt-get -qq -o "Dir::Etc::SourceList=$cache/apt/sources.list" -o "Dir::Etc::SourceParts=$cache/apt/parts"
    -o "Dir::State::Lists=$cache/apt/lists" -o "Dir::Cache=$cache/apt")
  "${apt[@]}" update
  (cd "$cache" && "${apt[@]}" source trilinos && mv trilinos-13.2.0 source)
}

install_missing "${loxos_packages[@]}" libgtest-dev dpkg-dev
if [ ! -f "$cache/trilinos/lib/cmake/Trilinos/TrilinosConfig.cmake" ]; then
  [ -d "$cache/source" ] || fetch_source
  cmake -S "$cache/source" -B "$cache/trilinos-build" -G Ninja -DCMAKE_INSTALL_PREFIX="$cache/trilinos" \
    -DCMAKE_BUILD_TYPE=NONE -DCMAKE_{C,CXX}_FLAGS=-O1 -DCMAKE_CXX_STANDARD=17 -DBUILD_SHARED_LIBS=ON -DTPL_ENABLE_MPI=ON \
    -DTrilinos_ENABLE_{Tpetra,Belos,Ifpack2,OpenMP,EXPLICIT_INSTANTIATION}=ON -DTpetra_INST_{OPENMP,INT_INT}=ON \
    -DTrilinos_ENABLE_{Fortran,ALL_OPTIONAL_PACKAGES}=OFF -DTpetra_INST_SERIAL=OFF -DKokkos_ENABLE_SERIAL=OFF
  build "$cache/trilinos-build" --target install
fi

for threads in 1 2; do
  OMP_NUM_THREADS=$threads run_suite "$loxos_root/build-threaded" -DLOXOS_WERROR=ON \
    -DTrilinos_DIR="$cache/trilinos/lib/cmake/Trilinos" "$@"
done
