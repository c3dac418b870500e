#!/usr/bin/env bash
# Runs the tests under AddressSanitizer and UBSan, in build-sanitize/. Arguments go on to CMake.
set -euo pipefail
# shellcheck source=cmake/debian.sh
source "$(dirname "$0")/../cmake/debian.sh"

install_missing "${loxos_packages[@]}" libgtest-dev
run_suite "$loxos_root/build-sanitize" -DLOXOS_SANITIZE=ON -DCMAKE_BUILD_TYPE=None -DCMAKE_CXX_FLAGS="-O1 -g1" "$@"
