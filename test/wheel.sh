#!/usr/bin/env bash
# Builds the wheel, and runs the README's example in a bare Debian that has only Python, NumPy and SciPy, with each
# instruction set. Then it installs from a git URL, which sees the last commit.
set -euo pipefail
# shellcheck source=cmake/debian.sh
source "$(dirname "$0")/../cmake/debian.sh"
cd "$loxos_root"
work=$(mktemp -d)
trap 'as_root rm -rf "$work"' EXIT
install_missing debootstrap git

packages/python/wheel.sh
# shellcheck disable=SC2016
mirror=$(apt-get indextargets --no-release-info --format '$(REPO_URI)' 'Release: bookworm' | sed -n 1p)
as_root debootstrap --variant=minbase --include=python3 bookworm "$work/root" "$mirror" >"$work/log"
/usr/bin/python3 -m venv "$work/environment"
# shellcheck disable=SC2012
"$work/environment/bin/pip" install --quiet --target "$work/packages" "$(ls -t dist/loxos-*.whl | sed -n 1p)"
as_root mv "$work/packages" "$work/root/packages"

# shellcheck disable=SC2016
example=$(sed -n '/^```python$/,/^```$/{/```/!p}' README.md)
example+='
assert np.linalg.norm(A @ x - b) <= 1e-8 * np.linalg.norm(b)
assert np.allclose(loxos.solve(A, b, strategy="direct"), x)'
for hidden in "" -AVX512F -AVX512F,-AVX2; do
  best=$(GLIBC_TUNABLES=glibc.cpu.hwcaps=$hidden ld.so --help | sed -nE 's,^ *(x86-64-v[34]) \(supported.*,glibc-hwcaps/\1/,p' | sed -n 1p)
  as_root chroot "$work/root" env GLIBC_TUNABLES=glibc.cpu.hwcaps=$hidden LD_DEBUG=libs PYTHONPATH=/packages \
    /usr/bin/python3 -c "$example" 2>"$work/log" || { tail "$work/log" && false; }
  grep "calling init: .*/lib/${best}libloxos_python.so" "$work/log"
done

"$work/environment/bin/pip" install --quiet "git+file://$loxos_root" --config-settings=cmake.define.LOXOS_NATIVE=ON
(cd / && "$work/environment/bin/python" -c "$example")
echo "The wheel works in a bare Debian with each instruction set, and so does an install from git."
