# Input files are copied to results/inputs under their checksums. The name is the check, so these
# two rules have no receipt. One would do harm: while Snakemake plans to make a copy again, it
# does not check whether the jobs that read the copy are out of date.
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
        # Snakemake stores a job's params once for each output, except those computed from `output`.
        originals=lambda _, output: [plan.inputs.local[Path(copy).name] for copy in output],
    script:
        "../scripts/copy_inputs.py"


rule mark_records:
    """Does nothing. It is kept because commands written for earlier releases may name it."""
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
    script:
        "../scripts/save_config.py"
