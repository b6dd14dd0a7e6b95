rule fetch:
    output:
        paths.INPUT,
    log:
        "results/logs/fetch/{sha256}.log",
    localrule: True
    conda:
        ENVIRONMENT
    params:
        settings=lambda wildcards: plan.fetch(wildcards.sha256).settings,
    script:
        "../scripts/step.py"


rule mark_records:
    output:
        touch(paths.RECORDS),
    log:
        "results/logs/mark_records.log",
    localrule: True


rule save_config:
    input:
        records=paths.RECORDS,
    output:
        report(paths.CONFIG, caption=caption("config"), category="Config and versions"),
    log:
        "results/logs/save_config.log",
    localrule: True
    conda:
        ENVIRONMENT
    params:
        settings=settings_of(plan.resolved),
    script:
        "../scripts/step.py"
