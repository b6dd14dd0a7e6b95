# The results that `trials`, `frequency_response`, `avalanches` and `readout` add to an experiment.
# They start from a dataset that `collect` has joined from the batches of simulations.smk.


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


rule evoked_response:
    """Measure the count, chance, latency and rise time of the root's spikes in a window."""
    input:
        runs="results/experiments/{experiment}/trials.nc",
        receipt=receipt("evoked_response"),
    output:
        evoked="results/experiments/{experiment}/evoked_response.nc",
        table="results/experiments/{experiment}/evoked_response.csv",
    log:
        "results/logs/evoked_response/{experiment}.log",
    localrule: True
    conda:
        "../envs/dendrowave.yaml"
    resources:
        local_jobs=1,
        mem_mb=lambda wildcards: experiment(wildcards).mem_mb,
    params:
        code=host.code("evoked_response.py"),
        window=lambda wildcards: experiment(wildcards).settings.trials.window.model_dump(),
    script:
        "../scripts/evoked_response.py"


rule frequency_table:
    """Write the frequency response as a table."""
    input:
        response="results/experiments/{experiment}/frequency_response.nc",
        receipt=receipt("frequency_table"),
    output:
        table="results/experiments/{experiment}/frequency_response.csv",
    log:
        "results/logs/frequency_table/{experiment}.log",
    localrule: True
    conda:
        "../envs/dendrowave.yaml"
    resources:
        local_jobs=1,
    params:
        code=host.code("frequency_table.py"),
    script:
        "../scripts/frequency_table.py"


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


rule figure_sites:
    """Plot the mean rate of each recorded site in time."""
    input:
        runs="results/experiments/{experiment}/trials.nc",
        receipt=receipt("figure_sites"),
    output:
        png=shown("results/experiments/{experiment}/sites.png", "sites", "Experiments"),
        pdf="results/experiments/{experiment}/sites.pdf",
        csv="results/experiments/{experiment}/sites.csv",
    log:
        "results/logs/figure_sites/{experiment}.log",
    localrule: True
    conda:
        "../envs/dendrowave.yaml"
    resources:
        local_jobs=1,
        mem_mb=lambda wildcards: experiment(wildcards).mem_mb,
    params:
        code=host.code("figures/sites.py"),
        style=STYLE,
        shown=lambda wildcards: experiment(wildcards).settings.show,
    script:
        "../scripts/figures/sites.py"


rule figure_evoked_response:
    """Plot each measure of the evoked response against a swept setting."""
    input:
        evoked="results/experiments/{experiment}/evoked_response.nc",
        receipt=receipt("figure_evoked_response"),
    output:
        png=shown(
            "results/experiments/{experiment}/evoked_response.png",
            "evoked_response",
            "Experiments",
        ),
        pdf="results/experiments/{experiment}/evoked_response.pdf",
    log:
        "results/logs/figure_evoked_response/{experiment}.log",
    localrule: True
    conda:
        "../envs/dendrowave.yaml"
    resources:
        local_jobs=1,
    params:
        code=host.code("figures/evoked_response.py"),
        style=STYLE,
        shown=lambda wildcards: experiment(wildcards).settings.show,
    script:
        "../scripts/figures/evoked_response.py"


rule figure_frequency_response:
    """Plot the gain and the lag against frequency, with their weak limits."""
    input:
        response="results/experiments/{experiment}/frequency_response.nc",
        receipt=receipt("figure_frequency_response"),
    output:
        png=shown(
            "results/experiments/{experiment}/frequency_response.png",
            "frequency_response",
            "Experiments",
        ),
        pdf="results/experiments/{experiment}/frequency_response.pdf",
    log:
        "results/logs/figure_frequency_response/{experiment}.log",
    localrule: True
    conda:
        "../envs/dendrowave.yaml"
    resources:
        local_jobs=1,
    params:
        code=host.code("figures/frequency_response.py"),
        style=STYLE,
        shown=lambda wildcards: experiment(wildcards).settings.show,
    script:
        "../scripts/figures/frequency_response.py"


rule figure_avalanches:
    """Plot the distribution of the avalanches' sizes."""
    input:
        avalanches="results/experiments/{experiment}/avalanches.nc",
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
        trees="results/experiments/{experiment}/trees.csv",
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
        layout=lambda wildcards: experiment(wildcards).layout,
    script:
        "../scripts/figures/readout.py"


rule figure_reach:
    """Plot how many sites of each generation an avalanche reaches."""
    input:
        avalanches="results/experiments/{experiment}/avalanches.nc",
        receipt=receipt("figure_reach"),
    output:
        png=shown("results/experiments/{experiment}/reach.png", "reach", "Experiments"),
        pdf="results/experiments/{experiment}/reach.pdf",
        csv="results/experiments/{experiment}/reach.csv",
    log:
        "results/logs/figure_reach/{experiment}.log",
    localrule: True
    conda:
        "../envs/dendrowave.yaml"
    resources:
        local_jobs=1,
        mem_mb=lambda wildcards: experiment(wildcards).mem_mb,
    params:
        code=host.code("figures/reach.py"),
        style=STYLE,
        shown=lambda wildcards: experiment(wildcards).settings.show,
    script:
        "../scripts/figures/reach.py"
