#!/usr/bin/env bash
# Uses a finished build from outside the checkout: as a moved prefix, as a .deb, and through FetchContent.
# It needs the git history. With "--built-only" after the build's folder it leaves out FetchContent, which compiles anew.
set -euo pipefail
# shellcheck source=cmake/debian.sh
source "$(dirname "$0")/../cmake/debian.sh"
built=${1:-$loxos_root/build}
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
install_missing dpkg-dev file git

# build_and_test PROJECT [CMake options]
build_and_test() {
  cmake -S "$1" -B "$1/build" -G Ninja --log-level=WARNING "${@:2}"
  build "$1/build"
  ctest --test-dir "$1/build" --output-on-failure --no-tests=error
}

cmake --install "$built" --prefix "$work/first" >/dev/null
mv "$work/first" "$work/prefix"
"$work/prefix/bin/loxos" solve --gallery fe-22 --size 32 >/dev/null

if [ -f "$built/lib/libloxos_petsc.so" ]; then
  PETSC_OPTIONS="-dll_append $work/prefix/lib/libloxos_petsc.so" /usr/bin/python3 -c \
    'from petsc4py import PETSc; PETSc.PC().create().setType("loxos")'
fi

# The examples of each release must go on building as they are.
releases=(454799a 65efd97)
for release in "${releases[@]}"; do
  mkdir "$work/$release"
  git -C "$loxos_root" archive "$release" example | tar -x -C "$work/$release"
  build_and_test "$work/$release/example" -DCMAKE_PREFIX_PATH="$work/prefix"
done

mkdir "$work/c"
cat >"$work/c/CMakeLists.txt" <<EOF
cmake_minimum_required(VERSION 3.20)
project(OnlyC LANGUAGES C)
find_package(Loxos REQUIRED)
add_executable(user "$loxos_root/example/c_interface.c")
target_link_libraries(user PRIVATE Loxos::core m)
target_compile_options(user PRIVATE -std=c99 -pedantic-errors)
add_executable(trapping "$loxos_root/test/c/TrappingProgram.c")
target_link_libraries(trapping PRIVATE Loxos::core m)
enable_testing()
add_test(NAME user COMMAND user)
EOF
build_and_test "$work/c" -DCMAKE_PREFIX_PATH="$work/prefix"

if [ -f "$built/lib/libloxos_fortran.so" ]; then
  mkdir "$work/fortran"
  cat >"$work/fortran/CMakeLists.txt" <<EOF
cmake_minimum_required(VERSION 3.20)
project(OnlyFortran LANGUAGES Fortran)
find_package(Loxos REQUIRED)
add_executable(user "$loxos_root/example/fortran_interface.f90")
target_link_libraries(user PRIVATE Loxos::fortran)
enable_testing()
add_test(NAME user COMMAND user)
EOF
  build_and_test "$work/fortran" -DCMAKE_PREFIX_PATH="$work/prefix"
fi

rm -f "$built"/loxos_*.deb
cpack --config "$built/CPackConfig.cmake" >/dev/null
dpkg-deb --extract "$built"/loxos_*.deb "$work/unpacked"
"$work/unpacked/usr/bin/loxos" solve --gallery fe-22 --size 32 >/dev/null

echo "The prefix, the released examples, C alone, Fortran alone and the package all work."
if [ "${2:-}" = --built-only ]; then
  exit 0
fi

# FetchContent sees the last commit, not the working tree.
mkdir "$work/fetcher"
cat >"$work/fetcher/CMakeLists.txt" <<EOF
cmake_minimum_required(VERSION 3.20)
project(Fetcher LANGUAGES CXX)
include(FetchContent)
FetchContent_Declare(Loxos GIT_REPOSITORY "file://$loxos_root" GIT_TAG $(git -C "$loxos_root" rev-parse HEAD))
FetchContent_MakeAvailable(Loxos)
if(TARGET loxos_tests OR TARGET loxos_command)
  message(FATAL_ERROR "A fetched Loxos must build only its library")
endif()
add_executable(user "$loxos_root/example/belos.cpp")
target_link_libraries(user PRIVATE Loxos::loxos)
enable_testing()
add_test(NAME user COMMAND user "$loxos_root/example/belos.xml")
EOF
build_and_test "$work/fetcher"

# That build is portable. Once installed, it must load the best core that glibc allows, and each must work.
cmake --install "$work/fetcher/build" --prefix "$work/portable" >/dev/null
rm -r "$work/c/build"
build_and_test "$work/c" -DCMAKE_PREFIX_PATH="$work/portable"
if [ "$(uname -m)" = x86_64 ]; then
  for hidden in "" -AVX512F -AVX512F,-AVX2; do
    export GLIBC_TUNABLES=glibc.cpu.hwcaps=$hidden
    best=$(ld.so --help | sed -nE 's,^ *(x86-64-v[34]) \(supported.*,glibc-hwcaps/\1/,p' | sed -n 1p)
    ldd "$work/c/build/user" | grep -F "/lib/${best}libloxos_core.so"
    "$work/c/build/user" >/dev/null
    "$work/c/build/trapping"
  done
fi
echo "FetchContent and the choice of kernels work."
