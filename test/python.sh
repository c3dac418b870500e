#!/usr/bin/env bash
# Installs the Python package beside Debian's SciPy and beside the newest, and runs its tests with both.
# Arguments go on to pytest.
set -euo pipefail
# shellcheck source=cmake/debian.sh
source "$(dirname "$0")/../cmake/debian.sh"
cd "$loxos_root"
install_missing "${loxos_packages[@]}" python3-mpi4py python3-petsc4py-real python3-scipy

# Debian's Python, so that the tests can load its mpi4py and petsc4py beside Loxos.
environment=$loxos_root/build/python/environment
if [ ! -x "$environment/bin/pytest" ]; then
  /usr/bin/python3 -m venv --system-site-packages "$environment"
  "$environment/bin/pip" install --quiet --ignore-installed 'nanobind<3' scikit-build-core pytest
  "$environment/bin/pip" install --quiet matplotlib 'numpy<2' scipy
fi
newest=$loxos_root/build/python/newest
if [ ! -x "$newest/bin/pytest" ]; then
  /usr/bin/python3 -m venv "$newest"
  "$newest/bin/pip" install --quiet matplotlib numpy scipy pytest
fi

wheels=$loxos_root/build/python/wheels
rm -rf "$wheels"
CCACHE_BASEDIR=$loxos_root "$environment/bin/pip" wheel --quiet --no-build-isolation --no-deps --wheel-dir "$wheels" . \
  --config-settings=build-dir=build/python/objects \
  --config-settings=cmake.define.{LOXOS_NATIVE=ON,LOXOS_WERROR=ON,CMAKE_CXX_COMPILER_LAUNCHER=ccache,CMAKE_EXPORT_COMPILE_COMMANDS=ON}
for tested in "$environment" "$newest"; do
  "$tested/bin/pip" install --quiet --no-deps --force-reinstall "$wheels"/*.whl
  PYTHONDONTWRITEBYTECODE=1 "$tested/bin/pytest" --quiet "$@"
done
