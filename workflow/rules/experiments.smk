rule collect:
    """Join an experiment's files in results/raw, over trees and realizations, into one dataset."""
    input:
        batches=lambda wildcards: experiment(wildcards).raw[wildcards.method],
        receipt=receipt("collect"),
    output:
        curves="results/experiments/{experiment}/{method}.nc",
    log:
        "results/logs/collect/{experiment}/{method}.log",
    wildcard_constraints:
        method="|".join(KINDS),
    localrule: True
    conda:
        "../envs/dendrowave.yaml"
    resources:
        local_jobs=1,
        mem_mb=lambda wildcards: experiment(wildcards).mem_mb,
    params:
        code=host.code("collect.py"),
        trees=lambda wildcards: experiment(wildcards).labels,
    script:
        "../scripts/collect.py"


rule dynamic_range:
    """Measure how many decades of input each curve tells apart."""
    input:
        curves="results/experiments/{experiment}/{method}.nc",
        receipt=receipt("dynamic_range"),
    output:
        ranges="results/experiments/{experiment}/{method}_dynamic_range.nc",
        table="results/experiments/{experiment}/{method}_dynamic_range.csv",
    log:
        "results/logs/dynamic_range/{experiment}/{method}.log",
    localrule: True
    conda:
        "../envs/dendrowave.yaml"
    resources:
        local_jobs=1,
    params:
        code=host.code("dynamic_range.py"),
    script:
        "../scripts/dynamic_range.py"


rule describe_trees:
    """Tabulate each tree's group, shape and condition, and how each cell was read."""
    input:
        cells=ancient(lambda wildcards: experiment(wildcards).cells),
        receipt=receipt("describe_trees"),
    output:
        trees=["results/experiments/{experiment}/trees.csv"],
        cells=["results/experiments/{experiment}/cells.csv"],
    log:
        "results/logs/describe_trees/{experiment}.log",
    localrule: True
    conda:
        "../envs/dendrowave.yaml"
    resources:
        local_jobs=1,
    params:
        code=host.code("describe_trees.py"),
        trees=lambda wildcards: [experiment(wildcards).origins],
    script:
        "../scripts/describe_trees.py"


rule group_means:
    """Average the dynamic range over the cells of each group."""
    input:
        ranges=each_method("results/experiments/{experiment}/{method}_dynamic_range.nc"),
        trees="results/experiments/{experiment}/trees.csv",
        receipt=receipt("group_means"),
    output:
        table="results/experiments/{experiment}/groups.csv",
    log:
        "results/logs/group_means/{experiment}.log",
    localrule: True
    conda:
        "../envs/dendrowave.yaml"
    resources:
        local_jobs=1,
    params:
        code=host.code("group_means.py"),
    script:
        "../scripts/group_means.py"


rule effects:
    """Compare each condition with its control, and each group with the others."""
    input:
        ranges=each_method("results/experiments/{experiment}/{method}_dynamic_range.nc"),
        trees="results/experiments/{experiment}/trees.csv",
        receipt=receipt("effects"),
    output:
        table="results/experiments/{experiment}/effects.csv",
        shifts="results/experiments/{experiment}/shifts.csv",
    log:
        "results/logs/effects/{experiment}.log",
    localrule: True
    conda:
        "../envs/dendrowave.yaml"
    resources:
        local_jobs=1,
    params:
        code=host.code("effects.py"),
    script:
        "../scripts/effects.py"


rule figure_experiment:
    """Plot the responses and dynamic ranges of a user's experiment."""
    input:
        curves=each_method("results/experiments/{experiment}/{method}.nc"),
        ranges=each_method("results/experiments/{experiment}/{method}_dynamic_range.nc"),
        trees="results/experiments/{experiment}/trees.csv",
        cells=ancient(lambda wildcards: experiment(wildcards).cells),
        receipt=receipt("figure_experiment"),
    output:
        png=shown("results/experiments/{experiment}/response.png", "response", "Experiments"),
        pdf="results/experiments/{experiment}/response.pdf",
        csv="results/experiments/{experiment}/response.csv",
    log:
        "results/logs/figure_experiment/{experiment}.log",
    localrule: True
    conda:
        "../envs/dendrowave.yaml"
    resources:
        local_jobs=1,
    params:
        code=host.code("figures/experiment.py"),
        style=STYLE,
        trees=lambda wildcards: experiment(wildcards).specs,
        layout=lambda wildcards: experiment(wildcards).layout,
    script:
        "../scripts/figures/experiment.py"
