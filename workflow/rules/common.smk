# The plan, and how rules look their jobs up in it.

import os
import sys
from pathlib import Path

ROOT = Path(str(workflow.current_basedir)).parents[1]
ENVIRONMENT = str(ROOT / "environment.yml")

# A checkout runs its own library, here and in jobs, whichever copy is installed.
if (ROOT / "src/dendrowave").is_dir():
    sys.path.insert(0, str(ROOT / "src"))
    search_path = filter(None, [str(ROOT / "src"), os.getenv("PYTHONPATH")])
    os.environ.update(PYTHONPATH=os.pathsep.join(search_path))

from dendrowave.paper import design as paper
from dendrowave.planning import paths
from dendrowave.planning.start import closing_lines, plan_or_exit

plan = plan_or_exit(
    ROOT / "config/config.yaml",
    config,
    workflow.configfiles,
    runs_here=workflow.is_main_process and not workflow.non_local_exec,
)


wildcard_constraints:
    name="[A-Za-z0-9_-]+",
    realization=r"\d+",
    sha256="[0-9a-f]{64}",
    method="|".join(plan.methods),


def settings(jobs):
    return lambda wildcards: jobs[wildcards.name].settings


def settings_of(job):
    """As a function, since Snakemake would look for wildcards in a plain string."""
    return lambda wildcards: job.settings


def inputs(jobs):
    return lambda wildcards: list(jobs[wildcards.name].inputs)


def unchanging_inputs(jobs):
    """Files named by their content never change, whatever their dates say."""
    return lambda wildcards: [ancient(path) for path in jobs[wildcards.name].inputs]


def mem_mb(jobs):
    return lambda wildcards, attempt: jobs[wildcards.name].mem_mb(attempt)


def runtime(jobs):
    return lambda wildcards, attempt, threads: jobs[wildcards.name].runtime(
        attempt, threads
    )


def caption(name):
    return str(ROOT / f"workflow/report/{name}.rst")
