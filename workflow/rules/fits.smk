rule fit:
    """Fit a theory to each curve of a table of measurements."""
    input:
        table=ancient(lambda wildcards: plan.tables[wildcards.name]),
        records=RECORDS,
    output:
        fits="results/fits/{name}/fit.nc",
        parameters=shown("results/fits/{name}/fit_parameters.csv", "fit", "Fits"),
    log:
        "results/logs/fit/{name}.log",
    benchmark:
        "results/benchmarks/fit/{name}.tsv"
    resources:
        mem_mb=lambda wildcards, attempt: host.mem_mb(550e6, attempt),
        runtime=lambda wildcards, attempt: 95 * 2**attempt,  # a table may hold many curves
    params:
        code=lambda wildcards: fingerprint("fit.py", *theory_code("ew", fit(wildcards).method)),
        columns=lambda wildcards: fit(wildcards).columns,
        theory=lambda wildcards: fit(wildcards).model_dump(include={"G", "method"}),
    script:
        "../scripts/fit.py"


rule figure_fit:
    """Plot the fitted curves beside the measurements."""
    input:
        fits="results/fits/{name}/fit.nc",
    output:
        png=shown("results/fits/{name}/fit.png", "fit", "Fits"),
        pdf="results/fits/{name}/fit.pdf",
        csv="results/fits/{name}/fit.csv",
    log:
        "results/logs/figure_fit/{name}.log",
    params:
        code=fingerprint("figures/fit.py"),
        style=STYLE,
    script:
        "../scripts/figures/fit.py"
