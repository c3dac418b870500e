# shellcheck shell=bash
# Sourced, after cmake/debian.sh, by the scripts that test in a chroot of Debian unstable. They need root or sudo.

# in_unstable NAME COMMANDS [arguments]
# Runs the commands with the project read-only at /loxos. Each name has a system of its own, which is kept.
in_unstable() {
  local system=${XDG_CACHE_HOME:-$HOME/.cache}/loxos/$1
  install_missing debootstrap
  if [ ! -f "$system/.complete" ]; then
    as_root rm -rf "$system"
    mkdir -p "$system"
    as_root debootstrap --variant=minbase sid "$system" >/dev/null
    as_root touch "$system/.complete"
  fi
  # The mounts live in a namespace of their own, and end with it.
  # shellcheck disable=SC2016,SC2154
  as_root unshare --mount bash -euc '
    system=$1 project=$2 data=$3 commands=$4
    shift 4
    mkdir -p "$system/loxos" "$system/data"
    mount --rbind /dev "$system/dev"
    mount --rbind /proc "$system/proc"
    mount --rbind /sys "$system/sys"
    mount --bind -o ro "$project" "$system/loxos"
    [ -z "$data" ] || mount --bind -o ro "$data" "$system/data"
    exec chroot "$system" env LOXOS_TEST_DATA="${data:+/data}" bash -euc "source /loxos/cmake/debian.sh; source /loxos/test/unstable.sh; $commands" bash "$@"
  ' bash "$system" "$loxos_root" "${LOXOS_TEST_DATA:-}" "${@:2}"
}

# Inside such a system, installs what the core and its tests need.
prepare_for_core() {
  local part archive
  install_missing g++ cmake ninja-build ccache libopenmpi-dev openmpi-bin libkokkos-dev liblapack-dev \
    libfast-float-dev libgtest-dev
  # The CMake files of that Kokkos name two archives that hold no code and that the package leaves out.
  for part in algorithms simd; do
    archive=/usr/lib/$(g++ -print-multiarch)/libkokkos$part.a
    [ -f "$archive" ] || ar rc "$archive"
  done
}
