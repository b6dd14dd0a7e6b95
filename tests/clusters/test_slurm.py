"""The slurm and generic profiles on a real Slurm. `make test-slurm` starts one and runs these."""

import re
import signal
import subprocess

import psutil
import pytest
import yaml
from runs import STORAGE, contents, small_config

import dendrowave as dw
from dendrowave.datasets.storage import provenance_of

pytestmark = pytest.mark.slurm

OFTEN = ["--slurm-init-seconds-before-status-checks", "1"]
PROFILES = {
    "slurm": OFTEN,
    None: ["--executor", "slurm", "--jobs", "4", "--slurm-status-command", "squeue", *OFTEN],
    "generic": [
        "--cluster-generic-submit-cmd",
        "sbatch --parsable --cpus-per-task={threads} --mem={resources.mem_mb} "
        "--time={resources.runtime} --output=.snakemake/log/%j.out",
        "--cluster-generic-status-cmd",
        """sh -c 'squeue --noheader --jobs "$0" | grep -q . && echo running || echo success'""",
        "--cluster-generic-cancel-cmd",
        "scancel",
    ],
}


def slurm_jobs():
    listing = ["squeue", "--noheader", "--states=all", "--format=%i %T %m %l %N"]
    return set(subprocess.check_output(listing, text=True).splitlines())


def submitted(output):
    return re.findall(r"submitted with SLURM jobid (\d+)", output)


@pytest.mark.parametrize("profile", PROFILES)
def test_a_cluster_run_equals_a_local_one(profile, start, folder, config, local_results):
    earlier = {job.split()[0] for job in slurm_jobs()}
    start(profile, *PROFILES[profile], config=config).finish(seconds=1500)
    assert contents(folder) == local_results

    queued = [job for job in slurm_jobs() if job.split()[0] not in earlier]
    simulated = re.compile("raw/(simulations|extinction|survival)/|checks/(ceiling|two_thresholds)")
    simulations = list(filter(simulated.match, local_results))
    assert len(queued) == len(simulations) > 0, "only simulations are worth the queue"
    assert all(re.fullmatch(r"\d+ COMPLET(ED|ING) \d{3,4}M 1\d:00 node\d", job) for job in queued)
    assert {job.split()[-1] for job in queued} == {"node1", "node2"}


def test_each_node_has_its_own_temporary_folder_and_compile_cache():
    def file_systems(node):
        script = 'mkdir -p "$NUMBA_CACHE_DIR"; stat --format=%d "$TMPDIR" "$NUMBA_CACHE_DIR"'
        call = ["srun", "--nodelist", node, "--mem=100", "sh", "-c", script]
        return set(subprocess.check_output(call, text=True).split())

    assert file_systems("node1").isdisjoint(file_systems("node2"))


def test_with_node_local_storage_a_second_run_has_nothing_to_do(
    start, folder, config, local_results
):
    prefixes = ["--local-storage-prefix", folder / "login"]
    prefixes += ["--remote-job-local-storage-prefix", folder / "node"]
    start("slurm", *OFTEN, *STORAGE, *prefixes, config=config).finish(seconds=1500)
    assert contents(folder) == local_results
    assert "Nothing to be done" in start("slurm", *STORAGE, *prefixes, config=config).finish()


def test_long_simulations_use_the_cpus_and_get_the_memory_that_they_ask_for(start, folder):
    sweep = {"trees": {"G": 17}, "h": 0.01, "p_lambda": 0.5, "dynamic_range": False}
    config = {"paper": False, "steps": 10**7, "realizations": 3, "experiments": {"long": sweep}}
    site = ["--max-threads", "2", "--default-resources", "mem_mb_per_cpu=10"]
    run = start("slurm", *OFTEN, *site, config=yaml.safe_dump(config))

    def busy_threads():
        jobs = psutil.process_iter(["cmdline", "cwd"])
        scripts = (
            one for one in jobs if "".join(one.info["cmdline"] or ()).endswith("simulate.py")
        )
        ours = (one for one in scripts if one.info["cwd"] == str(folder))
        return max((sum(t.user_time > 2 for t in one.threads()) for one in ours), default=0)

    # The pool's threads take turns beside the main one, so more than two may have worked.
    run.until(lambda: len(submitted(run.output)) == 3 and busy_threads() >= 2)
    jobs = subprocess.check_output(["scontrol", "show", "job", submitted(run.output)[0]], text=True)
    assert "NumCPUs=2 " in jobs
    assert 2 * int(re.search(r"MinMemoryCPU=(\d+)M", jobs)[1]) > 500
    run.process.send_signal(signal.SIGINT)
    run.finish(succeeds=False)
    assert not any(re.search("PENDING|RUNNING", job) for job in slurm_jobs())


@pytest.mark.parametrize("change", ["edited", "deleted"])
def test_a_queued_job_keeps_the_config_that_it_was_submitted_with(change, start, folder):
    config = small_config()
    del config["experiments"]["two"]
    config["experiments"]["one"]["methods"] = ["simulation"]
    partition = ["scontrol", "update", "PartitionName=test"]
    subprocess.run([*partition, "State=DOWN"], check=True)  # it takes jobs, and starts none
    try:
        run = start("slurm", *OFTEN, "--retries", "0", config=yaml.safe_dump(config))
        run.until(lambda: submitted(run.output))
        if change == "edited":
            (folder / "mine.yaml").write_text(yaml.safe_dump(config | {"steps": 600}))
        else:
            (folder / "mine.yaml").unlink()
    finally:
        subprocess.run([*partition, "State=UP"], check=True)
    run.finish()
    simulation = dw.open_dataset(folder / "results/experiments/one/simulation.nc")
    assert provenance_of(simulation)["steps"] == config["steps"]


def test_a_job_that_squeue_hides_is_still_awaited(start, stand_in, folder):
    stand_in("squeue", "echo >> asked")
    run = start("slurm", *OFTEN)
    run.until(lambda: (folder / "asked").exists() and len((folder / "asked").read_text()) > 2)
    (folder / "go").touch()
    assert "left no record" not in run.finish()
