#!/usr/bin/env bash
# Runs the solver over TCP on four hosts, which are network namespaces with a route to each other and to nothing else.
# It checks that the answer is that of shared memory, and times the cycle's schedules under an added delay.
# Usage: test/network.sh [build folder] [milliseconds of delay on each link]. It needs root or sudo.
set -euo pipefail
# shellcheck source=cmake/debian.sh
source "$(dirname "$0")/../cmake/debian.sh"

if [ "${1:-}" != --inside ]; then
  install_missing iproute2 iputils-ping vde2 jq
  # The namespaces, and every process in them, end with this command.
  as_root unshare --net --mount --pid --fork --kill-child --mount-proc "$0" --inside \
    "$(realpath "${1:-$loxos_root/build}")/bin/loxos" "${2:-1}"
  exit
fi

loxos=$2
delay=$3
subnet=192.0.2 # reserved for documentation
mount -t tmpfs none /run
cd /run
ip link set lo up
share_cores

cat >agent <<'END'
#!/bin/sh
host=host${1##*.}
shift
exec ip netns exec "$host" unshare --uts sh -c "hostname $host; $*"
END
chmod +x agent

link_directly() {
  ip link add name "$1" type veth peer name wire netns "host$2"
}

link_with_delay() {
  ip tuntap add dev "$1" mode tap
  ip -n "host$2" tuntap add dev wire mode tap
  dpipe vde_plug "tap://$1" = wirefilter --delay "$delay" = ip netns exec "host$2" vde_plug tap://wire 2>/dev/null &
}

# make_hosts LINK joins four new hosts to a switch of that name.
make_hosts() {
  ip -all netns delete
  ip link add name "$1" up type bridge
  for host in 1 2 3 4; do
    ip netns add "host$host"
    "link_$1" "$1$host" "$host"
    ip link set "$1$host" master "$1" up
    ip -n "host$host" address add "$subnet.$host/24" dev wire
    ip -n "host$host" link set wire up
    ip -n "host$host" link set lo up
  done
  ip netns exec host1 ping -q -c 1 -w 20 "$subnet.4" >/dev/null
}

# solve NAME LAUNCHER [options]
solve() {
  "$2" "$loxos" solve --gallery fe-22 --size 300 --random-rhs --solution "$1.mtx" --report "$1.json" "${@:3}" >"$1.log"
}

in_shared_memory() {
  mpirun -n 4 "$@"
}

over_tcp() {
  ip netns exec host1 unshare --uts sh -c 'hostname host1; exec "$@"' sh \
    mpirun -n 4 --host "$subnet.1,$subnet.2,$subnet.3,$subnet.4" --mca plm_rsh_agent /run/agent \
    --mca btl self,tcp --mca btl_tcp_if_include wire --mca oob_tcp_if_include wire "$@"
}

# The model charges a delay for each exchange, of which CG adds a product and three reductions of two steps.
# A strip sends two messages in an exchange, unless there are only two strips.
describe() {
  jq -r --arg name "$2" --argjson hop "$one_way" --slurpfile direct "direct-$1.json" '
    ([.levels[] | select(.ranks > 1) | .visits] | add) as $visits
    | ([.levels[] | .cycle.messages / (if .ranks > 2 then 2 else 1 end)] | add) as $exchanges
    | "| \($name) | \(.iterations) | \($visits) | \(.solve_seconds * 100 | round / 100)"
      + " | \(1000 * (.solve_seconds - $direct[0].solve_seconds) / (.iterations + 1) | round) | \(($exchanges + 7) * $hop | round) |"' \
    "delayed-$1.json"
}

solve_with_both_schedules() {
  solve "$1-default" "$2"
  solve "$1-arithmetic" "$2" --set 'cycle: latency=0'
}

solve_with_both_schedules shared in_shared_memory
make_hosts directly
solve_with_both_schedules direct over_tcp
make_hosts with_delay
one_way=$(ip netns exec host1 ping -q -c 50 -i 0.02 "$subnet.4" | awk -F/ '/^rtt/ { print $5 / 2 }')
solve_with_both_schedules delayed over_tcp

for run in {direct,delayed}-{default,arithmetic}; do
  cmp "$run.mtx" "shared-${run#*-}.mtx"
done
echo "Every solution over TCP equals that in shared memory, bit for bit. A delayed message takes $one_way ms."
echo "| schedule | iterations | visits on several ranks | solve, s | ms added to an iteration | by the model |"
echo "|---|---|---|---|---|---|"
describe default "the default"
describe arithmetic "by arithmetic alone"
