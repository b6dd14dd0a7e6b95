# What an experiment gains with `trials`, `avalanches` or `readout`. The rule `collect` joins their
# batches, and the spike trains of a readout come from the rule `simulate`.


rule simulate_trials:
    """Repeat a stimulus in time. Batches are named as in `simulate`."""
    input:
        cells=ancient(lambda wildcards: batch(wildcards).cells),
        receipt=receipt("simulate_trials"),
    output:
        runs="results/raw/trials/{batch}.nc",
    log:
        "results/logs/simulate_trials/{batch}.log",
    benchmark:
        "results/benchmarks/simulate_trials/{batch}.tsv"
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
        "../scripts/simulate_trials.py"


rule simulate_avalanches:
    """Follow single spikes through a resting tree. Batches are named as in `simulate`."""
    input:
        cells=ancient(lambda wildcards: batch(wildcards).cells),
        receipt=receipt("simulate_avalanches"),
    output:
        runs="results/raw/avalanches/{batch}.nc",
    log:
        "results/logs/simulate_avalanches/{batch}.log",
    benchmark:
        "results/benchmarks/simulate_avalanches/{batch}.tsv"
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
        "../scripts/simulate_avalanches.py"


rule readout:
    """Measure the spike trains, and what their counts tell apart."""
    input:
        runs="results/experiments/{experiment}/spikes.nc",
        receipt=receipt("readout"),
    output:
        ranges="results/experiments/{experiment}/readout_range.nc",
        ranges_table="results/experiments/{experiment}/readout_range.csv",
        statistics="results/experiments/{experiment}/spike_statistics.nc",
        statistics_table="results/experiments/{experiment}/spike_statistics.csv",
    log:
        "results/logs/readout/{experiment}.log",
    localrule: True
    conda:
        "../envs/dendrowave.yaml"
    resources:
        local_jobs=1,
        mem_mb=lambda wildcards: experiment(wildcards).mem_mb,
    params:
        code=host.code("readout.py"),
        readout=lambda wildcards: experiment(wildcards).settings.readout.model_dump(),
    script:
        "../scripts/readout.py"


rule figure_trials:
    """Plot a raster, and the mean rate in time."""
    input:
        runs="results/experiments/{experiment}/trials.nc",
        receipt=receipt("figure_trials"),
    output:
        png=shown("results/experiments/{experiment}/trials.png", "trials", "Experiments"),
        pdf="results/experiments/{experiment}/trials.pdf",
        csv="results/experiments/{experiment}/trials.csv",
    log:
        "results/logs/figure_trials/{experiment}.log",
    localrule: True
    conda:
        "../envs/dendrowave.yaml"
    resources:
        local_jobs=1,
        mem_mb=lambda wildcards: experiment(wildcards).mem_mb,
    params:
        code=host.code("figures/trials.py"),
        style=STYLE,
        shown=lambda wildcards: experiment(wildcards).settings.show,
    script:
        "../scripts/figures/trials.py"


rule figure_avalanches:
    """Plot the law of the avalanches' sizes."""
    input:
        falls="results/experiments/{experiment}/avalanches.nc",
        receipt=receipt("figure_avalanches"),
    output:
        png=shown("results/experiments/{experiment}/avalanches.png", "avalanches", "Experiments"),
        pdf="results/experiments/{experiment}/avalanches.pdf",
        csv="results/experiments/{experiment}/avalanches.csv",
    log:
        "results/logs/figure_avalanches/{experiment}.log",
    localrule: True
    conda:
        "../envs/dendrowave.yaml"
    resources:
        local_jobs=1,
        mem_mb=lambda wildcards: experiment(wildcards).mem_mb,
    params:
        code=host.code("figures/avalanches.py"),
        style=STYLE,
        shown=lambda wildcards: experiment(wildcards).settings.show,
    script:
        "../scripts/figures/avalanches.py"


rule figure_readout:
    """Plot the range and the levels of a readout, and the noise of the count."""
    input:
        ranges="results/experiments/{experiment}/readout_range.nc",
        statistics="results/experiments/{experiment}/spike_statistics.nc",
        receipt=receipt("figure_readout"),
    output:
        png=shown("results/experiments/{experiment}/readout.png", "readout", "Experiments"),
        pdf="results/experiments/{experiment}/readout.pdf",
        csv="results/experiments/{experiment}/readout.csv",
    log:
        "results/logs/figure_readout/{experiment}.log",
    localrule: True
    conda:
        "../envs/dendrowave.yaml"
    resources:
        local_jobs=1,
        mem_mb=lambda wildcards: experiment(wildcards).mem_mb,
    params:
        code=host.code("figures/readout.py"),
        style=STYLE,
        shown=lambda wildcards: experiment(wildcards).settings.show,
    script:
        "../scripts/figures/readout.py"
