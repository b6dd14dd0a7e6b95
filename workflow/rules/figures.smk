rule figure_1:
    """The tree and the states of a site, beside the config's cell if it names one."""
    input:
        cell=ancient(copies_of(plan.figure_cell)),
        receipt=receipt("figure_1"),
    output:
        png=shown("results/figures/fig1.png", "fig1", "Figures"),
        pdf="results/figures/fig1.pdf",
    log:
        "results/logs/figures/fig1.log",
    localrule: True
    conda:
        "../envs/dendrowave.yaml"
    resources:
        local_jobs=1,
    params:
        code=host.code("figures/fig1_model.py"),
        style=STYLE,
        cell=[tree.spec for tree in plan.figure_cell],
    script:
        "../scripts/figures/fig1_model.py"


rule figure_2:
    """One response curve by every method, and the definition of the dynamic range."""
    input:
        simulation="results/experiments/paper_sizes/simulation.nc",
        single_site="results/experiments/paper_sizes/1s.nc",
        two_site="results/experiments/paper_infinite/2s.nc",
        ew="results/experiments/paper_sizes/ew.nc",
        ranges="results/experiments/paper_sizes/simulation_dynamic_range.nc",
        receipt=receipt("figure_2"),
    output:
        png=shown("results/figures/fig2.png", "fig2", "Figures"),
        pdf="results/figures/fig2.pdf",
        csv="results/figures/fig2.csv",
    log:
        "results/logs/figures/fig2.log",
    localrule: True
    conda:
        "../envs/dendrowave.yaml"
    resources:
        local_jobs=1,
    params:
        code=host.code("figures/fig2_typical_response.py"),
        style=STYLE,
    script:
        "../scripts/figures/fig2_typical_response.py"


rule figure_3:
    """1S and 2S against simulations, and their spurious transitions."""
    input:
        simulation="results/experiments/paper_sizes/simulation.nc",
        layered_1s="results/experiments/paper_sizes/1s.nc",
        fine_1s="results/experiments/paper_coupling/1s.nc",
        fine_ew="results/experiments/paper_coupling/ew.nc",
        collapsed_1s="results/experiments/paper_infinite/1s.nc",
        infinite_2s="results/experiments/paper_infinite/2s.nc",
        thresholds="results/checks/thresholds.nc",
        receipt=receipt("figure_3"),
    output:
        png=shown("results/figures/fig3.png", "fig3", "Figures"),
        pdf="results/figures/fig3.pdf",
        csv="results/figures/fig3.csv",
    log:
        "results/logs/figures/fig3.log",
    localrule: True
    conda:
        "../envs/dendrowave.yaml"
    resources:
        local_jobs=1,
    params:
        code=host.code("figures/fig3_cluster_approximations.py"),
        style=STYLE,
    script:
        "../scripts/figures/fig3_cluster_approximations.py"


rule figure_4:
    """A sketch of the two-site closure."""
    input:
        receipt=receipt("figure_4"),
    output:
        png=shown("results/figures/fig4.png", "fig4", "Figures"),
        pdf="results/figures/fig4.pdf",
    log:
        "results/logs/figures/fig4.log",
    localrule: True
    conda:
        "../envs/dendrowave.yaml"
    resources:
        local_jobs=1,
    params:
        code=host.code("figures/fig4_pair_scheme.py"),
        style=STYLE,
    script:
        "../scripts/figures/fig4_pair_scheme.py"


rule figure_5:
    """A sketch of the excitable-wave approximation."""
    input:
        receipt=receipt("figure_5"),
    output:
        png=shown("results/figures/fig5.png", "fig5", "Figures"),
        pdf="results/figures/fig5.pdf",
    log:
        "results/logs/figures/fig5.log",
    localrule: True
    conda:
        "../envs/dendrowave.yaml"
    resources:
        local_jobs=1,
    params:
        code=host.code("figures/fig5_wave_scheme.py"),
        style=STYLE,
    script:
        "../scripts/figures/fig5_wave_scheme.py"


rule figure_6:
    """EW against simulations, with the config's measurements if it names any."""
    input:
        sizes_simulation="results/experiments/paper_sizes/simulation.nc",
        sizes_ew="results/experiments/paper_sizes/ew.nc",
        gradient_simulation="results/experiments/paper_gradient/simulation.nc",
        gradient_ew="results/experiments/paper_gradient/ew.nc",
        retina_simulation="results/experiments/paper_retina/simulation.nc",
        retina_ew="results/experiments/paper_retina/ew.nc",
        table=ancient(plan.figure_table or []),
        receipt=receipt("figure_6"),
    output:
        png=shown("results/figures/fig6.png", "fig6", "Figures"),
        pdf="results/figures/fig6.pdf",
        csv="results/figures/fig6.csv",
    log:
        "results/logs/figures/fig6.log",
    localrule: True
    conda:
        "../envs/dendrowave.yaml"
    resources:
        local_jobs=1,
    params:
        code=host.code("figures/fig6_wave_responses.py"),
        style=STYLE,
        columns=plan.config.figures.responses.columns if plan.figure_table else {},
        origin=plan.inputs.origin_of(plan.figure_table),
    script:
        "../scripts/figures/fig6_wave_responses.py"


rule figure_7:
    """The dynamic range against the coupling, by size and by beta."""
    input:
        sizes_simulation="results/experiments/paper_sizes/simulation_dynamic_range.nc",
        sizes_ew="results/experiments/paper_sizes/ew_dynamic_range.nc",
        fine_1s="results/experiments/paper_coupling/1s_dynamic_range.nc",
        infinite_2s="results/experiments/paper_infinite/2s_dynamic_range.nc",
        beta_simulation="results/experiments/paper_beta/simulation_dynamic_range.nc",
        beta_runs="results/experiments/paper_beta/simulation.nc",
        beta_ew="results/experiments/paper_beta/ew_dynamic_range.nc",
        smooth_ew="results/experiments/paper_smooth/ew_dynamic_range.nc",
        receipt=receipt("figure_7"),
    output:
        png=shown("results/figures/fig7.png", "fig7", "Figures"),
        pdf="results/figures/fig7.pdf",
        csv="results/figures/fig7.csv",
    log:
        "results/logs/figures/fig7.log",
    localrule: True
    conda:
        "../envs/dendrowave.yaml"
    resources:
        local_jobs=1,
    params:
        code=host.code("figures/fig7_dynamic_ranges.py"),
        style=STYLE,
    script:
        "../scripts/figures/fig7_dynamic_ranges.py"


rule figure_8:
    """EW under each priority order, against simulations."""
    input:
        simulation="results/experiments/paper_sizes/simulation.nc",
        orders="results/experiments/paper_orders/ew.nc",
        receipt=receipt("figure_8"),
    output:
        png=shown("results/figures/fig8.png", "fig8", "Figures"),
        pdf="results/figures/fig8.pdf",
        csv="results/figures/fig8.csv",
    log:
        "results/logs/figures/fig8.log",
    localrule: True
    conda:
        "../envs/dendrowave.yaml"
    resources:
        local_jobs=1,
    params:
        code=host.code("figures/fig8_priority_orders.py"),
        style=STYLE,
    script:
        "../scripts/figures/fig8_priority_orders.py"


# No job reads these tables, so one job can write them for all of the paper's experiments.
use rule describe_trees as describe_paper_trees with:
    input:
        cells=[],
        receipt=receipt("describe_paper_trees"),
    output:
        trees=expand("results/experiments/{name}/trees.csv", name=EXPERIMENTS),
        cells=expand("results/experiments/{name}/cells.csv", name=EXPERIMENTS),
    log:
        "results/logs/describe_paper_trees.log",
    localrule: True  # which `use rule` does not inherit
    params:
        trees=[plan.experiments[name].origins for name in EXPERIMENTS],
