# The release 32cdcd6, as tests/shapes.py describes it. Do not edit.
dendrowave: [--help, --version, -h]
dendrowave reproduce: [--, --config, --configfile, --cores, --directory, --dry-run, --help, --profile,
  --quick, --unlock, --verbose, -h]
dendrowave prune: [--delete, --help, --quick, -h]
dendrowave verify: [--directory, --help, -h]
dendrowave init: [--help, -h]
dendrowave fit: [--G, --a, --amplitude, --baseline, --beta, --error, --group, --h-scale, --h_scale, --help,
  --method, --out, --p-gamma, --p-lambda, --p_gamma, --p_lambda, --refractory-steps, --refractory_steps,
  --response, --scale, --sheet, --site-length, --site_length, --stimulus, --tree, -h]
dendrowave animate: [--G, --a, --beta, --burn-in, --burn_in, --fps, --h, --help, --k, --out, --p-delta,
  --p-gamma, --p-lambda, --p_delta, --p_gamma, --p_lambda, --refractory-steps, --refractory_steps, --seed,
  --site-length, --site_length, --start, --steps, --width, -h]
make targets: [bench, docs, lint, paper, publish, quick, test, test-sge, test-slow, test-slurm, test-tutorial,
  tutorial, unlock, venv, verify]
profiles: [profiles/default, workflow/profiles/generic, workflow/profiles/pbs, workflow/profiles/sge,
  workflow/profiles/slurm]
rules: [all, claims, claims_page, collect, copy_inputs, cost, critical_coupling, describe_paper_trees,
  describe_trees, dynamic_range, effects, fetch, figure_1, figure_2, figure_3, figure_4, figure_5, figure_6,
  figure_7, figure_8, figure_avalanches, figure_experiment, figure_extension_causes, figure_extension_ceiling,
  figure_extension_errors, figure_extension_lasting_spikes, figure_extension_peak, figure_extension_phases,
  figure_fit, figure_maps, figure_phases, figure_profiles, figure_readout, figure_trials, fit, group_means,
  local_range, mark_records, page, readout, save_config, simulate, simulate_avalanches, simulate_ceiling,
  simulate_extinction, simulate_survival, simulate_trials, solve, solve_large, solve_lasting_thresholds,
  solve_thresholds]
