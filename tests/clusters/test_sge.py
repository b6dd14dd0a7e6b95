"""The sge profile on a real SGE. `make test-sge` starts one and runs these."""

import re
import signal
import subprocess
import time
from contextlib import contextmanager

import pytest
from runs import contents

from dendrowave.commands.cli import main

pytestmark = pytest.mark.sge


def submitted(output):
    return re.findall(r"with external jobid '(\d+)'", output)


@contextmanager
def master_down():
    subprocess.run(["qconf", "-km"], check=True)
    is_running = ["pgrep", "--exact", "--runstates", "D,R,S", "sge_qmaster"]
    while subprocess.run(is_running, capture_output=True).returncode == 0:
        time.sleep(0.2)
    try:
        yield
    finally:
        subprocess.run(["sge_qmaster"], check=True)


@pytest.fixture
def edited(folder, monkeypatch):
    """The profile as `dendrowave init` copies it, with one edit."""

    def edit(old, new):
        monkeypatch.chdir(folder)
        main(["init"])
        file = folder / "profiles/sge/config.yaml"
        assert old in file.read_text()
        file.write_text(file.read_text().replace(old, new))
        return file.parent

    return edit


def test_a_cluster_run_equals_a_local_one(start, folder, config, local_results):
    output = start("sge", config=config).finish(seconds=1500)
    assert contents(folder) == local_results
    assert submitted(output) and "Cluster job" not in output


def test_a_job_killed_for_its_time_says_so_and_is_retried_with_more(start, edited, folder):
    seconds_for_minutes = edited("* 60", "* 1")
    output = start(seconds_for_minutes, "--config", "runtime=5").finish()
    first, _ = submitted(output)
    assert f"Cluster job {first} was killed for its time" in output
    assert f"Its log is .snakemake/log/dendrowave.o{first}" in output
    assert (folder / "done").read_text() == "attempt 2\n"


def test_a_job_in_the_error_state_ends_the_run_with_its_cause(start, edited):
    run = start(edited("-o .snakemake/log/", "-o no/such/folder/"), "--retries", "0")
    output = run.finish(succeeds=False)
    assert re.search("error state Eqw: .*can't open output file .*no/such/folder", output)
    assert "Eqw" not in subprocess.check_output(["qstat"], text=True)


def test_a_deleted_job_ends_the_run_with_its_cause(start):
    run = start("sge", "--retries", "0")
    run.until_the_job_starts()
    subprocess.run(["qdel", *submitted(run.output)], check=True)
    assert "was killed, deleted or could not start" in run.finish(succeeds=False)


def test_ctrl_c_cancels_a_job_whose_state_is_being_read(start, stand_in, folder):
    stand_in("qstat", "touch asked; until [ -e answer -o -e go ]; do sleep 0.2; done")
    run = start("sge")
    run.until((folder / "asked").exists)
    run.process.send_signal(signal.SIGINT)
    run.until(lambda: not subprocess.check_output(["qstat"]), seconds=60)
    (folder / "answer").touch()
    run.finish(succeeds=False)
    assert not (folder / "done").exists()


def test_an_outage_at_submission_or_later_costs_no_retry(start, folder):
    with master_down():
        run = start("sge", "--retries", "0")
        run.until(lambda: "Waiting to submit" in run.output)
    run.until_the_job_starts()
    with master_down():
        run.until(lambda: "Waiting for the scheduler" in run.output)
    (folder / "go").touch()
    assert len(submitted(run.finish())) == 1
    assert (folder / "done").read_text() == "attempt 1\n"


@pytest.mark.parametrize("starts", ["at once", "after the second submission"])
def test_a_job_whose_submission_got_no_answer_runs_once(starts, start, stand_in, folder):
    is_late = starts != "at once"
    no_answer = "error: failed receiving gdi request response for mid=1"
    wait = ":" if is_late else "until [ -e started ]; do sleep 0.2; done"
    first = f'/usr/bin/qsub {"-h" * is_late} "$@" > first; {wait}; echo {no_answer} >&2; exit 1'
    stand_in("qsub", f'[ -e first ] && exec /usr/bin/qsub "$@"; {first}')
    run = start("sge", "--retries", "0")
    run.until_the_job_starts()
    first_id = (folder / "first").read_text().strip()
    if is_late:
        subprocess.run(["qrls", first_id], check=True)
        run.until(lambda: subprocess.run(["qstat", "-j", first_id], capture_output=True).returncode)
    (folder / "go").touch()
    assert (f"was accepted as {first_id}" in run.finish()) != is_late
    assert len(run.starts()) == 1


def test_ctrl_c_cancels_a_job_that_is_being_submitted_though_qdel_is_slow(start, stand_in, folder):
    stand_in("qsub", 'touch submitting; sleep 3; exec /usr/bin/qsub -h "$@"')
    stand_in("qdel", 'sleep 3; /usr/bin/qdel "$@" > deleted')
    run = start("sge")
    run.until((folder / "submitting").exists)
    run.press_ctrl_c()
    assert "may be left" not in run.finish(succeeds=False)
    assert "has deleted job" in (folder / "deleted").read_text()
    assert not subprocess.check_output(["qstat"])


def test_ctrl_c_during_an_outage_names_the_jobs_that_are_left(start):
    run = start("sge")
    run.until_the_job_starts()
    with master_down():
        run.press_ctrl_c()
        output = run.finish(succeeds=False)
    (job,) = submitted(output)
    assert f"may be left in the queue: {job}. Cancel them with qdel" in output
