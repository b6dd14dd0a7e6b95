"""The slurm profile against stand-ins for what our own Slurm lacks: other clusters, and rules.

The replies follow the manual pages of sbatch, squeue, sacct and scontrol. Whole runs mostly wait,
so they go with `make test-slurm`.
"""

import pytest
import yaml
from runs import small_config

from dendrowave.schedulers.slurm import submission

OFTEN = ["--slurm-init-seconds-before-status-checks", "1", "--latency-wait", "1"]
INVALID = 'echo "slurm_load_jobs error: Invalid job id specified" >&2; exit 1'


@pytest.fixture
def site(stand_in, folder):
    """A Slurm without accounts that knows no job. Returns a way to list the submissions."""
    for program in ("sacct", "sacctmgr", "sshare"):
        stand_in(program, "exit 1")
    stand_in("sinfo", "echo 'main*'")
    stand_in("squeue", "")
    stand_in("scontrol", INVALID)
    stand_in("scancel", 'echo "$@" > cancelled')
    return lambda: (folder / "submitted").read_text().splitlines()


def sbatch(reply):
    return f'echo "$@" >> submitted; printf "{reply}\\n"'


@pytest.mark.parametrize(
    ("reply", "expected"),
    [
        ("77\n", ("77", "")),
        ("Project 4711 has 12 days left\r\n77;far\r\n", ("77", "far")),
        ("2027\nSubmitted batch job 77 on cluster far\nCall 555 1234\n", ("77", "far")),
        ("Your job 77 is queued\n", None),
    ],
)
def test_a_jobs_id_is_found_among_other_numbers(reply, expected):
    assert submission(reply) == expected


@pytest.mark.slurm
@pytest.mark.parametrize("chosen_by", ["variable", "resource", "site"])
def test_a_job_is_followed_on_its_own_cluster(
    chosen_by, site, stand_in, start, folder, monkeypatch
):
    flags = []
    if chosen_by == "variable":
        monkeypatch.setenv("SBATCH_CLUSTERS", "far")
    elif chosen_by == "resource":
        flags = ["--default-resources", "clusters=far", "--slurm-status-command", "squeue"]
    stand_in(
        "sbatch", sbatch(r"Project 4711 has 12 days left\n77" + ";far" * (chosen_by == "site"))
    )
    states = "[ -e asked ] && touch done && echo '77|COMPLETED' || echo '77|PENDING'; touch asked"
    stand_in("squeue", f'case "$*" in *"--clusters far"*) echo CLUSTER: far; {states};; esac')
    assert "left no record" not in start("slurm", *OFTEN, *flags).finish()
    assert len(site()) == 1


@pytest.mark.slurm
def test_a_site_can_forbid_all_requests_for_memory(site, stand_in, start):
    stand_in("sbatch", 'echo "$@" >> submitted; exit 1')
    flags = ["--retries", "0", "--until", "simulate", "--default-resources", "mem_mb=0"]
    start("slurm", *OFTEN, *flags, config=yaml.safe_dump(small_config())).finish(succeeds=False)
    (call,) = site()
    assert " --mem" not in call.partition("--wrap")[0]
