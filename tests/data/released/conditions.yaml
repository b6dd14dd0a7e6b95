# The release 32cdcd6, as tests/shapes.py describes it. Do not edit.
config.yaml: exists
experiments/lasting/cells.csv:
  columns: [tree, file, sha256, notes]
  rows: {all: 0}
experiments/lasting/critical_coupling.csv:
  columns: [p_delta, tree, beta, p_gamma, G, k, sites, root_drive, weakest_drive, strongest_drive, even_drive,
    refractory_steps, start, steps, p_lambda_c, p_lambda_c_error]
  rows: {all: 2}
experiments/lasting/critical_coupling.nc:
  kind: critical_coupling
  attributes: [format_version, kind, method, provenance]
  dimensions: [p_delta, tree]
  coordinates: [G float64 (tree), beta float64, even_drive float64 (tree), k float64 (tree), p_delta float64
      (p_delta), p_gamma float64, refractory_steps int64, root_drive float64 (tree), sites float64 (tree),
    start text, steps int64, strongest_drive float64 (tree), tree text (tree), weakest_drive float64 (tree)]
  variables: [p_lambda_c float64 (tree p_delta), p_lambda_c_error float64 (tree p_delta)]
experiments/lasting/phases.csv:
  columns: [panel, method, p_lambda, beta, p_delta, p_gamma, G, k, sites, root_drive, weakest_drive, strongest_drive,
    even_drive, refractory_steps, start, steps, tree, quantity, value, error]
  rows: {all: 12, lasting: 10, p_lambda_c: 2}
experiments/lasting/phases.pdf: exists
experiments/lasting/phases.png: exists
experiments/lasting/response.csv:
  columns: [panel, method, h, p_lambda, beta, a, p_delta, p_gamma, G, k, sites, root_drive, weakest_drive,
    strongest_drive, even_drive, refractory_steps, start, steps, burn_in, tree, group, cell, condition,
    label, site_length, control, stems, quantity, value, error]
  rows: {all: 152, F: 152}
experiments/lasting/response.pdf: exists
experiments/lasting/response.png: exists
experiments/lasting/simulation.nc:
  kind: simulation
  attributes: [format_version, kind, method, provenance]
  dimensions: [h, p_delta, p_lambda, realization, tree]
  coordinates: [G float64 (tree), a float64, beta float64, burn_in int64, even_drive float64 (tree), h
      float64 (h), k float64 (tree), p_delta float64 (p_delta), p_gamma float64, p_lambda float64 (p_lambda),
    realization int64 (realization), refractory_steps int64, root_drive float64 (tree), sites float64
      (tree), start text, steps int64, strongest_drive float64 (tree), tree text (tree), weakest_drive
      float64 (tree)]
  variables: [F float64 (tree h p_lambda p_delta realization)]
experiments/lasting/survival.nc:
  kind: survival
  attributes: [format_version, kind, method, provenance]
  dimensions: [p_delta, p_lambda, realization, tree]
  coordinates: [G float64 (tree), beta float64, even_drive float64 (tree), k float64 (tree), p_delta float64
      (p_delta), p_gamma float64, p_lambda float64 (p_lambda), realization int64 (realization), refractory_steps
      int64, root_drive float64 (tree), sites float64 (tree), start text, steps int64, strongest_drive
      float64 (tree), tree text (tree), weakest_drive float64 (tree)]
  variables: [lifetime float64 (tree p_lambda p_delta realization)]
experiments/lasting/trees.csv:
  columns: [tree, group, sites, G, stems, tips, forks, centrality, cell, condition, site_length, pruned_to,
    trim, drive_soma, drive_basal, drive_apical, drive_other, drive_tips, coupling_soma, coupling_basal,
    coupling_apical, coupling_other, coupling_tips, length, rewired, distal, drive_distal, coupling_distal,
    label, control]
  rows: {all: 1}
experiments/tuft/cells.csv:
  columns: [tree, file, sha256, notes]
  rows: {all: 6}
experiments/tuft/effects.csv:
  columns: [method, comparison, group, other_group, condition, label, site_length, difference, low, high,
    cells, other_cells, note]
  rows: {all: 2, change from control: 2}
experiments/tuft/groups.csv:
  columns: [method, group, condition, delta, delta_error, cells, label, site_length]
  rows: {all: 3}
experiments/tuft/maps.csv:
  columns: [panel, method, site, h, p_lambda, beta, a, p_delta, p_gamma, G, k, sites, root_drive, weakest_drive,
    strongest_drive, even_drive, refractory_steps, start, steps, burn_in, generation, driven, tree, quantity,
    value, error]
  rows: {all: 20, rate: 10, delta: 10}
experiments/tuft/maps.pdf: exists
experiments/tuft/maps.png: exists
experiments/tuft/profiles.csv:
  columns: [panel, method, generation, h, p_lambda, beta, a, p_delta, p_gamma, G, k, sites, root_drive,
    weakest_drive, strongest_drive, even_drive, refractory_steps, start, steps, burn_in, tree, quantity,
    value, error]
  rows: {all: 92, rate: 48, cost: 38, delta: 6}
experiments/tuft/profiles.pdf: exists
experiments/tuft/profiles.png: exists
experiments/tuft/response.csv:
  columns: [panel, method, tree, h, p_lambda, beta, a, p_delta, p_gamma, G, k, sites, root_drive, weakest_drive,
    strongest_drive, even_drive, refractory_steps, start, steps, burn_in, group, cell, condition, label,
    site_length, control, stems, cells, quantity, value, error]
  rows: {all: 51, F: 38, delta: 4, change: 4, mean_delta: 3, mean_change: 2}
experiments/tuft/response.pdf: exists
experiments/tuft/response.png: exists
experiments/tuft/simulation.nc:
  kind: simulation
  attributes: [format_version, kind, method, provenance]
  dimensions: [cause, h, realization, site, tree]
  coordinates: [G float64 (tree), a float64, beta float64, burn_in int64, cause text (cause), driven float64
      (tree site), even_drive float64 (tree), generation float64 (tree site), h float64 (h), k float64
      (tree), p_delta float64, p_gamma float64, p_lambda float64, realization int64 (realization), refractory_steps
      int64, root_drive float64 (tree), site int64 (site), sites float64 (tree), start text, steps int64,
    strongest_drive float64 (tree), tree text (tree), weakest_drive float64 (tree)]
  variables: [F float64 (tree h realization), rate float64 (tree h site realization), onsets float64 (tree
      h cause site realization)]
experiments/tuft/simulation_cost.csv:
  columns: [h, tree, p_lambda, beta, a, p_delta, p_gamma, G, k, sites, root_drive, weakest_drive, strongest_drive,
    even_drive, refractory_steps, start, steps, burn_in, cost, cost_error]
  rows: {all: 114}
experiments/tuft/simulation_cost.nc:
  kind: cost
  attributes: [format_version, kind, method, provenance]
  dimensions: [h, tree]
  coordinates: [G float64 (tree), a float64, beta float64, burn_in int64, even_drive float64 (tree), h
      float64 (h), k float64 (tree), p_delta float64, p_gamma float64, p_lambda float64, refractory_steps
      int64, root_drive float64 (tree), sites float64 (tree), start text, steps int64, strongest_drive
      float64 (tree), tree text (tree), weakest_drive float64 (tree)]
  variables: [cost float64 (tree h), cost_error float64 (tree h)]
experiments/tuft/simulation_dynamic_range.csv:
  columns: [tree, delta, h10, h90, F_min, F_max, delta_error, p_lambda, beta, a, p_delta, p_gamma, G,
    k, sites, root_drive, weakest_drive, strongest_drive, even_drive, refractory_steps, start, steps,
    burn_in]
  rows: {all: 6}
experiments/tuft/simulation_dynamic_range.nc:
  kind: dynamic_range
  attributes: [format_version, kind, method, provenance]
  dimensions: [tree]
  coordinates: [G float64 (tree), a float64, beta float64, burn_in int64, even_drive float64 (tree), k
      float64 (tree), p_delta float64, p_gamma float64, p_lambda float64, refractory_steps int64, root_drive
      float64 (tree), sites float64 (tree), start text, steps int64, strongest_drive float64 (tree), tree
      text (tree), weakest_drive float64 (tree)]
  variables: [delta float64 (tree), h10 float64 (tree), h90 float64 (tree), F_min float64 (tree), F_max
      float64 (tree), delta_error float64 (tree)]
experiments/tuft/simulation_local_range.csv:
  columns: [tree, site, delta, h10, h90, F_min, F_max, delta_error, p_lambda, beta, a, p_delta, p_gamma,
    G, k, sites, root_drive, weakest_drive, strongest_drive, even_drive, refractory_steps, start, steps,
    burn_in, generation, driven]
  rows: {all: 30}
experiments/tuft/simulation_local_range.nc:
  kind: dynamic_range
  attributes: [format_version, kind, method, provenance]
  dimensions: [site, tree]
  coordinates: [G float64 (tree), a float64, beta float64, burn_in int64, driven float64 (tree site),
    even_drive float64 (tree), generation float64 (tree site), k float64 (tree), p_delta float64, p_gamma
      float64, p_lambda float64, refractory_steps int64, root_drive float64 (tree), site int64 (site),
    sites float64 (tree), start text, steps int64, strongest_drive float64 (tree), tree text (tree), weakest_drive
      float64 (tree)]
  variables: [delta float64 (tree site), h10 float64 (tree site), h90 float64 (tree site), F_min float64
      (tree site), F_max float64 (tree site), delta_error float64 (tree site)]
experiments/tuft/trees.csv:
  columns: [tree, group, sites, G, stems, tips, forks, centrality, cell, condition, site_length, pruned_to,
    trim, drive_soma, drive_basal, drive_apical, drive_other, drive_tips, coupling_soma, coupling_basal,
    coupling_apical, coupling_other, coupling_tips, length, rewired, distal, drive_distal, coupling_distal,
    label, control]
  rows: {all: 6}
index.html: exists
report.html: exists
