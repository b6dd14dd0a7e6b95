#!/usr/bin/env bash
# Run a command beside a one-node Slurm on loopback. In namespaces of its own, the daemons, their
# jobs and the config all end with the command, however it ends.
set -euo pipefail

# The executor plugin clears SLURM_CONF inside jobs, so the file must be at the default path.
conf=/etc/slurm/slurm.conf

refuse() {
    echo "test-slurm: $1" >&2
    exit 1
}

if [ $$ != 1 ]; then
    if [ -e "$conf" ] || [ -L "$conf" ] || [ -n "${SLURM_CONF:-}${SLURM_CONF_SERVER:-}" ] ||
        grep -qsxE 'slurmctld|slurmd' /proc/[0-9]*/comm; then
        refuse "this machine already has a Slurm set-up, which is left alone"
    fi
    [ "$(id -u)" = 0 ] || refuse "it must run as root, to make namespaces; use a container or a VM"
    for program in munged mungekey slurmctld slurmd sbatch; do
        command -v "$program" >/dev/null ||
            refuse "$program is missing: apt-get install slurmctld slurmd slurm-client munge"
    done
    state=$(mktemp -d /tmp/dendrowave-slurm.XXXXXX)
    trap 'rm -rf "$state"' EXIT
    chmod 755 "$state"
    unshare --pid --kill-child --mount-proc bash "$0" "$state" "$@"
    exit
fi

trap 'exit 130' INT TERM
state=$1
shift
mkdir -p "$(dirname "$conf")" "$state/controller" "$state/node"
mount --types tmpfs config "$(dirname "$conf")"
cat >"$conf" <<CONF
ClusterName=dendrowave
SlurmctldHost=localhost(127.0.0.1)
CommunicationParameters=NoInAddrAny,NoCtldInAddrAny
SlurmUser=root
AuthInfo=socket=$state/munge.socket
StateSaveLocation=$state/controller
SlurmdSpoolDir=$state/node
SlurmctldPidFile=$state/slurmctld.pid
SlurmdPidFile=$state/slurmd.pid
ProctrackType=proctrack/linuxproc
TaskPlugin=task/none
SelectType=select/cons_tres
SelectTypeParameters=CR_CPU_Memory
SchedulerParameters=batch_sched_delay=0,sched_interval=1
SlurmdParameters=config_overrides
MpiDefault=none
MinJobAge=43200
ReturnToService=2
NodeName=localhost NodeAddr=127.0.0.1 CPUs=2 RealMemory=4000
PartitionName=test Nodes=localhost Default=YES MaxTime=INFINITE State=UP
CONF

start() {
    "$@" >"$state/$1.log" 2>&1 &
}

await() {
    for _ in $(seq 100); do
        if "$@"; then return; fi
        sleep 0.3
    done
    tail -n 20 "$state"/*.log >&2
    refuse "Slurm did not start"
}

node_is_idle() {
    [ "$(sinfo --noheader --format=%t 2>/dev/null)" = idle ]
}

mungekey --create --keyfile="$state/munge.key"
start munged --foreground --force --key-file="$state/munge.key" --socket="$state/munge.socket" \
    --pid-file="$state/munge.pid" --seed-file="$state/munge.seed"
await test -S "$state/munge.socket"
start slurmctld -D
start slurmd -D -N localhost
await node_is_idle

"$@"
