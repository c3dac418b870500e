#!/usr/bin/env bash
# Runs the tests on the Trilinos and compiler of Debian unstable, in a chroot. It needs root or sudo.
set -euo pipefail
# shellcheck source=cmake/debian.sh
source "$(dirname "$0")/../cmake/debian.sh"
system=${XDG_CACHE_HOME:-$HOME/.cache}/loxos/current

install_missing debootstrap
if [ ! -x "$system/usr/bin/apt-get" ]; then
  mkdir -p "$system"
  as_root debootstrap --variant=minbase sid "$system"
fi

# The mounts live in a namespace of their own, and end with it.
# shellcheck disable=SC2016
as_root unshare --mount bash -euc '
  system=$1 project=$2 data=$3
  shift 3
  mkdir -p "$system/loxos" "$system/data"
  mount --rbind /dev "$system/dev"
  mount --rbind /proc "$system/proc"
  mount --rbind /sys "$system/sys"
  mount --bind -o ro "$project" "$system/loxos"
  [ -z "$data" ] || mount --bind -o ro "$data" "$system/data"
  exec chroot "$system" env LOXOS_TEST_DATA="${data:+/data}" bash -euc "
    source /loxos/cmake/debian.sh
    install_missing \"\${loxos_packages[@]}\" libgtest-dev
    run_suite /build -DLOXOS_WERROR=ON \"\$@\"" bash "$@"
' bash "$system" "$loxos_root" "${LOXOS_TEST_DATA:-}" "$@"
