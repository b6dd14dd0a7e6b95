rule solve:
    """Find a mean-field theory's fixed points. This rule takes the short batches."""
    input:
        cells=ancient(lambda wildcards: batch(wildcards).input_files),
        receipt=receipt("solve"),
    output:
        curves="results/raw/theories/{batch}.nc",
    log:
        "results/logs/solve/{batch}.log",
    benchmark:
        "results/benchmarks/solve/{batch}.tsv"
    wildcard_constraints:
        batch=plan.batch_pattern(worth_queueing=False),
    localrule: True
    conda:
        "../envs/dendrowave.yaml"
    resources:
        local_jobs=1,
        mem_mb=batch_mem_mb,
    params:
        code=lambda wildcards: batch(wildcards).code,
        trees=lambda wildcards: batch(wildcards).trees,
        model=lambda wildcards: batch(wildcards).model,
        theory=lambda wildcards: batch(wildcards).options,
    script:
        "../scripts/solve.py"


# The same rule for the long batches, which are worth submitting to a cluster's queue.
use rule solve as solve_large with:
    wildcard_constraints:
        batch=plan.batch_pattern(worth_queueing=True),
    localrule: False
    resources:
        local_jobs=0,
        mem_mb=batch_mem_mb,
        mem_mb_per_cpu=batch_mem_mb_per_cpu,
        runtime=batch_runtime,
