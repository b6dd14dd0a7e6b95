from snakemake.utils import min_version

min_version("9.20")  # before it, `runtime` was read as seconds


report: "workflow/report/workflow.rst"


include: "workflow/rules/common.smk"


rule all:
    default_target: True
    input:
        plan.targets,


include: "workflow/rules/inputs.smk"
include: "workflow/rules/simulations.smk"
include: "workflow/rules/theories.smk"
include: "workflow/rules/analysis.smk"
include: "workflow/rules/figures.smk"


onstart:
    plan.remove_obsolete()


onsuccess:
    logger.info(closing_lines())
