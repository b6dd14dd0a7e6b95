# Makes the plan of the run, and defines the helper functions that the rules share.

from pathlib import Path

from dendrowave.engine.hosting import Host
from dendrowave.engine.outdated import Triggers
from dendrowave.paper.design import EXPERIMENTS
from dendrowave.planning.cohorts import copies_of
from dendrowave.planning.config.loading import resolved
from dendrowave.planning.kinds import KINDS, METHODS
from dendrowave.planning.paths import fit_files
from dendrowave.planning.resources import runtime
from dendrowave.theories.catalogue import THEORIES

host = Host(workflow, config)  # gives each job's threads and memory, locally or on a cluster
plan = host.plan  # the config's experiments, and the batches that they need
triggers = Triggers(workflow)
STYLE = plan.config.figures.style.model_dump()


wildcard_constraints:
    sha256="[0-9a-f]{64}",
    method="|".join(METHODS),


def receipt(name):
    """Extra inputs for the named rule, which rerun a job if its receipt is out of date."""
    return lambda wildcards: triggers.of(getattr(rules, name), wildcards)


def kept_on_failure(copies):
    """Flag outputs so that Snakemake restores them, and does not delete them, if their job fails.

    This is for the copies of the user's files. Making one again would rerun all its simulations.
    """
    # `update` backs the files up, which Snakemake 9.27 cannot do under a storage provider.
    return copies if workflow.storage_settings.default_storage_provider else update(copies)


def batch(wildcards):
    """The job's batch: the trees and realizations that it computes."""
    return host.batch(wildcards.batch)


def batch_mem_mb(wildcards, attempt):
    return host.mem_mb(batch(wildcards).peak_bytes, attempt)


def batch_mem_mb_per_cpu(wildcards, attempt, threads):
    return host.mem_mb_per_cpu(batch(wildcards).peak_bytes, attempt, threads)


def batch_runtime(wildcards, attempt, threads):
    return runtime(batch(wildcards).seconds, attempt, threads)


def experiment(wildcards):
    return plan.experiments[wildcards.experiment]


def fit(wildcards):
    return plan.config.fits[wildcards.name]


def fit_bytes(wildcards):
    return plan.fits[wildcards.name].peak_bytes


def each_method(pattern):
    """An input function: `pattern` filled in for each method for which the config wants it."""
    return lambda wildcards: plan.wanted(expand(pattern, method=METHODS, **wildcards))


def shown(path, caption, category):
    """Flag an output for Snakemake's report. `caption` names a file in workflow/report."""
    labels = {"file": path.removeprefix("results/")}
    return report(path, str(ROOT / f"workflow/report/{caption}.rst"), category, labels=labels)


def theory_code(*methods):
    """The modules of these theories, for `host.code`, since scripts import them at run time."""
    return [THEORIES[method].module for method in methods]


def datasets_of(rule):
    """The NetCDF files among a rule's fixed inputs."""
    return [file for file in rule.input if not callable(file) and file.endswith(".nc")]


def file_contents(pattern):
    """The text of each matching file, by name. As a param, it reruns a job when one is edited."""
    return {file.name: file.read_text(encoding="utf-8") for file in sorted(ROOT.glob(pattern))}
