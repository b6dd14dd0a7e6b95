"""The pbs and generic profiles against stand-ins, not against a real server.

The replies follow OpenPBS's pbs_messages.c, Torque's manual ("Job Exit Status"), and what sites
publish of their own qstat.
"""

import os
import re
import subprocess

import pytest
import yaml
from runs import small_config

from dendrowave.schedulers.job_status import NOTES_VARIABLE, job_status
from dendrowave.schedulers.outages import is_outage

JOB = "179.host"
FINISHED = f"qstat: {JOB} Job has finished, use -x or -H to obtain historical job information"
DOWN = "Connection refused\nqstat: cannot connect to server host (errno=111)"


def listing(state, *more):
    lines = ("Job_Name = dendrowave", f"job_state = {state}", "queue = batch", *more)
    return f"Job Id: {JOB}\n" + "".join(f"    {line}\n" for line in lines)


def saying(reply):
    is_error = not reply.startswith("Job Id")
    return f"echo '{reply}' >&2; exit 153" if is_error else f"echo '{reply}'"


@pytest.fixture
def status(folder, stand_in, monkeypatch, capsys):
    """The answer and the explanation, given the replies of `qstat -f` and `qstat -x -f`."""
    monkeypatch.chdir(folder)
    monkeypatch.setenv("PATH", str(folder / "bin"))
    monkeypatch.setenv(NOTES_VARIABLE, str(folder))
    stand_in("qdel", 'echo "$1" > deleted')

    def ask(reply, history="<Data></Data>"):
        stand_in("qstat", f'if [ "$1" = -x ]; then {saying(history)}; else {saying(reply)}; fi')
        return job_status("pbs", JOB), capsys.readouterr().err

    return ask


@pytest.mark.parametrize("state", "QHWTRSUE")
def test_a_job_that_is_not_over_is_running(status, state):
    assert status(listing(state, "Exit_status = -3")) == ("running", "")


def test_a_finished_job_is_a_success_though_still_listed(status):
    assert status(listing("C", "exit_status = 0")) == ("success", "")
    assert status(FINISHED, listing("F", "Exit_status = 0")) == ("success", "")


@pytest.mark.parametrize(
    ("replies", "cause"),
    [
        ([FINISHED, listing("F", "Exit_status = -29")], "was killed for its time"),
        ([FINISHED, listing("F", "Exit_status = -27")], "was killed for its memory"),
        ([FINISHED, listing("F", "Exit_status = 1")], "failed (exit status 1)"),
        ([FINISHED, listing("F", "Exit_status = -10")], "failed (exit status -10)"),
        ([FINISHED, listing("F", "Exit_status = -11")], "failed (exit status -11)"),
        ([listing("C", "exit_status = -10")], "was killed for its memory"),
        ([FINISHED, listing("F")], "was deleted before it ran"),
        ([listing("C", "exit_status = -11")], "was killed for its time"),
        ([listing("C", "exit_status = 271")], "failed (exit status 271)"),
    ],
)
def test_a_failure_comes_with_its_cause(status, replies, cause):
    answer, explanation = status(*replies)
    assert answer == "failed" and explanation.startswith(f"Cluster job {JOB} {cause}")


@pytest.mark.parametrize(
    ("here", "substate", "there", "expected"),
    [
        (FINISHED, 92, listing("F", "Exit_status = 0"), "success"),
        (FINISHED, 92, listing("F", "Exit_status = -29"), "failed"),
        (FINISHED, 92, DOWN, "success"),  # so that its output decides
        (f"qstat: Unknown Job Id {JOB}", 94, listing("R"), "running"),
        (f"qstat: Unknown Job Id {JOB}", 94, DOWN, "running"),
    ],
)
def test_a_job_that_has_moved_is_followed_on_its_new_server(
    status, stand_in, here, substate, there, expected
):
    moved = listing("M", f"substate = {substate}").replace("batch", "batch@far")
    cases = f"*@far) {saying(there)};; -x*) {saying(moved)};; *) {saying(here)};;"
    stand_in("qstat", f'case "$*" in {cases} esac')
    assert job_status("pbs", JOB) == expected


@pytest.mark.parametrize(
    ("message", "expected"),
    [
        (DOWN, True),
        ("Cannot connect to default server host 'head' - check pbs_server daemon", True),
        ("No Permission.\nqsub: cannot connect to server head (errno=15007)", False),
        ("qsub: Unknown queue", False),
        ("qsub: Job violates queue and/or server resource limits", False),
    ],
)
def test_an_outage_is_told_from_a_refusal(message, expected):
    assert is_outage(message) == expected


def test_a_job_that_pbs_has_given_up_on_is_deleted(status, folder):
    answer, explanation = status(listing("H", "comment = job held, too many failed at\n\ttempts"))
    assert answer == "failed" and "cannot start: job held" in explanation
    assert (folder / "deleted").read_text() == f"{JOB}\n"


@pytest.mark.parametrize("replies", [[DOWN], [FINISHED, DOWN], ["Unknown Job Id", DOWN]])
def test_an_outage_is_waited_out_and_named_once(status, replies):
    answer, explanation = status(*replies)
    assert answer == "running" and "cannot connect to server" in explanation
    assert status(*replies) == ("running", "")


@pytest.mark.parametrize("log", [f"{JOB}.OU", "dendrowave.o179"])
@pytest.mark.parametrize("reply", ["Unknown Job Id", "Unknown Job Id Error"])
def test_without_history_the_log_gives_the_cause(status, folder, reply, log):
    (folder / ".snakemake/log").mkdir(parents=True)
    (folder / ".snakemake/log" / log).write_text("=>> PBS: job killed: walltime 152 exceeded limit")
    answer, explanation = status(f"qstat: {reply} {JOB}")
    assert answer == "success", "so that Snakemake looks for the output"
    assert "job killed: walltime 152" in explanation and log in explanation


def test_a_missing_qstat_ends_the_run(status):
    with pytest.raises(SystemExit, match="Cannot run qstat"):
        job_status("pbs", JOB)


def test_sge_without_accounting_leaves_a_lost_job_to_its_output(status, stand_in, folder, capsys):
    stand_in("qstat", saying("Following jobs do not exist: \n7"))
    assert job_status("sge", "7") == "running"
    os.utime(folder / "7.gone", (0, 0))
    assert job_status("sge", "7") == "success"
    assert "left the queue with no record" in capsys.readouterr().err


@pytest.mark.parametrize(
    ("profile", "version", "cores"),
    [
        ("pbs", "pbs_version = 2022.1.1", "select=1:ncpus=1:mem=500mb"),
        ("pbs", "Version: 6.1.2", "nodes=1:ppn=1,mem=500mb"),
        ("generic", "pbs_version = 2022.1.1", "select=1:ncpus=1:mem=500mb"),
    ],
    ids=["PBS", "Torque", "generic"],
)
def test_a_job_is_submitted_once_and_seen_to_end_while_the_server_is_down(
    profile, version, cores, start, stand_in, folder
):
    keep = 'echo "$@" >> submitted; for job; do :; done; cp "$job" job.sh'
    stand_in("qsub", f"{keep}; echo 3 days to the shutdown of 2027; echo {JOB}")
    stand_in("qstat", f'[ "$1" = --version ] && echo {version} && exit; {saying(DOWN)}')
    run = start(profile, "--latency-wait", "1")
    run.until(lambda: "Waiting for the scheduler" in run.output)
    (folder / "go").touch()
    on_the_node = {"PATH": os.defpath, "HOME": os.environ["HOME"], "PBS_JOBID": f"{JOB}.example"}
    subprocess.run(["sh", folder / "job.sh"], env=on_the_node, cwd="/", check=True)
    run.finish()
    (submission,) = (folder / "submitted").read_text().splitlines()
    assert set(re.findall(r"-l (\S+)", submission)) == {cores, "walltime=36000"}


@pytest.mark.slow
def test_sge_is_asked_for_memory_by_the_slot_and_its_refusal_ends_the_run(start, stand_in, folder):
    stand_in("qsub", 'echo "$@" >> submitted; echo no such queue; exit 1')
    run = start("sge", "--set-threads", "wait=3", "--retries", "0")
    assert "no such queue" in run.finish(succeeds=False)
    assert "-pe smp 3 -l mem_free=167M " in (folder / "submitted").read_text()


@pytest.mark.slow
def test_a_profile_copied_from_an_earlier_release_still_runs(start, stand_in, folder):
    (folder / "old").mkdir()
    (folder / "old/config.yaml").write_text("""
executor: cluster-generic
jobs: 1
cluster-generic-submit-cmd: qsub
cluster-generic-status-cmd: >-
  "$DENDROWAVE_PYTHON" -Pm dendrowave.commands.job_status pbs
""")
    stand_in("qsub", f'sh "$1" >&2; echo {JOB}')
    stand_in("qstat", saying(listing("C", "exit_status = 0")))
    target = "results/experiments/one/simulation.nc"
    start(folder / "old", target, config=yaml.safe_dump(small_config())).finish()
    assert (folder / target).is_file()
