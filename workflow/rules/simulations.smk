rule simulate:
    """Run the automaton on one batch, which is named by a digest of its params and its code."""
    input:
        files=ancient(lambda wildcards: batch(wildcards).input_files),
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
        function=lambda wildcards: batch(wildcards).function,
        trees=lambda wildcards: batch(wildcards).trees,
        model=lambda wildcards: batch(wildcards).model,
        run=lambda wildcards: batch(wildcards).options,
    script:
        "../scripts/simulate.py"


# Every other kind of simulation is the same rule with its own paths. The batch says which
# function to call.
use rule simulate as simulate_survival with:
    """Time how long activity lasts without a stimulus."""
    input:
        files=ancient(lambda wildcards: batch(wildcards).input_files),
        receipt=receipt("simulate_survival"),
    output:
        runs="results/raw/survival/{batch}.nc",
    log:
        "results/logs/simulate_survival/{batch}.log",
    benchmark:
        "results/benchmarks/simulate_survival/{batch}.tsv"


use rule simulate as simulate_trials with:
    """Repeat a stimulus in time."""
    input:
        files=ancient(lambda wildcards: batch(wildcards).input_files),
        receipt=receipt("simulate_trials"),
    output:
        runs="results/raw/trials/{batch}.nc",
    log:
        "results/logs/simulate_trials/{batch}.log",
    benchmark:
        "results/benchmarks/simulate_trials/{batch}.tsv"


use rule simulate as simulate_frequency_response with:
    """Measure the gain and the lag under sinusoids."""
    input:
        files=ancient(lambda wildcards: batch(wildcards).input_files),
        receipt=receipt("simulate_frequency_response"),
    output:
        runs="results/raw/frequency_response/{batch}.nc",
    log:
        "results/logs/simulate_frequency_response/{batch}.log",
    benchmark:
        "results/benchmarks/simulate_frequency_response/{batch}.tsv"


use rule simulate as simulate_avalanches with:
    """Follow single spikes through a resting tree."""
    input:
        files=ancient(lambda wildcards: batch(wildcards).input_files),
        receipt=receipt("simulate_avalanches"),
    output:
        runs="results/raw/avalanches/{batch}.nc",
    log:
        "results/logs/simulate_avalanches/{batch}.log",
    benchmark:
        "results/benchmarks/simulate_avalanches/{batch}.tsv"
