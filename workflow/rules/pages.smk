TEMPLATES = file_contents("workflow/templates/*.html")
# Every rule above that writes to results/figures.
FIGURES = [
    one for one in host.rules() if Path(one.output.get("png", "")).match("results/figures/*")
]


rule claims_page:
    """Show the verdicts as a page of their own."""
    input:
        table="results/claims.csv",
        receipt=receipt("claims_page"),
    output:
        page=shown("results/claims.html", "claims", "Verdicts"),
    log:
        "results/logs/claims_page.log",
    localrule: True
    conda:
        "../envs/dendrowave.yaml"
    resources:
        local_jobs=1,
    params:
        code=host.code("claims_page.py"),
        templates=TEMPLATES,
    script:
        "../scripts/claims_page.py"


rule page:
    """Present the whole run on one page, with the warnings on every result."""
    input:
        figures=[rule.output for rule in FIGURES],
        claims=["results/claims.csv", "results/claims.html"] if plan.config.paper else [],
        experiments=[one.files for one in plan.experiments.values() if one.has_plots],
        fits=[fit_files(name) for name in plan.tables],
        config="results/config.yaml",
        paper=[one.files for one in plan.experiments.values() if not one.has_plots],
        checks=[file for rule in FIGURES for file in datasets_of(rule) if "/checks/" in file],
        receipt=receipt("page"),
    output:
        page="results/index.html",
    log:
        "results/logs/page.log",
    localrule: True
    conda:
        "../envs/dendrowave.yaml"
    resources:
        local_jobs=1,
    params:
        code=host.code("page.py"),
        templates=TEMPLATES,
        captions=file_contents("workflow/report/*.rst"),
        has_report=lambda _: host.has_report(),
        sizes=[one.summary for one in plan.experiments.values()],
        datasets={Path(one.output.png).stem: list(map(str, datasets_of(one))) for one in FIGURES},
    script:
        "../scripts/page.py"
