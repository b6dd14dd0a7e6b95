"""The sge profile on a real SGE. `make test-sge` starts one and runs these."""

import re
import signal
import subprocess

import pytest
from runs import contents

from dendrowave.commands.cli import main

pytestmark = pytest.mark.sge


def submitted(output):
    return re.findall(r"with external jobid '(\d+)'", output)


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


def test_a_job_is_not_submitted_again_during_an_outage(start, folder):
    run = start("sge", "--latency-wait", "1")
    run.until_the_job_starts()
    subprocess.run(["qconf", "-km"], check=True)
    try:
        run.until(lambda: "Waiting for the scheduler" in run.output)
        master = ["pgrep", "--exact", "--runstates", "D,R,S", "sge_qmaster"]
        run.until(lambda: subprocess.run(master, capture_output=True).returncode)
    finally:
        subprocess.run(["sge_qmaster"], check=True)
    (folder / "go").touch()
    assert len(submitted(run.finish())) == 1
    assert (folder / "done").read_text() == "attempt 1\n"
