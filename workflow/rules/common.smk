# The plan, and what the rules share.

from pathlib import Path

from dendrowave.engine.hosting import Host
from dendrowave.engine.outdated import Triggers
from dendrowave.paper.design import EXPERIMENTS
from dendrowave.planning.cohorts import copies_of
from dendrowave.planning.config.loading import resolved
from dendrowave.planning.config.schema import METHODS
from dendrowave.planning.kinds import KINDS
from dendrowave.planning.paths import fit_files
from dendrowave.planning.resources import runtime
from dendrowave.theories.catalogue import THEORIES

host = Host(workflow, config)  # the machine or cluster: what a job may ask of it
plan = host.plan  # the config's experiments, and the batches that they need
triggers = Triggers(workflow)
STYLE = plan.config.figures.style.model_dump()


wildcard_constraints:
    sha256="[0-9a-f]{64}",
    method="|".join(METHODS),


def receipt(name):
    """Inputs that rerun a job of the named rule, unless the receipt of its last run holds."""
    return lambda wildcards: triggers.of(getattr(rules, name), wildcards)


def kept_on_failure(copies):
    """Outputs that outlast their job's failure. To lose one reruns the simulations on it."""
    # Snakemake 9.27 cannot back up a file in storage.
    return copies if workflow.storage_settings.default_storage_provider else update(copies)


def batch(wildcards):
    """Trees and realizations that share a job."""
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
    """The file of each method of an experiment, where the config asks for it."""
    return lambda wildcards: plan.wanted(expand(pattern, method=METHODS, **wildcards))


def shown(path, caption, category):
    """An output for Snakemake's report, with its caption from workflow/report."""
    labels = {"file": path.removeprefix("results/")}
    return report(path, str(ROOT / f"workflow/report/{caption}.rst"), category, labels=labels)


def theory_code(*methods):
    return [THEORIES[method].module for method in methods]


def datasets_of(rule):
    return [file for file in rule.input if not callable(file) and file.endswith(".nc")]


def file_contents(pattern):
    return {file.name: file.read_text(encoding="utf-8") for file in sorted(ROOT.glob(pattern))}
