# shellcheck shell=bash
# Sourced by the scripts that set Loxos up on Debian.

loxos_root=$(cd "$(dirname "${BASH_SOURCE[0]}")/.." && pwd)

# Debian's Trilinos packages do not depend on all that their CMake files name, hence the second line.
# The last line is for Fortran and for pip.
# shellcheck disable=SC2034
loxos_packages=(g++ cmake ninja-build ccache libopenmpi-dev openmpi-bin trilinos-all-dev
  libptscotch-dev libmumps-dev libhdf5-openmpi-dev libboost-dev liblapack-dev libblas-dev
  libopenblas0-serial zlib1g-dev libarchive-dev libexpat1-dev libcli11-dev nlohmann-json3-dev libfast-float-dev libmetis-dev
  gfortran libmumps-seq-dev python3-dev python3-venv)

# Open MPI otherwise refuses to run as root, or with more ranks than cores, and probes for networks.
export OMPI_ALLOW_RUN_AS_ROOT=1 OMPI_ALLOW_RUN_AS_ROOT_CONFIRM=1
export OMPI_MCA_rmaps_base_oversubscribe=1 PRTE_MCA_rmaps_default_mapping_policy=:oversubscribe
export OMPI_MCA_pml=ob1 OMPI_MCA_btl=self,vader

# For runs in which ranks times threads exceed the cores, so that threads must neither be pinned nor spin.
share_cores() {
  export OMP_PROC_BIND=false OMP_WAIT_POLICY=passive OMPI_MCA_mpi_yield_when_idle=1
  export OMPI_MCA_hwloc_base_binding_policy=none PRTE_MCA_hwloc_default_binding_policy=none
}

as_root() {
  if [ "$(id -u)" -eq 0 ]; then "$@"; else sudo "$@"; fi
}

install_missing() {
  local missing=() package
  if ! command -v dpkg-query >/dev/null; then
    echo "This script is for Debian. Elsewhere, use CMake as docs/getting-started.md shows." >&2
    return 1
  fi
  for package in "$@"; do
    if [ "$(dpkg-query -W -f='${db:Status-Status}' "$package" 2>/dev/null)" != installed ]; then
      missing+=("$package")
    fi
  done
  if [ ${#missing[@]} -gt 0 ]; then
    echo "Installing: ${missing[*]}"
    as_root apt-get update -qq || echo "Some package lists could not be updated; trying those at hand." >&2
    as_root env DEBIAN_FRONTEND=noninteractive apt-get install -y -qq --no-install-recommends "${missing[@]}" >/dev/null
  fi
}

# configure FOLDER [CMake options]
configure() {
  local folder=$1 generator=()
  shift
  [ -f "$folder/CMakeCache.txt" ] || generator=(-G Ninja)
  cmake -S "$loxos_root" -B "$folder" "${generator[@]}" --log-level=NOTICE -DCMAKE_BUILD_TYPE=Release -DLOXOS_NATIVE=ON \
    -DCMAKE_CXX_COMPILER_LAUNCHER=ccache -DCMAKE_EXPORT_COMPILE_COMMANDS=ON "$@"
}

# build FOLDER [options of cmake --build]
build() {
  CCACHE_BASEDIR=$loxos_root cmake --build "$1" --parallel "$(OMP_NUM_THREADS='' nproc)" "${@:2}"
}

# run_tests FOLDER [options of ctest]
run_tests() {
  (share_cores && ctest --test-dir "$1" --parallel "$(OMP_NUM_THREADS='' nproc)" --output-on-failure --no-tests=error "${@:2}")
}

# run_suite FOLDER [CMake options]
run_suite() {
  configure "$1" -DLOXOS_TESTS=ON "${@:2}"
  build "$1"
  run_tests "$1"
}
