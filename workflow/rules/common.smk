# The plan, and what the rules share.

import os
import sys
from pathlib import Path

ROOT = Path(str(workflow.current_basedir)).parents[1]

# A checkout runs its own library, here and in jobs, whichever copy is installed.
if (ROOT / "src/dendrowave").is_dir():
    sys.path.insert(0, str(ROOT / "src"))
    search_path = filter(None, [str(ROOT / "src"), os.getenv("PYTHONPATH")])
    os.environ.update(PYTHONPATH=os.pathsep.join(search_path))

from dendrowave.commands.hosting import Host
from dendrowave.planning.cohorts import copies_of
from dendrowave.planning.config.loading import resolved
from dendrowave.planning.config.schema import METHODS
from dendrowave.planning.fingerprints import digest, fingerprint
from dendrowave.planning.paths import fit_files
from dendrowave.planning.resources import runtime
from dendrowave.theories.catalogue import THEORIES

host = Host(workflow, config)  # the machine or cluster: what a job may ask of it
plan = host.plan  # the config's experiments, and the batches that they need
STYLE = plan.config.figures.style.model_dump()
# Without its records Snakemake takes any output as current. This file is lost with them, so
# what reads it is made again. Raw results need not be: their names say what they hold.
RECORDS = local(f".snakemake/dendrowave/records-{host.instance}")


wildcard_constraints:
    sha256="[0-9a-f]{64}",
    method="|".join(METHODS),


def batch(wildcards):
    """Trees and realizations that share a job."""
    return host.batch(wildcards.batch)


def batch_mem_mb(wildcards, attempt):
    return host.mem_mb(batch(wildcards).peak_bytes, attempt)


def batch_runtime(wildcards, attempt, threads):
    return runtime(batch(wildcards).seconds, attempt, threads)


def experiment(wildcards):
    return plan.experiments[wildcards.experiment]


def fit(wildcards):
    return plan.config.fits[wildcards.name]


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
    return [str(file) for file in rule.input if str(file).endswith(".nc")]


def texts(pattern):
    return {file.stem: file.read_text(encoding="utf-8") for file in sorted(ROOT.glob(pattern))}


def our_rules():
    """Without those of a workflow that uses this one as a module."""
    return [rule for rule in workflow.rules if rule in workflow.modifier.rules]
