EXPERIMENT_PLANS = plan.experiments.values()
TEMPLATES = file_contents("workflow/templates/*.html")
# The rules included so far that draw a figure in results/figures.
FIGURES = [
    fig for fig in host.rules() if Path(fig.output.get("png", "")).match("results/figures/*")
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
        experiments=[planned.files for planned in EXPERIMENT_PLANS if planned.has_plots],
        fits=[fit_files(name) for name in plan.tables],
        config="results/config.yaml",
        # The page has no section for these two, but it shows their warnings.
        paper=[planned.files for planned in EXPERIMENT_PLANS if not planned.has_plots],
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
        layouts=lambda _: {name: each.layout for name, each in plan.experiments.items()},
        fit_layouts=lambda _: {name: each.layout for name, each in plan.fits.items()},
        has_report=lambda _: host.has_report(),
        sizes=[planned.summary for planned in EXPERIMENT_PLANS],
        config_warnings={planned.name: planned.warnings for planned in EXPERIMENT_PLANS},
        datasets={Path(fig.output.png).stem: list(map(str, datasets_of(fig))) for fig in FIGURES},
    script:
        "../scripts/page.py"
