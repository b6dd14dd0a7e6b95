"""Both cluster profiles on a real Slurm. `make test-slurm` starts one and runs these."""

import os
import re
import subprocess

import pytest
from runs import contents, small_config, snakemake
from support import ROOT

pytestmark = pytest.mark.slurm

PROFILES = {
    "slurm": ["--slurm-status-command", "squeue", "--slurm-no-account"],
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


@pytest.fixture(scope="module")
def config():
    if os.environ.get("CI") != "true":
        return (ROOT / "config/quick.yaml").read_text()
    small = small_config()
    small["experiments"]["two"]["dynamic_range"] = False  # so that `collect` runs too
    return small


@pytest.fixture(scope="module")
def local_results(config, tmp_path_factory):
    folder = tmp_path_factory.mktemp("local")
    snakemake(folder, config)
    return contents(folder)


def slurm_jobs():
    listing = ["squeue", "--noheader", "--states=all", "--format=%i %T %m %l"]
    return set(subprocess.check_output(listing, text=True).splitlines())


@pytest.mark.parametrize("profile", PROFILES)
def test_a_cluster_run_equals_a_local_one(profile, config, local_results, tmp_path):
    earlier = {job.split()[0] for job in slurm_jobs()}
    path = ROOT / "workflow/profiles" / profile
    snakemake(tmp_path, config, "--profile", path, *PROFILES[profile])
    assert contents(tmp_path) == local_results

    queued = [job for job in slurm_jobs() if job.split()[0] not in earlier]
    simulations = [
        name for name in local_results if re.match("raw/(simulations|extinction)/", name)
    ]
    assert len(queued) == len(simulations) > 0, "only simulations are worth the queue"
    assert all(re.fullmatch(r"\d+ COMPLET(ED|ING) \d{3,4}M 1\d:00", job) for job in queued), queued
