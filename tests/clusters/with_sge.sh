#!/usr/bin/env bash
# Run a command beside a one-node SGE, in namespaces of its own: its network is only a loopback,
# and whatever was started there ends with the command.
set -euo pipefail

refuse() {
    echo "test-sge: $1" >&2
    exit 1
}

programs=/usr/lib/gridengine
shared=/usr/share/gridengine

if [ $$ != 1 ]; then
    [ "$(id -u)" = 0 ] || refuse "it must run as root, to make namespaces; use a container or a VM"
    for program in sge_qmaster sge_execd qsub ip; do
        command -v "$program" >/dev/null ||
            refuse "$program is missing: apt-get install gridengine-{master,exec,client} iproute2"
    done
    SGE_ROOT=$(mktemp -d /tmp/dendrowave-sge.XXXXXX)
    trap 'rm -rf "$SGE_ROOT"' EXIT
    export SGE_ROOT SGE_CELL=default SGE_QMASTER_PORT=6444 SGE_EXECD_PORT=6445
    unshare --net --uts --pid --kill-child --mount-proc bash "$0" "$@"
    exit
fi

trap 'exit 130' INT TERM
hostname localhost
ip link set lo up

common=$SGE_ROOT/$SGE_CELL/common
mkdir -p "$common" "$SGE_ROOT"/{spooldb,qmaster/job_scripts,execd}
ln -s /var/lib/gridengine/{bin,lib,util,utilbin} "$SGE_ROOT"
echo localhost >"$common/act_qmaster"

# Copy SGE's "name value" lines, with the given ones in place of those of the same name.
setting() {
    local edits=()
    for line in "$@"; do edits+=(-e "s|^${line%% *} .*|$line|"); done
    sed -e "s|/var/spool/gridengine|$SGE_ROOT|" "${edits[@]}"
}

await() {
    for _ in $(seq 200); do
        if "$@" >/dev/null 2>&1; then return; fi
        sleep 0.3
    done
    tail -n 20 "$SGE_ROOT"/*.log "$SGE_ROOT/qmaster/messages" >&2
    refuse "SGE did not start"
}

queue_is_up() {
    qstat -f | grep -E '^test@.* lx-[a-z0-9]+ *$'
}

{
    setting "admin_user none" <$shared/default-bootstrap >"$common/bootstrap"
    setting "min_uid 0" "min_gid 0" "load_report_time 00:00:02" "mailer /bin/true" \
        "reporting_params accounting=true reporting=false flush_time=00:00:02" \
        <$shared/default-configuration >"$SGE_ROOT/global"
    $programs/spoolinit berkeleydb libspoolb "$SGE_ROOT/spooldb" init
    $programs/spooldefaults configuration "$SGE_ROOT/global"
    $programs/spooldefaults complexes $shared/util/resources/centry
    $programs/spooldefaults usersets $shared/util/resources/usersets
    $programs/spooldefaults managers root

    SGE_ND=1 sge_qmaster >"$SGE_ROOT/qmaster.log" 2>&1 &
    await qconf -sh
    qconf -as localhost
    qconf -ssconf | setting "schedule_interval 0:0:1" >"$SGE_ROOT/scheduler"
    qconf -Msconf "$SGE_ROOT/scheduler"
    printf '%s\n' "pe_name smp" "slots 99" "user_lists NONE" "xuser_lists NONE" \
        "start_proc_args NONE" "stop_proc_args NONE" 'allocation_rule $pe_slots' \
        "control_slaves FALSE" "job_is_first_task TRUE" "urgency_slots min" \
        "accounting_summary FALSE" "qsort_args NONE" >"$SGE_ROOT/smp"
    qconf -Ap "$SGE_ROOT/smp"
    # The queue keeps SGE's default shell, csh, which a profile has to override.
    qconf -sq | setting "qname test" "hostlist localhost" "slots 2" "pe_list smp" \
        "load_thresholds NONE" >"$SGE_ROOT/queue"
    qconf -Aq "$SGE_ROOT/queue"
    SGE_ND=1 sge_execd >"$SGE_ROOT/execd.log" 2>&1 &
    await queue_is_up
} >/dev/null

"$@"
