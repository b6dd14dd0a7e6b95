TEMPLATES = digest(texts("workflow/templates/*.html"))
# Every rule above that writes to results/figures.
FIGURES = [one for one in our_rules() if Path(one.output.get("png", "")).match("results/figures/*")]


rule claims_page:
    """Show the verdicts as a page of their own."""
    input:
        table="results/claims.csv",
    output:
        page=shown("results/claims.html", "claims", "Verdicts"),
    log:
        "results/logs/claims_page.log",
    params:
        code=[fingerprint("claims_page.py"), TEMPLATES],
    script:
        "../scripts/claims_page.py"


rule page:
    """Present the whole run on one page."""
    input:
        figures=[rule.output for rule in FIGURES],
        claims=["results/claims.csv", "results/claims.html"] if plan.config.paper else [],
        experiments=[one.files for one in plan.experiments.values() if one.has_plots],
        fits=[fit_files(name) for name in plan.tables],
        config="results/config.yaml",
    output:
        page="results/index.html",
    log:
        "results/logs/page.log",
    params:
        code=[fingerprint("page.py"), TEMPLATES],
        captions=texts("workflow/report/*.rst"),
        sizes=[one.summary for one in plan.experiments.values()],
        datasets={Path(rule.output.png).stem: datasets_of(rule) for rule in FIGURES},
    script:
        "../scripts/page.py"
