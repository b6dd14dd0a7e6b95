rule simulate_extinction:
    """Time how long activity lasts without a stimulus, on one tree of paper_sizes."""
    output:
        lifetimes="results/raw/extinction/{batch}.nc",
    log:
        "results/logs/simulate_extinction/{batch}.log",
    benchmark:
        "results/benchmarks/simulate_extinction/{batch}.tsv"
    resources:
        mem_mb=lambda wildcards, attempt: batch(wildcards).mem_mb(attempt),
        runtime=lambda wildcards, attempt: batch(wildcards).runtime(attempt),
    params:
        tree=lambda wildcards: batch(wildcards).members[0].spec,
        model=lambda wildcards: batch(wildcards).model,
        run=lambda wildcards: batch(wildcards).options,
    script:
        "../scripts/simulate_extinction.py"


rule solve_thresholds:
    """Find the couplings above which 1S and 2S sustain activity."""
    input:
        records=RECORDS,
    output:
        thresholds="results/checks/thresholds.nc",
    log:
        "results/logs/solve_thresholds.log",
    params:
        code=fingerprint("solve_thresholds.py", *theory_code("1s", "2s")),
    script:
        "../scripts/solve_thresholds.py"


def audited(pattern):
    methods = ["simulation", "1s", "2s", "ew"]
    return plan.wanted(expand(pattern, experiment=plan.paper_experiments, method=methods))


rule claims:
    """Give each checkable statement of the paper a measured verdict."""
    input:
        curves=audited("results/experiments/{experiment}/{method}.nc"),
        ranges=audited("results/experiments/{experiment}/{method}_dynamic_range.nc"),
        thresholds="results/checks/thresholds.nc",
        lifetimes=plan.extinctions,
    output:
        table=shown("results/claims.csv", "claims", "Verdicts"),
        page=shown("results/claims.html", "claims", "Verdicts"),
    log:
        "results/logs/claims.log",
    params:
        code=fingerprint("claims.py"),
    script:
        "../scripts/claims.py"
