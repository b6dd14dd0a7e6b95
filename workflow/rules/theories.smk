rule solve:
    input:
        data=unchanging_inputs(plan.solutions),
    output:
        paths.SOLUTION,
    log:
        "results/logs/solve/{name}.log",
    benchmark:
        "results/benchmarks/solve/{name}.tsv"
    wildcard_constraints:
        name=plan.solution_names(queued=False),
    localrule: True
    conda:
        ENVIRONMENT
    threads: 1
    resources:
        mem_mb=mem_mb(plan.solutions),
        runtime=runtime(plan.solutions),
    params:
        settings=settings(plan.solutions),
    script:
        "../scripts/step.py"


# The same, for solves long enough to be worth a place in a cluster's queue.
use rule solve as solve_large with:
    wildcard_constraints:
        name=plan.solution_names(queued=True),
    localrule: False


rule solve_thresholds:
    input:
        records=paths.RECORDS,
    output:
        paths.THRESHOLDS,
    log:
        "results/logs/solve_thresholds.log",
    localrule: True
    conda:
        ENVIRONMENT
    params:
        settings=settings_of(plan.paper.thresholds),
    script:
        "../scripts/step.py"
