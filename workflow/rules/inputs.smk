rule fetch:
    """Download a file that the config names, and check its checksum."""
    output:
        file="results/inputs/{sha256}",
    log:
        "results/logs/fetch/{sha256}.log",
    params:
        url=lambda wildcards: plan.inputs.urls[wildcards.sha256],
    script:
        "../scripts/fetch.py"


rule copy_inputs:
    """Copy all local input files in one job, since a cohort has hundreds."""
    output:
        copies=expand("results/inputs/{sha256}", sha256=plan.inputs.local),
    log:
        "results/logs/copy_inputs.log",
    params:
        # Taken from the outputs, so that Snakemake does not record the list for each of them.
        originals=lambda _, output: [plan.inputs.local[Path(copy).name] for copy in output],
    script:
        "../scripts/copy_inputs.py"


rule mark_records:
    """Leave a file that is lost together with Snakemake's records."""
    output:
        records=touch(local(str(RECORDS))),
    log:
        "results/logs/mark_records.log",


rule save_config:
    """Save the config with every default and range spelt out."""
    input:
        records=RECORDS,
    output:
        config=shown("results/config.yaml", "config", "Config and versions"),
    log:
        "results/logs/save_config.log",
    params:
        code=fingerprint("save_config.py"),
        config=resolved(plan.config),
    script:
        "../scripts/save_config.py"
