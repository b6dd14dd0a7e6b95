# The results that `resolve: generation` or `resolve: site` adds to an experiment.


rule local_range:
    """Measure the dynamic range of each generation or site."""
    input:
        curves="results/experiments/{experiment}/{method}.nc",
        receipt=receipt("local_range"),
    output:
        ranges="results/experiments/{experiment}/{method}_local_range.nc",
        table="results/experiments/{experiment}/{method}_local_range.csv",
    log:
        "results/logs/local_range/{experiment}/{method}.log",
    localrule: True
    conda:
        "../envs/dendrowave.yaml"
    resources:
        local_jobs=1,
        mem_mb=lambda wildcards: experiment(wildcards).mem_mb,
    params:
        code=host.code("local_range.py"),
    script:
        "../scripts/local_range.py"


rule cost:
    """Count the spikes in the whole tree for each spike of the root."""
    input:
        curves="results/experiments/{experiment}/{method}.nc",
        receipt=receipt("cost"),
    output:
        cost="results/experiments/{experiment}/{method}_cost.nc",
        table="results/experiments/{experiment}/{method}_cost.csv",
    log:
        "results/logs/cost/{experiment}/{method}.log",
    localrule: True
    conda:
        "../envs/dendrowave.yaml"
    resources:
        local_jobs=1,
        mem_mb=lambda wildcards: experiment(wildcards).mem_mb,
    params:
        code=host.code("cost.py"),
    script:
        "../scripts/cost.py"


rule figure_profiles:
    """Plot the rate and the dynamic range along the generations, and the cost of a response."""
    input:
        curves=each_method("results/experiments/{experiment}/{method}.nc"),
        ranges=each_method("results/experiments/{experiment}/{method}_local_range.nc"),
        costs=each_method("results/experiments/{experiment}/{method}_cost.nc"),
        receipt=receipt("figure_profiles"),
    output:
        png=shown("results/experiments/{experiment}/profiles.png", "profiles", "Experiments"),
        pdf="results/experiments/{experiment}/profiles.pdf",
        csv="results/experiments/{experiment}/profiles.csv",
    log:
        "results/logs/figure_profiles/{experiment}.log",
    localrule: True
    conda:
        "../envs/dendrowave.yaml"
    resources:
        local_jobs=1,
    params:
        code=host.code("figures/profiles.py"),
        style=STYLE,
        shown=lambda wildcards: experiment(wildcards).settings.show,
    script:
        "../scripts/figures/profiles.py"


rule figure_maps:
    """Paint each site's rate and dynamic range on the tree."""
    input:
        curves=each_method("results/experiments/{experiment}/{method}.nc"),
        ranges=each_method("results/experiments/{experiment}/{method}_local_range.nc"),
        cells=ancient(lambda wildcards: experiment(wildcards).cells),
        receipt=receipt("figure_maps"),
    output:
        png=shown("results/experiments/{experiment}/maps.png", "maps", "Experiments"),
        pdf="results/experiments/{experiment}/maps.pdf",
        csv="results/experiments/{experiment}/maps.csv",
    log:
        "results/logs/figure_maps/{experiment}.log",
    localrule: True
    conda:
        "../envs/dendrowave.yaml"
    resources:
        local_jobs=1,
    params:
        code=host.code("figures/maps.py"),
        style=STYLE,
        shown=lambda wildcards: experiment(wildcards).settings.show,
        trees=lambda wildcards: experiment(wildcards).specs,
    script:
        "../scripts/figures/maps.py"
