# The results that `survival: true` adds to an experiment. They start from survival.nc, which the
# rules `simulate_survival` and `collect` make.


rule critical_coupling:
    """Find the coupling at which half of the runs last."""
    input:
        lifetimes="results/experiments/{experiment}/survival.nc",
        receipt=receipt("critical_coupling"),
    output:
        critical="results/experiments/{experiment}/critical_coupling.nc",
        table="results/experiments/{experiment}/critical_coupling.csv",
    log:
        "results/logs/critical_coupling/{experiment}.log",
    localrule: True
    conda:
        "../envs/dendrowave.yaml"
    resources:
        local_jobs=1,
    params:
        code=host.code("critical_coupling.py"),
    script:
        "../scripts/critical_coupling.py"


rule figure_phases:
    """Plot the share of runs that last, and the phase diagram."""
    input:
        lifetimes="results/experiments/{experiment}/survival.nc",
        critical="results/experiments/{experiment}/critical_coupling.nc",
        receipt=receipt("figure_phases"),
    output:
        png=shown("results/experiments/{experiment}/phases.png", "phases", "Experiments"),
        pdf="results/experiments/{experiment}/phases.pdf",
        csv="results/experiments/{experiment}/phases.csv",
    log:
        "results/logs/figure_phases/{experiment}.log",
    localrule: True
    conda:
        "../envs/dendrowave.yaml"
    resources:
        local_jobs=1,
    params:
        code=host.code("figures/phases.py"),
        style=STYLE,
    script:
        "../scripts/figures/phases.py"
