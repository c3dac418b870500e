#!/usr/bin/env bash
# Installs what is missing on Debian 12, builds into build/, and solves a rotated anisotropic problem on two
# ranks. Arguments go on to `loxos solve`.
set -euo pipefail
# shellcheck source=cmake/debian.sh
source "$(dirname "$0")/../cmake/debian.sh"

install_missing "${loxos_packages[@]}"
configure "$loxos_root/build"
targets=(loxos_command)
if grep -q /packages/petsc/ "$loxos_root/build/compile_commands.json"; then
  targets+=(loxos_petsc)
fi
build "$loxos_root/build" --target "${targets[@]}"

problem=(--gallery fe-22)
size=(--size 512)
takes_value=false
for argument in "$@"; do
  if $takes_value; then
    takes_value=false
    continue
  fi
  case $argument in
    --gallery*) problem=() ;;
    --size*) size=() ;;
    [!-]*) problem=() size=() ;;
  esac
  case $argument in
    --*=* | --timers | --random-rhs | --help) ;;
    --*) takes_value=true ;;
  esac
done
[ ${#problem[@]} -gt 0 ] || size=()
exec mpirun --quiet -n 2 "$loxos_root/build/bin/loxos" solve "${problem[@]}" "${size[@]}" "$@"
