# The release 32cdcd6, as tests/shapes.py describes it. Do not edit.
config.yaml: exists
experiments/e/cells.csv:
  columns: [tree, file, sha256, notes]
  rows: {all: 35}
experiments/e/effects.csv:
  columns: [method, comparison, group, other_group, condition, p_lambda, label, site_length, difference,
    low, high, cells, other_cells, note]
  rows: {all: 26, change from control: 12, between groups: 8, change between groups: 6}
experiments/e/ew.nc:
  kind: theory
  attributes: [format_version, kind, method, provenance]
  dimensions: [h, p_lambda, tree]
  coordinates: [G float64 (tree), a float64, beta float64, even_drive float64 (tree), h float64 (h), k
      float64 (tree), order text, p_delta float64, p_gamma float64, p_lambda float64 (p_lambda), refractory_steps
      int64, root_drive float64 (tree), sites float64 (tree), strongest_drive float64 (tree), tree text
      (tree), weakest_drive float64 (tree)]
  variables: [F float64 (tree h p_lambda)]
experiments/e/ew_dynamic_range.csv:
  columns: [tree, p_lambda, delta, h10, h90, F_min, F_max, beta, a, p_delta, p_gamma, order, G, k, sites,
    root_drive, weakest_drive, strongest_drive, even_drive, refractory_steps]
  rows: {all: 70}
experiments/e/ew_dynamic_range.nc:
  kind: dynamic_range
  attributes: [format_version, kind, method, provenance]
  dimensions: [p_lambda, tree]
  coordinates: [G float64 (tree), a float64, beta float64, even_drive float64 (tree), k float64 (tree),
    order text, p_delta float64, p_gamma float64, p_lambda float64 (p_lambda), refractory_steps int64,
    root_drive float64 (tree), sites float64 (tree), strongest_drive float64 (tree), tree text (tree),
    weakest_drive float64 (tree)]
  variables: [delta float64 (tree p_lambda), h10 float64 (tree p_lambda), h90 float64 (tree p_lambda),
    F_min float64 (tree p_lambda), F_max float64 (tree p_lambda)]
experiments/e/groups.csv:
  columns: [method, group, condition, p_lambda, delta, delta_error, cells, label, site_length]
  rows: {all: 16}
experiments/e/response.csv:
  columns: [panel, method, tree, h, p_lambda, beta, a, p_delta, p_gamma, order, G, k, sites, root_drive,
    weakest_drive, strongest_drive, even_drive, refractory_steps, group, cell, condition, label, site_length,
    control, stems, cells, quantity, value, error]
  rows: {all: 388, F: 300, change: 36, delta: 24, mean_delta: 16, mean_change: 12}
experiments/e/response.pdf: exists
experiments/e/response.png: exists
experiments/e/trees.csv:
  columns: [tree, group, sites, G, stems, tips, forks, centrality, cell, condition, site_length, pruned_to,
    trim, drive_soma, drive_basal, drive_apical, drive_other, drive_tips, coupling_soma, coupling_basal,
    coupling_apical, coupling_other, coupling_tips, length, rewired, distal, drive_distal, coupling_distal,
    label, control]
  rows: {all: 35}
index.html: exists
report.html: exists
