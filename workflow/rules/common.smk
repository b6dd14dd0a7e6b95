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

from dendrowave.planning.config.loading import ConfigError, load_config
from dendrowave.planning.config.schema import METHODS
from dendrowave.planning.fingerprints import fingerprint
from dendrowave.planning.plan import Plan
from dendrowave.support.messages import plain_warnings
from dendrowave.theories.catalogue import THEORIES

try:
    with plain_warnings():
        checked = load_config(ROOT / "config/config.yaml", config, workflow.configfiles)
        plan = Plan(checked, runs_here=workflow.is_main_process and workflow.local_exec)
except ConfigError as error:
    sys.exit(str(error))
STYLE = plan.config.figures.style.model_dump()
# Without its records Snakemake takes any output as current. This file is lost with them, so
# what reads it is made again. Raw results need not be: their names say what they hold.
RECORDS = ".snakemake/dendrowave/records"


wildcard_constraints:
    sha256="[0-9a-f]{64}",
    method="|".join(METHODS),


def batch(wildcards):
    return plan.batches[wildcards.batch]


def experiment(wildcards):
    return plan.experiments[wildcards.experiment]


def each_method(pattern):
    """The file of each method of an experiment, where the config asks for it."""
    return lambda wildcards: plan.wanted(expand(pattern, method=METHODS, **wildcards))


def shown(path, caption, category):
    """An output for Snakemake's report, with its caption from workflow/report."""
    labels = {"file": path.removeprefix("results/")}
    return report(path, str(ROOT / f"workflow/report/{caption}.rst"), category, labels=labels)


def theory_code(*methods):
    return [THEORIES[method].module for method in methods]


def our_rules():
    """Without those of a workflow that uses this one as a module."""
    return [rule for rule in workflow.rules if rule in workflow.modifier.rules]
