"""The slurm profile on a real Slurm whose controller, accounting or nodes fail."""

import os
import re
import signal
import subprocess
import time
from pathlib import Path

import pytest
import yaml
from runs import small_config

pytestmark = pytest.mark.slurm

OFTEN = ["--slurm-init-seconds-before-status-checks", "1"]
NO_RETRY = [*OFTEN, "--retries", "0"]
AWAIT_GO = "until [ -e go ]; do sleep 0.2; done"


def ask(command):
    return subprocess.run(command.split(), capture_output=True, text=True).stdout.strip()


def daemon(action, name):
    subprocess.run(["slurm-daemon", action, name], check=True)


def state_folder():
    return Path(os.environ["TEST_SLURM_STATE"])


def signal_controller(number):
    os.kill(int((state_folder() / "controller.pid").read_text()), number)


def jobs_of(run, columns="State"):
    """A line for each job of this run that the controller knows, oldest first."""
    name = re.search(r"SLURM run ID: (\S+)", run.output)[1]
    listing = ask(f"squeue --noheader --states=all --sort=i --name={name} --Format={columns}")
    return [" ".join(line.split()) for line in listing.splitlines()]


@pytest.fixture(autouse=True)
def repaired_afterwards():
    yield
    for name in ("accounting", "controller", "node1", "node2"):
        daemon("start", name)
    signal_controller(signal.SIGCONT)
    deadline = time.monotonic() + 300
    while ask("sinfo --noheader --format=%D,%t") != "2,idle" or not ask("sacctmgr list cluster"):
        assert time.monotonic() < deadline, ask("sinfo")
        ask("scontrol update NodeName=node1,node2 State=RESUME")
        ask("scancel --user root")
        if "unk" in ask("sinfo"):  # after a restart of the controller; this makes nodes report
            ask("scontrol reconfigure")
        time.sleep(1)


@pytest.mark.parametrize("accounting", ["up", "down"])
def test_a_cancelled_job_ends_the_run_with_its_cause(accounting, start):
    if accounting == "down":
        daemon("stop", "accounting")
    run = start("slurm", *NO_RETRY)
    run.until_the_job_starts()
    subprocess.run(["scancel", *jobs_of(run, "JobID")], check=True)
    assert "SLURM status is: 'CANCELLED'" in run.finish(succeeds=False)


@pytest.mark.parametrize("wrong", ["slurm_account=nobody", "slurm_partition=nowhere"])
def test_a_job_that_is_refused_for_good_fails_at_once(wrong, start):
    output = start("slurm", *OFTEN, "--default-resources", wrong).finish(succeeds=False)
    assert re.search("account nobody appears to be invalid|invalid partition", output)
    assert "Waiting" not in output


def test_with_the_controller_stopped_during_submission_each_job_runs_once(start, stand_in, folder):
    """The first job is accepted, and is about to start its work when the controller stops."""
    second = f"touch second; {AWAIT_GO}"
    stand_in(
        "sbatch", f'if [ -e first ]; then {second}; fi; touch first; exec /usr/bin/sbatch "$@"'
    )
    stand_in("srun", f'touch launched; {AWAIT_GO}; /usr/bin/srun "$@" || ! touch stranded')
    run = start("slurm", "several", *NO_RETRY)
    run.until(lambda: (folder / "second").exists() and (folder / "launched").exists())
    daemon("stop", "controller")
    (folder / "go").touch()
    run.until(lambda: "Waiting to submit" in run.output and (folder / "stranded").exists())
    daemon("start", "controller")
    run.finish()
    assert sorted(run.starts()) == ["0", "1", "2"]
    assert len(jobs_of(run)) == 4, "the three, and the one that could not start"


def test_a_job_that_is_accepted_after_a_socket_timeout_is_found(start, stand_in, folder):
    stand_in("sbatch", f'touch submitting; {AWAIT_GO}; exec /usr/bin/sbatch "$@"')
    run = start("slurm", "several", *NO_RETRY)
    run.until((folder / "submitting").exists)
    signal_controller(signal.SIGSTOP)
    (folder / "go").touch()
    run.until(lambda: "Socket timed out" in run.output)
    signal_controller(signal.SIGCONT)
    assert "was accepted as" in run.finish()
    assert sorted(run.starts()) == ["0", "1", "2"]
    assert len(jobs_of(run)) == 3


def test_ctrl_c_cancels_a_job_whose_id_sbatch_has_not_yet_printed(start, stand_in, folder):
    stand_in("sbatch", f'/usr/bin/sbatch --hold "$@" > /dev/null; touch accepted; {AWAIT_GO}')
    run = start("slurm", "several", *OFTEN)
    run.until((folder / "accepted").exists)
    run.press_ctrl_c()
    assert "may be left" not in run.finish(succeeds=False)
    assert set(jobs_of(run)) == {"CANCELLED"}


def test_the_command_waits_for_slurm_and_names_a_job_that_it_cannot_cancel(start, stand_in, folder):
    stand_in("sbatch", '/usr/bin/sbatch --hold "$@" | tee submitted')
    daemon("stop", "controller")
    config = yaml.safe_dump(small_config())
    target = ["--until", "simulate"]
    run = start("slurm", *NO_RETRY, *target, config=config, program="dendrowave reproduce")
    run.until(lambda: "Waiting to submit" in run.output)
    daemon("start", "controller")
    run.until(lambda: ask("squeue --noheader") and (folder / "submitted").read_text())
    daemon("stop", "controller")
    run.press_ctrl_c()
    output, job = run.finish(succeeds=False), (folder / "submitted").read_text().strip()
    assert "Traceback" not in output
    command = re.search(f"may be left in the queue: {job}. Cancel them with: (.*)", output)[1]
    daemon("start", "controller")
    subprocess.run(command.split(), check=True)
    assert ask(f"squeue --noheader --states=all --jobs={job} --format=%T") == "CANCELLED"


def kill_the_node_under(run):
    """Return the dead node and the other one.

    Slurm marks a silent node as down after five minutes. To save those, this does it at once.
    """
    run.until_the_job_starts()
    run.until(run.starts)
    (node,) = run.starts()
    daemon("stop", node)
    ask(f"scontrol update NodeName={node} State=DOWN Reason=dead")
    return node, {"node1": "node2", "node2": "node1"}[node]


def test_a_node_that_dies_under_a_job_costs_one_retry_on_the_other_node(start, folder):
    run = start("slurm", *OFTEN, "--slurm-no-requeue")
    dead, other = kill_the_node_under(run)
    assert "SLURM status is: 'NODE_FAIL'" in run.finish()
    assert run.starts() == [dead, other]
    assert (folder / "done").read_text() == "attempt 2\n"
    assert f"ExcNodeList={dead}" in ask(f"scontrol show job {jobs_of(run, 'JobID')[1]}")


@pytest.mark.slow
def test_a_job_that_slurm_requeues_from_a_dead_node_costs_no_retry(start, folder):
    run = start("slurm", *NO_RETRY)
    dead, other = kill_the_node_under(run)
    (folder / "go").touch()
    run.finish()
    assert run.starts() == [dead, other]
    assert len(jobs_of(run)) == 1


@pytest.mark.slow
def test_a_job_that_slurm_kills_for_its_time_is_retried_with_more(start, folder):
    run = start("slurm", *OFTEN, "--config", "runtime=1")
    assert "SLURM status is: 'TIMEOUT'" in run.finish()
    assert jobs_of(run, "TimeLimit") == ["1:00", "10:00:00"]
    assert (folder / "done").read_text() == "attempt 2\n"


def test_a_runaway_job_that_sacct_lists_as_running_for_ever_is_noticed(start, folder):
    """The controller comes back from a backup that lacks the job, so the database never hears."""
    saved_jobs = state_folder() / "controller/job_state"
    daemon("stop", "controller")
    backup = saved_jobs.read_bytes()
    daemon("start", "controller")
    run = start("slurm", *NO_RETRY)
    run.until_the_job_starts()
    (job,) = jobs_of(run, "JobID")
    run.until(lambda: ask(f"sacct -X --noheader --format=State -j {job}") == "RUNNING")
    daemon("stop", "controller")
    (folder / "go").touch()
    run.until(lambda: "Waiting for Slurm" in run.output and (folder / "done").exists())
    saved_jobs.write_bytes(backup)
    daemon("start", "controller")
    assert f"Slurm job {job} left no record" in run.finish()
    assert ask(f"sacct -X --noheader --format=State -j {job}") == "RUNNING"
