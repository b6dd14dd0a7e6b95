# Copies have no receipt: while one is due to be made anew, Snakemake checks no job after it.
rule fetch:
    """Download a file that the config names, and check its checksum."""
    output:
        file=kept_on_failure("results/inputs/{sha256}"),
    log:
        "results/logs/fetch/{sha256}.log",
    localrule: True
    conda:
        "../envs/dendrowave.yaml"
    resources:
        local_jobs=1,
    params:
        code=host.code("fetch.py"),
        url=lambda wildcards: plan.inputs.urls[wildcards.sha256],
    script:
        "../scripts/fetch.py"


rule copy_inputs:
    """Copy all local input files in one job, since a cohort has hundreds."""
    output:
        copies=kept_on_failure(expand("results/inputs/{sha256}", sha256=plan.inputs.local)),
    log:
        "results/logs/copy_inputs.log",
    localrule: True
    conda:
        "../envs/dendrowave.yaml"
    resources:
        local_jobs=1,
    params:
        code=host.code("copy_inputs.py"),
        # Taken from the outputs, so that Snakemake does not record the list for each of them.
        originals=lambda _, output: [plan.inputs.local[Path(copy).name] for copy in output],
    script:
        "../scripts/copy_inputs.py"


rule mark_records:
    """Does nothing, since receipts need no mark. Users' commands may name it."""
    localrule: True


rule save_config:
    """Save the config with every default and range spelt out."""
    input:
        receipt=receipt("save_config"),
    output:
        config=shown("results/config.yaml", "config", "Config and versions"),
    log:
        "results/logs/save_config.log",
    localrule: True
    conda:
        "../envs/dendrowave.yaml"
    resources:
        local_jobs=1,
    params:
        code=host.code("save_config.py"),
        config=resolved(plan.config),
        idle_keys=plan.idle_keys,
    script:
        "../scripts/save_config.py"
