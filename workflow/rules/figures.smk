for figure, job in plan.paper.figures.items():

    rule:
        name:
            f"figure_{figure.removeprefix('fig')}"
        input:
            data=job.inputs,
            records=paths.RECORDS,
        output:
            report(
                f"{paths.FIGURES}/{figure}.png",
                caption=caption(figure),
                category="Figures" if figure.startswith("fig") else "Extensions",
            ),
            f"{paths.FIGURES}/{figure}.pdf",
            f"{paths.FIGURES}/{figure}.csv" if paper.FIGURES[figure].reads else [],
        log:
            f"results/logs/figures/{figure}.log",
        localrule: True
        conda:
            ENVIRONMENT
        params:
            settings=settings_of(job),
        script:
            "../scripts/step.py"


rule figure_experiment:
    input:
        data=inputs(plan.response_plots),
        records=paths.RECORDS,
    output:
        report(
            f"{paths.RESPONSE_PLOT}.png",
            caption=caption("experiment"),
            category="Your experiments",
            labels={"experiment": "{name}"},
        ),
        multiext(paths.RESPONSE_PLOT, ".pdf", ".csv"),
    log:
        "results/logs/figure_experiment/{name}.log",
    localrule: True
    conda:
        ENVIRONMENT
    params:
        settings=settings(plan.response_plots),
    script:
        "../scripts/step.py"


rule figure_fit:
    input:
        data=inputs(plan.fit_plots),
        records=paths.RECORDS,
    output:
        report(f"{paths.FIT}.png", caption=caption("fit"), category="Fits"),
        multiext(paths.FIT, ".pdf", ".csv"),
    log:
        "results/logs/figure_fit/{name}.log",
    localrule: True
    conda:
        ENVIRONMENT
    params:
        settings=settings(plan.fit_plots),
    script:
        "../scripts/step.py"
