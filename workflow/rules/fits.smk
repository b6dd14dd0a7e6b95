rule fit:
    """Fit the model to each curve of a table of measurements."""
    input:
        table=ancient(lambda wildcards: plan.tables[wildcards.name]),
        cells=ancient(lambda wildcards: plan.fits[wildcards.name].cells),
        receipt=receipt("fit"),
    output:
        fits="results/fits/{name}/fit.nc",
        parameters=shown("results/fits/{name}/fit_parameters.csv", "fit", "Fits"),
    log:
        "results/logs/fit/{name}.log",
    benchmark:
        "results/benchmarks/fit/{name}.tsv"
    conda:
        "../envs/dendrowave.yaml"
    resources:
        mem_mb=lambda wildcards, attempt: host.mem_mb(fit_bytes(wildcards), attempt),
        mem_mb_per_cpu=lambda wildcards, attempt: host.mem_mb_per_cpu(
            fit_bytes(wildcards), attempt, 1
        ),
        runtime=lambda wildcards, attempt: 95 * 2**attempt,  # long, since a table may hold 100 curves
    params:
        code=lambda wildcards: plan.fits[wildcards.name].code,
        columns=lambda wildcards: fit(wildcards).columns,
        origin=lambda wildcards: plan.inputs.origin_of(plan.tables[wildcards.name]),
        tree=lambda wildcards: plan.fits[wildcards.name].tree,
        arguments=lambda wildcards: fit(wildcards).arguments,
        layout=lambda wildcards: plan.fits[wildcards.name].layout,
    script:
        "../scripts/fit.py"


rule figure_fit:
    """Plot the fitted curves beside the measurements."""
    input:
        fits="results/fits/{name}/fit.nc",
        receipt=receipt("figure_fit"),
    output:
        png=shown("results/fits/{name}/fit.png", "fit", "Fits"),
        pdf="results/fits/{name}/fit.pdf",
        csv="results/fits/{name}/fit.csv",
    log:
        "results/logs/figure_fit/{name}.log",
    localrule: True
    conda:
        "../envs/dendrowave.yaml"
    resources:
        local_jobs=1,
    params:
        code=host.code("figures/fit.py"),
        style=STYLE,
        layout=lambda wildcards: plan.fits[wildcards.name].layout,
    script:
        "../scripts/figures/fit.py"
