#!/bin/sh
# run.sh [size of the torus] [size of fe-22]
# The one command of the folder that test/machine.sh packs. It ends within eight minutes, and fails if a test or a
# solve does, or if a step had no time to finish. By default both problems have a million rows.
set -u
here=$(cd "$(dirname "$0")" && pwd)
torus=${1:-159}
square=${2:-1024}
deadline=$(($(date +%s) + 470))
cores=$(OMP_NUM_THREADS='' nproc)
most=$((cores < 16 ? cores : 16))
status=0

# step THREADS PROGRAM [arguments]
# The folder's own loader runs it, so that only the GPU's driver comes from the machine.
step() {
  threads=$1 program=$2
  shift 2
  left=$((deadline - $(date +%s)))
  if [ "$left" -le 0 ] || ! OMP_NUM_THREADS=$threads OMP_PROC_BIND=spread OMP_PLACES=threads timeout -k 5 "$left" \
    "$here/lib/loader" --library-path "$here/lib${LD_LIBRARY_PATH:+:$LD_LIBRARY_PATH}" "$here/$program" "$@"; then
    echo "FAILED, or out of time: $program $* on $threads threads"
    status=1
  fi
}

if [ -d "$here/gpu" ] && nvidia-smi -L 2>/dev/null; then
  step "$most" gpu/loxos_portable_tests --gtest_brief=1
  step "$most" gpu/loxos-measure fe-22 "$square" portable
  step "$most" gpu/loxos-measure torus-q2 "$torus" portable
else
  echo "There is no GPU, or no program for one, so the portable kernels are only tested, on the host's threads."
  step "$most" host/loxos_portable_tests --gtest_brief=1
fi

# The longest runs come last, so that a slow machine still gives the others.
for count in "$most" 8 4 2 1; do
  if [ "$count" -lt "${last:-17}" ]; then
    step "$count" host/loxos-measure fe-22 "$square" host
    step "$count" host/loxos-measure torus-q2 "$torus" host
    last=$count
  fi
done
exit "$status"
