#!/usr/bin/env bash
# Run a command beside a Slurm with two nodes and accounting. It all runs in namespaces of its own:
# its network is only a loopback, and the daemons, their jobs and the config end with the command.
#
# The command can stop and start a daemon by name: `slurm-daemon stop|start NAME`. The names are
# controller, accounting, node1 and node2.
set -euo pipefail

refuse() {
    echo "test-slurm: $1" >&2
    exit 1
}

if [ $$ != 1 ]; then
    [ "$(id -u)" = 0 ] || refuse "it must run as root, to make namespaces; use a container or a VM"
    packages="slurmctld slurmd slurmdbd slurm-client munge mariadb-server iproute2"
    for program in munged mungekey slurmctld slurmd slurmdbd sbatch mariadbd ip; do
        command -v "$program" >/dev/null || refuse "$program is missing: apt-get install $packages"
    done
    state=$(mktemp -d /tmp/dendrowave-slurm.XXXXXX)
    trap 'rm -rf "$state"' EXIT
    chmod 755 "$state"
    unshare --net --uts --ipc --pid --kill-child --mount-proc bash "$0" "$state" "$@"
    exit
fi

trap 'exit 130' INT TERM
export TEST_SLURM_STATE=$1
state=$1
shift
unset SLURM_CONF SLURM_CONF_SERVER
hostname localhost
ip link set lo up
# Slurm looks up names with AI_ADDRCONFIG, which fails if 127.0.0.1 is the only address.
ip address add 127.0.0.2/8 dev lo

mkdir -p /etc/slurm "$state"/{bin,controller,database,local}
ln -s "$(realpath "$(dirname "$0")/slurm_daemon.sh")" "$state/bin/slurm-daemon"
PATH=$state/bin:$PATH
# Each node mounts a private file system at $state/local, and the "login node" uses the folder
# itself. Jobs inherit this variable, so every node has its own compile cache.
export NUMBA_CACHE_DIR=$state/local/compiled

# The executor plugin clears SLURM_CONF inside jobs, so the file must be at the default path.
mount --types tmpfs config /etc/slurm
mount --types tmpfs database "$state/database"
cat >/etc/slurm/slurm.conf <<CONF
ClusterName=dendrowave
SlurmctldHost=localhost(127.0.0.1)
SlurmUser=root
AuthInfo=socket=$state/munge.socket
StateSaveLocation=$state/controller
SlurmdSpoolDir=$state/local/spool-%n
SlurmctldPidFile=$state/controller/slurmctld.pid
SlurmdPidFile=$state/local/slurmd-%n.pid
AccountingStorageType=accounting_storage/slurmdbd
AccountingStorageHost=127.0.0.1
AccountingStoragePass=$state/munge.socket
AccountingStorageEnforce=associations
ProctrackType=proctrack/linuxproc
TaskPlugin=task/none
TaskProlog=$state/bin/prolog
SelectType=select/cons_tres
SelectTypeParameters=CR_CPU_Memory,CR_LLN
SchedulerParameters=batch_sched_delay=0,sched_interval=1
SlurmdParameters=config_overrides
MpiDefault=none
MinJobAge=43200
MessageTimeout=5
KillWait=5
ReturnToService=2
NodeName=node1 NodeHostname=localhost NodeAddr=127.0.0.1 Port=6821 CPUs=2 RealMemory=4000
NodeName=node2 NodeHostname=localhost NodeAddr=127.0.0.1 Port=6822 CPUs=2 RealMemory=4000
PartitionName=test Nodes=node1,node2 Default=YES MaxTime=INFINITE State=UP
CONF
install --mode=600 /dev/stdin /etc/slurm/slurmdbd.conf <<CONF
AuthInfo=socket=$state/munge.socket
DbdHost=localhost
DbdAddr=127.0.0.1
SlurmUser=root
PidFile=$state/slurmdbd.pid
StorageType=accounting_storage/mysql
StorageHost=127.0.0.1
StorageUser=root
CONF
install /dev/stdin "$state/bin/prolog" <<PROLOG
#!/bin/sh
echo "export TMPDIR=$state/local"
PROLOG

await() {
    for _ in $(seq 400); do
        if "$@" >/dev/null 2>&1; then return; fi
        sleep 0.3
    done
    tail -n 20 "$state"/*.log >&2
    refuse "Slurm did not start: $*"
}

both_nodes_are_idle() {
    [ "$(sinfo --noheader --format='%D %t')" = "2 idle" ]
}

mungekey --create --keyfile="$state/munge.key"
munged --foreground --force --key-file="$state/munge.key" --socket="$state/munge.socket" \
    --pid-file="$state/munge.pid" --seed-file="$state/munge.seed" >"$state/munge.log" 2>&1 &
# Nothing outside this network namespace can reach the database, so it needs no accounts. It gets a
# temporary folder of its own: it names its files by process id, which another namespace may share.
mkdir "$state/database-tmp"
mariadbd --no-defaults --user=root --datadir="$state/database" --socket="$state/database/socket" \
    --tmpdir="$state/database-tmp" --bind-address=127.0.0.1 --skip-grant-tables \
    >"$state/database.log" 2>&1 &
await test -S "$state/munge.socket"
await mariadb-admin --no-defaults --socket="$state/database/socket" ping
slurm-daemon start accounting
await sacctmgr list cluster
slurm-daemon start controller
slurm-daemon start node1
slurm-daemon start node2
await both_nodes_are_idle

"$@"
