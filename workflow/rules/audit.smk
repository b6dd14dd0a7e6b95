rule simulate_extinction:
    """Time how long activity lasts without a stimulus, on one tree of paper_sizes."""
    input:
        receipt=receipt("simulate_extinction"),
    output:
        lifetimes="results/raw/extinction/{batch}.nc",
    log:
        "results/logs/simulate_extinction/{batch}.log",
    benchmark:
        "results/benchmarks/simulate_extinction/{batch}.tsv"
    conda:
        "../envs/dendrowave.yaml"
    resources:
        mem_mb=batch_mem_mb,
        mem_mb_per_cpu=batch_mem_mb_per_cpu,
        runtime=batch_runtime,
    params:
        code=lambda wildcards: batch(wildcards).code,
        tree=lambda wildcards: batch(wildcards).work[0].tree.spec,
        model=lambda wildcards: batch(wildcards).model,
        run=lambda wildcards: batch(wildcards).options,
    script:
        "../scripts/simulate_extinction.py"


rule solve_thresholds:
    """Find the couplings above which 1S and 2S sustain activity."""
    input:
        receipt=receipt("solve_thresholds"),
    output:
        thresholds="results/checks/thresholds.nc",
    log:
        "results/logs/solve_thresholds.log",
    localrule: True
    conda:
        "../envs/dendrowave.yaml"
    resources:
        local_jobs=1,
    params:
        code=host.code("solve_thresholds.py", *theory_code("1s", "2s")),
    script:
        "../scripts/solve_thresholds.py"


rule claims:
    """Give each checkable statement of the paper a measured verdict."""
    input:
        sizes=expand("results/experiments/paper_sizes/{m}.nc", m=["simulation", "1s", "ew"]),
        coupling=expand("results/experiments/paper_coupling/{m}.nc", m=["1s", "ew"]),
        infinite=expand("results/experiments/paper_infinite/{m}.nc", m=["1s", "2s"]),
        gradient=expand("results/experiments/paper_gradient/{m}.nc", m=["simulation", "ew"]),
        retina=expand("results/experiments/paper_retina/{m}.nc", m=["simulation", "ew"]),
        beta=expand("results/experiments/paper_beta/{m}.nc", m=["simulation", "ew"]),
        orders="results/experiments/paper_orders/ew.nc",
        lasting="results/experiments/paper_lasting/simulation.nc",
        thresholds="results/checks/thresholds.nc",
        two_thresholds="results/checks/two_thresholds.nc",
        lifetimes=plan.extinctions,
        receipt=receipt("claims"),
    output:
        table=shown("results/claims.csv", "claims", "Verdicts"),
    log:
        "results/logs/claims.log",
    localrule: True
    conda:
        "../envs/dendrowave.yaml"
    resources:
        local_jobs=1,
    params:
        code=host.code("claims.py"),
    script:
        "../scripts/claims.py"
