# What an experiment gains with `survival: true`. The rule `collect` joins its batches.


rule simulate_survival:
    """Time how long activity lasts without a stimulus. Batches are named as in `simulate`."""
    input:
        cells=ancient(lambda wildcards: batch(wildcards).cells),
        receipt=receipt("simulate_survival"),
    output:
        runs="results/raw/survival/{batch}.nc",
    log:
        "results/logs/simulate_survival/{batch}.log",
    benchmark:
        "results/benchmarks/simulate_survival/{batch}.tsv"
    conda:
        "../envs/dendrowave.yaml"
    threads: lambda wildcards: host.threads(wildcards.batch)
    resources:
        mem_mb=batch_mem_mb,
        mem_mb_per_cpu=batch_mem_mb_per_cpu,
        runtime=batch_runtime,
    params:
        code=lambda wildcards: batch(wildcards).code,
        trees=lambda wildcards: batch(wildcards).trees,
        model=lambda wildcards: batch(wildcards).model,
        run=lambda wildcards: batch(wildcards).options,
    script:
        "../scripts/simulate_survival.py"


rule critical_coupling:
    """Find the coupling at which half of the runs last."""
    input:
        lifetimes="results/experiments/{experiment}/survival.nc",
        receipt=receipt("critical_coupling"),
    output:
        edge="results/experiments/{experiment}/critical_coupling.nc",
        table="results/experiments/{experiment}/critical_coupling.csv",
    log:
        "results/logs/critical_coupling/{experiment}.log",
    localrule: True
    conda:
        "../envs/dendrowave.yaml"
    resources:
        local_jobs=1,
    params:
        code=host.code("critical_coupling.py"),
    script:
        "../scripts/critical_coupling.py"


rule figure_phases:
    """Plot the share of runs that last, and the phase diagram."""
    input:
        lifetimes="results/experiments/{experiment}/survival.nc",
        edge="results/experiments/{experiment}/critical_coupling.nc",
        receipt=receipt("figure_phases"),
    output:
        png=shown("results/experiments/{experiment}/phases.png", "phases", "Experiments"),
        pdf="results/experiments/{experiment}/phases.pdf",
        csv="results/experiments/{experiment}/phases.csv",
    log:
        "results/logs/figure_phases/{experiment}.log",
    localrule: True
    conda:
        "../envs/dendrowave.yaml"
    resources:
        local_jobs=1,
    params:
        code=host.code("figures/phases.py"),
        style=STYLE,
    script:
        "../scripts/figures/phases.py"
