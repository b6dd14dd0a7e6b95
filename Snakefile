from snakemake.utils import min_version

min_version("9.27")


report: "workflow/report/workflow.rst"


# Checks the config, and makes the `plan` in which the rules look their jobs up.
include: "workflow/rules/common.smk"
include: "workflow/rules/inputs.smk"
include: "workflow/rules/simulations.smk"
include: "workflow/rules/theories.smk"
include: "workflow/rules/experiments.smk"
include: "workflow/rules/fits.smk"


if plan.config.paper:

    include: "workflow/rules/figures.smk"
    include: "workflow/rules/extensions.smk"
    include: "workflow/rules/audit.smk"


rule all:
    """Every experiment and fit of the config, and the paper's figures and verdicts."""
    default_target: True
    input:
        results=plan.targets,
        paper=[rule.output for rule in our_rules() if not rule.has_wildcards()],


# What asks for no runtime takes seconds, and stays out of a cluster's queue.
workflow.localrules(*(rule.name for rule in our_rules() if "runtime" not in rule.resources))
for script_rule in filter(lambda rule: rule.is_script, our_rules()):
    script_rule.conda_env = str(ROOT / "environment.yml")


onstart:
    plan.remove_obsolete()
