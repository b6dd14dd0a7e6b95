# Only workflow/findings.smk includes these rules.

from dendrowave.findings.catalogue import READS
from dendrowave.findings.depths import CASES
from dendrowave.planning.findings import LEFT_OUT, is_from_the_paper

# `dendrowave findings` has copied these from a run of the paper.
PAPER_RESULTS = [f"results/paper/{file}" for file in READS if is_from_the_paper(file)]
# What the studies read, but for the results of experiments that this run leaves out.
STUDY_RESULTS = [
    *plan.wanted(f"results/{file}" for file in READS),
    *(file for file in PAPER_RESULTS if Path(file).is_file()),
    *(
        f"results/thresholds/{name}.nc"
        for name in CASES
        if plan.experiments.keys() >= set(CASES[name].experiments)
    ),
]


rule simulate_thresholds_by_depth:
    """Measure both thresholds of lasting activity in trees of several depths, for one model."""
    input:
        receipt=receipt("simulate_thresholds_by_depth"),
    output:
        thresholds="results/thresholds/{case}.nc",
    log:
        "results/logs/simulate_thresholds_by_depth/{case}.log",
    benchmark:
        "results/benchmarks/simulate_thresholds_by_depth/{case}.tsv"
    conda:
        "../envs/dendrowave.yaml"
    resources:
        mem_mb=lambda wildcards, attempt: host.mem_mb(600e6, attempt),
        mem_mb_per_cpu=lambda wildcards, attempt: host.mem_mb_per_cpu(600e6, attempt, 1),
        runtime=lambda wildcards, attempt: runtime(120, attempt),
    params:
        code=host.code("simulate_thresholds_by_depth.py", *theory_code("2s")),
        seed=plan.config.seed,
    script:
        "../scripts/simulate_thresholds_by_depth.py"


rule judge_findings:
    """Compute every number of the findings' tables, and give each of their claims a verdict."""
    input:
        results=STUDY_RESULTS,
        receipt=receipt("judge_findings"),
    output:
        tables="results/tables.csv",
        claims="results/claims.csv",
    log:
        "results/logs/judge_findings.log",
    localrule: True
    conda:
        "../envs/dendrowave.yaml"
    resources:
        local_jobs=1,
    params:
        code=host.code("judge_findings.py"),
    script:
        "../scripts/judge_findings.py"


rule findings_page:
    """Present the findings' verdicts and tables, with the warnings on the results behind them."""
    input:
        tables="results/tables.csv",
        claims="results/claims.csv",
        results=STUDY_RESULTS,
        left_out=LEFT_OUT,
        receipt=receipt("findings_page"),
    output:
        page="results/findings.html",
    log:
        "results/logs/findings_page.log",
    localrule: True
    conda:
        "../envs/dendrowave.yaml"
    resources:
        local_jobs=1,
    params:
        code=host.code("findings_page.py"),
        templates=TEMPLATES,
    script:
        "../scripts/findings_page.py"
