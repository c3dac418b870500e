#!/usr/bin/env bash
# Runs the manual's blocks of shell commands as they are printed, page by page, on the build in build/. A block
# after a line "<!-- not run: REASON -->" is left out. Arguments name the pages.
set -euo pipefail
# shellcheck source=cmake/debian.sh
source "$(dirname "$0")/../cmake/debian.sh"
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
share_cores
pages=("$@")
[ $# -gt 0 ] || pages=("$loxos_root"/docs/*.md)

# The commands write into the working folder, so they get one that only looks like the checkout.
mkdir "$work/checkout" "$work/bin"
cd "$work/checkout"
mkdir example
ln -s "$loxos_root/build" .
cp "$loxos_root/example/fenicsx_heat.py" example
printf '#!/bin/sh\nexec "%s/example/quickstart.sh" "$@"\n' "$loxos_root" >example/quickstart.sh

# What the pages take for the reader's own. The packages are installed already, so sudo only checks that.
printf '#!/bin/sh\nshift 2\nexec dpkg-query --show "$@"\n' >"$work/bin/sudo"
cat >your-program <<'EOF'
#!/usr/bin/python3
import sys, petsc4py
petsc4py.init(sys.argv)
from petsc4py import PETSc
A = PETSc.Mat().createAIJ(1000, nnz=3)
for i in range(*A.getOwnershipRange()):
    for j in range(max(i - 1, 0), min(i + 2, 1000)):
        A[i, j] = 2 if i == j else -1
A.assemble()
ksp = PETSc.KSP().create()
ksp.setOperators(A)
ksp.setFromOptions()
x, b = A.createVecs()
b.set(1)
ksp.solve(b, x)
assert ksp.getPC().getType() == "loxos" and ksp.getConvergedReason() > 0
EOF
chmod +x your-program example/quickstart.sh "$work/bin/sudo"
export PATH=$work/bin:$loxos_root/build/bin:/usr/bin:$PATH
loxos solve --gallery fe --size 20 --hierarchy levels --solution b.mtx >/dev/null
gzip <levels/A0.mtx >A.mtx.gz
loxos parameters >p.xml

for page in "${pages[@]}"; do
  awk '/^```/ { inside = $0 == "```sh" && before !~ /^<!-- not run: /; next } inside; { before = $0 }' \
    "$page" >"$work/commands"
  if grep -q quickstart "$work/commands"; then
    rm -f "$loxos_root/build/lib/libloxos_petsc.so"  # which it must build by itself
  fi
  if ! bash -eu "$work/commands" >"$work/output" 2>&1; then
    tail -n 30 "$work/output"
    echo "The commands of $page have failed." >&2
    exit 1
  fi
done
echo "The manual's commands work."
