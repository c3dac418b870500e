#!/usr/bin/env bash
# Builds a wheel into dist/ that needs only NumPy and SciPy. It bundles Debian's libraries, with their licences.
set -euo pipefail
# shellcheck source=cmake/debian.sh
source "$(dirname "$0")/../../cmake/debian.sh"
install_missing "${loxos_packages[@]}"
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT

"${PYTHON:-/usr/bin/python3}" -m venv "$work/tools"
export PATH=$work/tools/bin:$PATH
pip install --quiet auditwheel patchelf wheel 'nanobind<3' scikit-build-core
CCACHE_BASEDIR=$loxos_root pip wheel --quiet --no-deps --no-build-isolation --wheel-dir "$work/raw" "$loxos_root" \
  --config-settings=build-dir="$loxos_root/build/python/portable" \
  --config-settings=cmake.define.CMAKE_CXX_COMPILER_LAUNCHER=ccache
auditwheel repair --wheel-dir "$work/repaired" "$work"/raw/*.whl
wheel unpack --dest "$work/unpacked" "$work"/repaired/*.whl
contents=$(echo "$work"/unpacked/*)
licences=$(echo "$contents"/*.dist-info)/licenses

# add_licence PACKAGE: with the general texts that Debian's file only refers to.
add_licence() {
  local general
  install -D -m 644 "/usr/share/doc/$1/copyright" "$licences/$1/copyright"
  while read -r general; do
    [ ! -f "$general" ] || cp "$general" "$licences/$1/"
  done < <(grep -oE '/usr/share/common-licenses/[A-Za-z0-9.-]*[A-Za-z0-9]' "$licences/$1/copyright" | sort -u)
}

for library in "$contents"/loxos.libs/*; do
  # auditwheel puts a hash into each name.
  name=$(basename "$library" | sed -E 's/-[0-9a-f]{8}(-[0-9a-f]{8})?\././')
  owners=$(dpkg-query --search "*/$name" | sed 's/[:,].*//')
  for package in $owners; do
    add_licence "$package"
  done
done
# These are linked statically.
add_licence libmumps-seq-dev
install -D -m 644 -t "$licences/nanobind" "$(find "$work"/tools/lib/*/site-packages/nanobind-* -name LICENSE)"
mkdir "$licences/robin-map"
sed '/\*\//q' "$(find "$work/tools" -name robin_map.h)" >"$licences/robin-map/LICENSE"

mkdir -p "$loxos_root/dist"
wheel pack --dest-dir "$loxos_root/dist" "$contents"
