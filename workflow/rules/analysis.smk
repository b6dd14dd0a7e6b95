rule dynamic_range:
    input:
        data=lambda wildcards: plan.collections[
            wildcards.experiment, wildcards.method
        ].inputs,
        records=paths.RECORDS,
    output:
        paths.CURVES,
        paths.RANGES,
        paths.RANGES_TABLE,
    log:
        "results/logs/dynamic_range/{experiment}/{method}.log",
    wildcard_constraints:
        experiment=plan.experiment_names(with_ranges=True),
    localrule: True
    conda:
        ENVIRONMENT
    params:
        settings=lambda wildcards: plan.collections[
            wildcards.experiment, wildcards.method
        ].settings,
    script:
        "../scripts/step.py"


use rule dynamic_range as collect with:
    output:
        paths.CURVES,
    wildcard_constraints:
        experiment=plan.experiment_names(with_ranges=False),
    localrule: True


rule claims:
    input:
        data=plan.paper.claims.inputs,
        records=paths.RECORDS,
    output:
        report(paths.CLAIMS, caption=caption("claims"), category="Verdicts"),
        report(paths.CLAIMS_PAGE, caption=caption("claims"), category="Verdicts"),
    log:
        "results/logs/claims.log",
    localrule: True
    conda:
        ENVIRONMENT
    params:
        settings=settings_of(plan.paper.claims),
    script:
        "../scripts/step.py"


rule fit:
    input:
        data=unchanging_inputs(plan.fits),
        records=paths.RECORDS,
    output:
        f"{paths.FIT}.nc",
        report(f"{paths.FIT}_parameters.csv", caption=caption("fit"), category="Fits"),
    log:
        "results/logs/fit/{name}.log",
    benchmark:
        "results/benchmarks/fit/{name}.tsv"
    conda:
        ENVIRONMENT
    threads: 1
    resources:
        mem_mb=mem_mb(plan.fits),
        runtime=runtime(plan.fits),
    params:
        settings=settings(plan.fits),
    script:
        "../scripts/step.py"
