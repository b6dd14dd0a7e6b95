# The surveys that no experiment describes follow paper_sizes: small if its trees are small.
IS_FULL_SIZE = any(tree.G >= 20 for tree in plan.experiments["paper_sizes"].trees)


rule figure_extension_errors:
    """How far each theory is from the simulations."""
    input:
        simulation="results/experiments/paper_sizes/simulation.nc",
        ranges="results/experiments/paper_sizes/simulation_dynamic_range.nc",
        single_site="results/experiments/paper_sizes/1s.nc",
        two_site="results/experiments/paper_infinite/2s.nc",
        ew="results/experiments/paper_sizes/ew.nc",
        pair="results/experiments/paper_sizes/pair.nc",
        pair_cause="results/experiments/paper_sizes/pair_cause.nc",
        single_site_ranges="results/experiments/paper_sizes/1s_dynamic_range.nc",
        two_site_ranges="results/experiments/paper_infinite/2s_dynamic_range.nc",
        ew_ranges="results/experiments/paper_sizes/ew_dynamic_range.nc",
        pair_ranges="results/experiments/paper_sizes/pair_dynamic_range.nc",
        pair_cause_ranges="results/experiments/paper_sizes/pair_cause_dynamic_range.nc",
        receipt=receipt("figure_extension_errors"),
    output:
        png=shown("results/figures/extension_errors.png", "extension_errors", "Extensions"),
        pdf="results/figures/extension_errors.pdf",
        csv="results/figures/extension_errors.csv",
    log:
        "results/logs/figures/extension_errors.log",
    localrule: True
    conda:
        "../envs/dendrowave.yaml"
    resources:
        local_jobs=1,
    params:
        code=host.code("figures/extension_errors.py"),
        style=STYLE,
    script:
        "../scripts/figures/extension_errors.py"


rule figure_extension_lasting_spikes:
    """Spikes that last, with which the automaton sustains activity."""
    input:
        simulation="results/experiments/paper_lasting/simulation.nc",
        single_site="results/experiments/paper_lasting/1s.nc",
        two_site="results/experiments/paper_lasting_infinite/2s.nc",
        pair="results/experiments/paper_lasting/pair.nc",
        receipt=receipt("figure_extension_lasting_spikes"),
    output:
        png=shown(
            "results/figures/extension_lasting_spikes.png",
            "extension_lasting_spikes",
            "Extensions",
        ),
        pdf="results/figures/extension_lasting_spikes.pdf",
        csv="results/figures/extension_lasting_spikes.csv",
    log:
        "results/logs/figures/extension_lasting_spikes.log",
    localrule: True
    conda:
        "../envs/dendrowave.yaml"
    resources:
        local_jobs=1,
    params:
        code=host.code("figures/extension_lasting_spikes.py"),
        style=STYLE,
    script:
        "../scripts/figures/extension_lasting_spikes.py"


rule solve_lasting_thresholds:
    """Find the coupling above which each theory sustains activity, for paper_phases."""
    input:
        receipt=receipt("solve_lasting_thresholds"),
    output:
        thresholds="results/checks/lasting_thresholds.nc",
    log:
        "results/logs/solve_lasting_thresholds.log",
    localrule: True
    conda:
        "../envs/dendrowave.yaml"
    resources:
        local_jobs=1,
    params:
        code=host.code(
            "solve_lasting_thresholds.py", *theory_code("1s", "2s", "pair", "pair_cause")
        ),
        model=plan.lasting_model,
    script:
        "../scripts/solve_lasting_thresholds.py"


rule figure_extension_phases:
    """Where lasting spikes keep a tree active, and the dynamic range across that line."""
    input:
        edge="results/experiments/paper_phases/critical_coupling.nc",
        thresholds="results/checks/lasting_thresholds.nc",
        simulation="results/experiments/paper_transition/simulation.nc",
        pair="results/experiments/paper_transition/pair.nc",
        simulation_ranges="results/experiments/paper_transition/simulation_dynamic_range.nc",
        pair_ranges="results/experiments/paper_transition/pair_dynamic_range.nc",
        receipt=receipt("figure_extension_phases"),
    output:
        png=shown("results/figures/extension_phases.png", "extension_phases", "Extensions"),
        pdf="results/figures/extension_phases.pdf",
        csv="results/figures/extension_phases.csv",
    log:
        "results/logs/figures/extension_phases.log",
    localrule: True
    conda:
        "../envs/dendrowave.yaml"
    resources:
        local_jobs=1,
    params:
        code=host.code("figures/extension_phases.py"),
        style=STYLE,
    script:
        "../scripts/figures/extension_phases.py"


rule figure_extension_peak:
    """The peak of the dynamic range, just short of full coupling."""
    input:
        coarse="results/experiments/paper_sizes/simulation_dynamic_range.nc",
        simulation="results/experiments/paper_peak/simulation_dynamic_range.nc",
        ew="results/experiments/paper_smooth/ew_dynamic_range.nc",
        pair_cause="results/experiments/paper_peak_theory/pair_cause_dynamic_range.nc",
        receipt=receipt("figure_extension_peak"),
    output:
        png=shown(
            "results/figures/extension_peak.png",
            "extension_peak",
            "Extensions",
        ),
        pdf="results/figures/extension_peak.pdf",
        csv="results/figures/extension_peak.csv",
    log:
        "results/logs/figures/extension_peak.log",
    localrule: True
    conda:
        "../envs/dendrowave.yaml"
    resources:
        local_jobs=1,
    params:
        code=host.code("figures/extension_peak.py"),
        style=STYLE,
    script:
        "../scripts/figures/extension_peak.py"


rule simulate_ceiling:
    """Measure the dynamic range at and near perfect coupling, on very large trees."""
    input:
        receipt=receipt("simulate_ceiling"),
    output:
        ceiling="results/checks/ceiling.nc",
    log:
        "results/logs/simulate_ceiling.log",
    benchmark:
        "results/benchmarks/simulate_ceiling.tsv"
    conda:
        "../envs/dendrowave.yaml"
    resources:
        mem_mb=lambda wildcards, attempt: host.mem_mb(550e6, attempt),
        mem_mb_per_cpu=lambda wildcards, attempt: host.mem_mb_per_cpu(550e6, attempt, 1),
        runtime=lambda wildcards, attempt: runtime(30 * plan.config.realizations, attempt),
    params:
        code=host.code("simulate_ceiling.py", *theory_code("ew")),
        run=plan.config.model_dump(include={"realizations", "seed"}),
        is_full_size=IS_FULL_SIZE,
    script:
        "../scripts/simulate_ceiling.py"


rule figure_extension_ceiling:
    """Why the dynamic range grows ever more slowly with size at perfect coupling."""
    input:
        ceiling="results/checks/ceiling.nc",
        whole="results/experiments/paper_sizes/simulation.nc",
        whole_ranges="results/experiments/paper_sizes/simulation_dynamic_range.nc",
        receipt=receipt("figure_extension_ceiling"),
    output:
        png=shown("results/figures/extension_ceiling.png", "extension_ceiling", "Extensions"),
        pdf="results/figures/extension_ceiling.pdf",
        csv="results/figures/extension_ceiling.csv",
    log:
        "results/logs/figures/extension_ceiling.log",
    localrule: True
    conda:
        "../envs/dendrowave.yaml"
    resources:
        local_jobs=1,
    params:
        code=host.code("figures/extension_ceiling.py"),
        style=STYLE,
    script:
        "../scripts/figures/extension_ceiling.py"


rule figure_extension_causes:
    """The three components of EW against the simulated causes of spikes."""
    input:
        simulation="results/experiments/paper_causes/simulation.nc",
        ew="results/experiments/paper_causes/ew.nc",
        receipt=receipt("figure_extension_causes"),
    output:
        png=shown(
            "results/figures/extension_causes.png",
            "extension_causes",
            "Extensions",
        ),
        pdf="results/figures/extension_causes.pdf",
        csv="results/figures/extension_causes.csv",
    log:
        "results/logs/figures/extension_causes.log",
    localrule: True
    conda:
        "../envs/dendrowave.yaml"
    resources:
        local_jobs=1,
    params:
        code=host.code("figures/extension_causes.py"),
        style=STYLE,
    script:
        "../scripts/figures/extension_causes.py"


rule simulate_two_thresholds:
    """Measure both thresholds of lasting activity, and the root's activity around them."""
    input:
        receipt=receipt("simulate_two_thresholds"),
    output:
        survey="results/checks/two_thresholds.nc",
    log:
        "results/logs/simulate_two_thresholds.log",
    benchmark:
        "results/benchmarks/simulate_two_thresholds.tsv"
    conda:
        "../envs/dendrowave.yaml"
    resources:
        mem_mb=lambda wildcards, attempt: host.mem_mb(700e6, attempt),
        mem_mb_per_cpu=lambda wildcards, attempt: host.mem_mb_per_cpu(700e6, attempt, 1),
        runtime=lambda wildcards, attempt: runtime(90 + 15 * plan.config.realizations, attempt),
    params:
        code=host.code("simulate_two_thresholds.py", *theory_code("2s", "pair")),
        run=plan.config.model_dump(include={"realizations", "seed"}),
        is_full_size=IS_FULL_SIZE,
    script:
        "../scripts/simulate_two_thresholds.py"


rule figure_extension_thresholds:
    """The two thresholds of lasting activity, and the jump of the root's activity."""
    input:
        survey="results/checks/two_thresholds.nc",
        theories="results/checks/lasting_thresholds.nc",
        finite="results/experiments/paper_phases/critical_coupling.nc",
        receipt=receipt("figure_extension_thresholds"),
    output:
        png=shown("results/figures/extension_thresholds.png", "extension_thresholds", "Extensions"),
        pdf="results/figures/extension_thresholds.pdf",
        csv="results/figures/extension_thresholds.csv",
    log:
        "results/logs/figures/extension_thresholds.log",
    localrule: True
    conda:
        "../envs/dendrowave.yaml"
    resources:
        local_jobs=1,
    params:
        code=host.code("figures/extension_thresholds.py"),
        style=STYLE,
    script:
        "../scripts/figures/extension_thresholds.py"
