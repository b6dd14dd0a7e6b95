rule simulate:
    input:
        data=unchanging_inputs(plan.simulations),
    output:
        paths.SIMULATION,
    log:
        "results/logs/simulate/{name}/{realization}.log",
    benchmark:
        "results/benchmarks/simulate/{name}/{realization}.tsv"
    conda:
        ENVIRONMENT
    threads: lambda wildcards: plan.simulations[wildcards.name].threads
    resources:
        mem_mb=mem_mb(plan.simulations),
        runtime=runtime(plan.simulations),
    params:
        settings=settings(plan.simulations),
    script:
        "../scripts/simulate.py"


rule simulate_extinction:
    output:
        paths.EXTINCTION,
    log:
        "results/logs/simulate_extinction/{name}.log",
    benchmark:
        "results/benchmarks/simulate_extinction/{name}.tsv"
    conda:
        ENVIRONMENT
    threads: 1
    resources:
        mem_mb=mem_mb(plan.paper.extinctions),
        runtime=runtime(plan.paper.extinctions),
    params:
        settings=settings(plan.paper.extinctions),
    script:
        "../scripts/step.py"
