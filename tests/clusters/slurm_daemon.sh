#!/usr/bin/env bash
# slurm-daemon start|stop NAME, for a command that with_slurm.sh runs.
set -euo pipefail
state=${TEST_SLURM_STATE:?run this under with_slurm.sh}
name=$2
pid_file=$state/$name.pid

is_running() {
    [ -e "$pid_file" ] && ps -o state= -p "$(cat "$pid_file")" | grep -qv Z
}

if [ "$1" = stop ]; then
    # A node is killed outright, as by a power cut. Its jobs are in its PID namespace, and die too.
    case $name in node*) signal=KILL ;; *) signal=TERM ;; esac
    kill -s $signal "$(cat "$pid_file")"
    while is_running; do sleep 0.1; done
    exit
fi

if is_running; then exit; fi
case $name in
controller) daemon=(slurmctld -D) ;;
accounting) daemon=(slurmdbd -D) ;;
node*)
    boot='mount --types tmpfs local "$0/local" && slurmd -D -N "$1"; exit'
    daemon=(unshare --pid --kill-child --mount-proc sh -c "$boot" "$state" "$name")
    ;;
esac
"${daemon[@]}" >>"$state/$name.log" 2>&1 </dev/null &
echo $! >"$pid_file"
