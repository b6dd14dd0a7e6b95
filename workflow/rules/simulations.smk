rule simulate:
    """Run the automaton. A batch is named by a digest of its params and its code."""
    input:
        cells=ancient(lambda wildcards: batch(wildcards).cells),
    output:
        runs="results/raw/simulations/{batch}.nc",
    log:
        "results/logs/simulate/{batch}.log",
    benchmark:
        "results/benchmarks/simulate/{batch}.tsv"
    threads: lambda wildcards: batch(wildcards).threads
    resources:
        mem_mb=lambda wildcards, attempt: batch(wildcards).mem_mb(attempt),
        runtime=lambda wildcards, attempt, threads: batch(wildcards).runtime(attempt, threads),
    params:
        trees=lambda wildcards: batch(wildcards).trees,
        model=lambda wildcards: batch(wildcards).model,
        run=lambda wildcards: batch(wildcards).options,
    script:
        "../scripts/simulate.py"
