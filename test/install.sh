#!/usr/bin/env bash
# Uses a finished build from outside the checkout: as a moved prefix, as a .deb, and through FetchContent.
set -euo pipefail
# shellcheck source=cmake/debian.sh
source "$(dirname "$0")/../cmake/debian.sh"
built=${1:-$loxos_root/build}
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
install_missing dpkg-dev file git

cmake --install "$built" --prefix "$work/first" >/dev/null
mv "$work/first" "$work/prefix"
"$work/prefix/bin/loxos" solve --gallery fe-22 --size 32 >/dev/null
cp -r "$loxos_root/example" "$work/user"
cmake -S "$work/user" -B "$work/user-build" -G Ninja -DCMAKE_PREFIX_PATH="$work/prefix" --log-level=WARNING
build "$work/user-build" --target example_belos example_stratimikos
ctest --test-dir "$work/user-build" -R 'belos|stratimikos' --output-on-failure --no-tests=error

rm -f "$built"/loxos_*.deb
cpack --config "$built/CPackConfig.cmake" >/dev/null
dpkg-deb --extract "$built"/loxos_*.deb "$work/unpacked"
"$work/unpacked/usr/bin/loxos" solve --gallery fe-22 --size 32 >/dev/null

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
add_executable(user "$work/user/belos.cpp")
target_link_libraries(user PRIVATE Loxos::loxos)
EOF
cmake -S "$work/fetcher" -B "$work/fetcher-build" -G Ninja --log-level=WARNING
build "$work/fetcher-build"
"$work/fetcher-build/user" "$work/user/belos.xml" >/dev/null
echo "The prefix, the package and FetchContent all work."
