from snakemake.utils import min_version

min_version("9.27")


report: "workflow/report/workflow.rst"


# The experiments, paper_* among them, are defined in config/config.yaml and the user's config.
# This checks them, and makes the `plan` in which the rules look their jobs up.
include: "workflow/rules/common.smk"
include: "workflow/rules/cluster.smk"
include: "workflow/rules/inputs.smk"
include: "workflow/rules/simulations.smk"
include: "workflow/rules/theories.smk"
include: "workflow/rules/experiments.smk"
include: "workflow/rules/inside.smk"
include: "workflow/rules/fits.smk"


if plan.config.paper:

    include: "workflow/rules/figures.smk"
    include: "workflow/rules/extensions.smk"
    include: "workflow/rules/audit.smk"


include: "workflow/rules/pages.smk"


rule all:
    """The page, and so all that it shows, and every dataset of the config."""
    default_target: True
    input:
        page="results/index.html",
        results=plan.targets,
        records=RECORDS,


# What asks for no runtime takes seconds, and stays out of a cluster's queue.
workflow.localrules(*(rule.name for rule in our_rules() if "runtime" not in rule.resources))
host.spare_the_login_node(workflow, our_rules())
for script_rule in filter(lambda rule: rule.is_script, our_rules()):
    script_rule.conda_env = str(ROOT / "workflow/envs/dendrowave.yaml")


onstart:
    plan.remove_obsolete()
    host.announce(workflow.dag)
