rule simulate:
    """Run the automaton. A batch is named by a digest of its params and its code."""
    input:
        cells=ancient(lambda wildcards: batch(wildcards).cells),
        receipt=receipt("simulate"),
    output:
        runs="results/raw/simulations/{batch}.nc",
    log:
        "results/logs/simulate/{batch}.log",
    benchmark:
        "results/benchmarks/simulate/{batch}.tsv"
    priority: lambda wildcards: batch(wildcards).seconds  # the longest first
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
        "../scripts/simulate.py"
