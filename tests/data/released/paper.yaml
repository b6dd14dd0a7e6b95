# The release 32cdcd6, as tests/shapes.py describes it. Do not edit.
checks/ceiling.nc:
  kind: ceiling
  attributes: [format_version, kind, provenance]
  dimensions: [G, h, p_lambda, realization]
  coordinates: [G int64 (G), h float64 (h), p_lambda float64 (p_lambda), realization int64 (realization),
    sites int64 (G)]
  variables: [interval float64 (G p_lambda realization h), delta float64 (G p_lambda), delta_error float64
      (G p_lambda), delta_ew float64 (G p_lambda)]
checks/lasting_thresholds.nc:
  kind: lasting_thresholds
  attributes: [format_version, kind, provenance]
  dimensions: [p_delta, theory]
  coordinates: [G float64 (theory), p_delta float64 (p_delta), theory text (theory)]
  variables: [p_lambda_c float64 (theory p_delta)]
checks/thresholds.nc:
  kind: thresholds
  attributes: [format_version, kind, provenance]
  dimensions: [G, beta, epsilon, h, k, p_delta]
  coordinates: [G float64 (G), beta float64 (beta), epsilon float64 (epsilon), h float64 (h), k int64
      (k), p_delta float64 (p_delta)]
  variables: [threshold float64 (G k p_delta beta), predicted_threshold float64 (G k beta p_delta), threshold_2s
      float64, F_above float64 (p_delta epsilon), F_critical float64 (h p_delta), F_below float64 (h p_delta),
    F_linear float64 (h p_delta)]
claims.csv:
  columns: [claim, place, statement, criterion, value, uncertainty, unit, verdict, note, statement_id,
    statement_verdict, source, kind, quote]
  rows: {all: 71}
claims.html: exists
config.yaml: exists
experiments/paper_beta/cells.csv:
  columns: [tree, file, sha256, notes]
  rows: {all: 0}
experiments/paper_beta/ew.nc:
  kind: theory
  attributes: [format_version, kind, method, provenance]
  dimensions: [beta, h, p_lambda, tree]
  coordinates: [G float64 (tree), a float64, beta float64 (beta), even_drive float64 (tree), h float64
      (h), k float64 (tree), order text, p_delta float64, p_gamma float64, p_lambda float64 (p_lambda),
    refractory_steps int64, root_drive float64 (tree), sites float64 (tree), strongest_drive float64 (tree),
    tree text (tree), weakest_drive float64 (tree)]
  variables: [F float64 (tree h p_lambda beta)]
experiments/paper_beta/ew_dynamic_range.csv:
  columns: [tree, p_lambda, beta, delta, h10, h90, F_min, F_max, a, p_delta, p_gamma, order, G, k, sites,
    root_drive, weakest_drive, strongest_drive, even_drive, refractory_steps]
  rows: {all: 55}
experiments/paper_beta/ew_dynamic_range.nc:
  kind: dynamic_range
  attributes: [format_version, kind, method, provenance]
  dimensions: [beta, p_lambda, tree]
  coordinates: [G float64 (tree), a float64, beta float64 (beta), even_drive float64 (tree), k float64
      (tree), order text, p_delta float64, p_gamma float64, p_lambda float64 (p_lambda), refractory_steps
      int64, root_drive float64 (tree), sites float64 (tree), strongest_drive float64 (tree), tree text
      (tree), weakest_drive float64 (tree)]
  variables: [delta float64 (tree p_lambda beta), h10 float64 (tree p_lambda beta), h90 float64 (tree
      p_lambda beta), F_min float64 (tree p_lambda beta), F_max float64 (tree p_lambda beta)]
experiments/paper_beta/simulation.nc:
  kind: simulation
  attributes: [format_version, kind, method, provenance]
  dimensions: [beta, h, p_lambda, realization, tree]
  coordinates: [G float64 (tree), a float64, beta float64 (beta), burn_in int64, even_drive float64 (tree),
    h float64 (h), k float64 (tree), p_delta float64, p_gamma float64, p_lambda float64 (p_lambda), realization
      int64 (realization), refractory_steps int64, root_drive float64 (tree), sites float64 (tree), start
      text, steps int64, strongest_drive float64 (tree), tree text (tree), weakest_drive float64 (tree)]
  variables: [F float64 (tree h p_lambda beta realization)]
experiments/paper_beta/simulation_dynamic_range.csv:
  columns: [tree, p_lambda, beta, delta, h10, h90, F_min, F_max, delta_error, a, p_delta, p_gamma, G,
    k, sites, root_drive, weakest_drive, strongest_drive, even_drive, refractory_steps, start, steps,
    burn_in]
  rows: {all: 55}
experiments/paper_beta/simulation_dynamic_range.nc:
  kind: dynamic_range
  attributes: [format_version, kind, method, provenance]
  dimensions: [beta, p_lambda, tree]
  coordinates: [G float64 (tree), a float64, beta float64 (beta), burn_in int64, even_drive float64 (tree),
    k float64 (tree), p_delta float64, p_gamma float64, p_lambda float64 (p_lambda), refractory_steps
      int64, root_drive float64 (tree), sites float64 (tree), start text, steps int64, strongest_drive
      float64 (tree), tree text (tree), weakest_drive float64 (tree)]
  variables: [delta float64 (tree p_lambda beta), h10 float64 (tree p_lambda beta), h90 float64 (tree
      p_lambda beta), F_min float64 (tree p_lambda beta), F_max float64 (tree p_lambda beta), delta_error
      float64 (tree p_lambda beta)]
experiments/paper_beta/trees.csv:
  columns: [tree, group, sites, G, stems, tips, forks, centrality, cell, condition, site_length, pruned_to,
    trim, drive_soma, drive_basal, drive_apical, drive_other, drive_tips, coupling_soma, coupling_basal,
    coupling_apical, coupling_other, coupling_tips, length, rewired, distal, drive_distal, coupling_distal,
    label, control]
  rows: {all: 1}
experiments/paper_causes/cells.csv:
  columns: [tree, file, sha256, notes]
  rows: {all: 0}
experiments/paper_causes/ew.nc:
  kind: theory
  attributes: [format_version, kind, method, provenance]
  dimensions: [cause, generation, h, p_lambda, tree]
  coordinates: [G float64 (tree), a float64, beta float64, cause text (cause), driven float64 (tree generation),
    even_drive float64 (tree), generation int64 (generation), h float64 (h), k float64 (tree), order text,
    p_delta float64, p_gamma float64, p_lambda float64 (p_lambda), refractory_steps int64, root_drive
      float64 (tree), site_count float64 (tree generation), sites float64 (tree), strongest_drive float64
      (tree), tree text (tree), weakest_drive float64 (tree)]
  variables: [F float64 (tree h p_lambda), rate float64 (tree h p_lambda generation), onsets float64 (tree
      h p_lambda cause generation)]
experiments/paper_causes/simulation.nc:
  kind: simulation
  attributes: [format_version, kind, method, provenance]
  dimensions: [cause, generation, h, p_lambda, realization, tree]
  coordinates: [G float64 (tree), a float64, beta float64, burn_in int64, cause text (cause), driven float64
      (tree generation), even_drive float64 (tree), generation int64 (generation), h float64 (h), k float64
      (tree), p_delta float64, p_gamma float64, p_lambda float64 (p_lambda), realization int64 (realization),
    refractory_steps int64, root_drive float64 (tree), site_count float64 (tree generation), sites float64
      (tree), start text, steps int64, strongest_drive float64 (tree), tree text (tree), weakest_drive
      float64 (tree)]
  variables: [F float64 (tree h p_lambda realization), rate float64 (tree h p_lambda generation realization),
    onsets float64 (tree h p_lambda cause generation realization)]
experiments/paper_causes/trees.csv:
  columns: [tree, group, sites, G, stems, tips, forks, centrality, cell, condition, site_length, pruned_to,
    trim, drive_soma, drive_basal, drive_apical, drive_other, drive_tips, coupling_soma, coupling_basal,
    coupling_apical, coupling_other, coupling_tips, length, rewired, distal, drive_distal, coupling_distal,
    label, control]
  rows: {all: 1}
experiments/paper_coupling/1s.nc:
  kind: theory
  attributes: [format_version, kind, method, provenance]
  dimensions: [h, p_lambda, tree]
  coordinates: [G float64 (tree), a float64, beta float64, even_drive float64 (tree), h float64 (h), k
      float64 (tree), p_delta float64, p_gamma float64, p_lambda float64 (p_lambda), refractory_steps
      int64, root_drive float64 (tree), sites float64 (tree), strongest_drive float64 (tree), tree text
      (tree), weakest_drive float64 (tree)]
  variables: [F float64 (tree h p_lambda)]
experiments/paper_coupling/1s_dynamic_range.csv:
  columns: [tree, p_lambda, delta, h10, h90, F_min, F_max, beta, a, p_delta, p_gamma, G, k, sites, root_drive,
    weakest_drive, strongest_drive, even_drive, refractory_steps]
  rows: {all: 101}
experiments/paper_coupling/1s_dynamic_range.nc:
  kind: dynamic_range
  attributes: [format_version, kind, method, provenance]
  dimensions: [p_lambda, tree]
  coordinates: [G float64 (tree), a float64, beta float64, even_drive float64 (tree), k float64 (tree),
    p_delta float64, p_gamma float64, p_lambda float64 (p_lambda), refractory_steps int64, root_drive
      float64 (tree), sites float64 (tree), strongest_drive float64 (tree), tree text (tree), weakest_drive
      float64 (tree)]
  variables: [delta float64 (tree p_lambda), h10 float64 (tree p_lambda), h90 float64 (tree p_lambda),
    F_min float64 (tree p_lambda), F_max float64 (tree p_lambda)]
experiments/paper_coupling/cells.csv:
  columns: [tree, file, sha256, notes]
  rows: {all: 0}
experiments/paper_coupling/ew.nc:
  kind: theory
  attributes: [format_version, kind, method, provenance]
  dimensions: [h, p_lambda, tree]
  coordinates: [G float64 (tree), a float64, beta float64, even_drive float64 (tree), h float64 (h), k
      float64 (tree), order text, p_delta float64, p_gamma float64, p_lambda float64 (p_lambda), refractory_steps
      int64, root_drive float64 (tree), sites float64 (tree), strongest_drive float64 (tree), tree text
      (tree), weakest_drive float64 (tree)]
  variables: [F float64 (tree h p_lambda)]
experiments/paper_coupling/ew_dynamic_range.csv:
  columns: [tree, p_lambda, delta, h10, h90, F_min, F_max, beta, a, p_delta, p_gamma, order, G, k, sites,
    root_drive, weakest_drive, strongest_drive, even_drive, refractory_steps]
  rows: {all: 101}
experiments/paper_coupling/ew_dynamic_range.nc:
  kind: dynamic_range
  attributes: [format_version, kind, method, provenance]
  dimensions: [p_lambda, tree]
  coordinates: [G float64 (tree), a float64, beta float64, even_drive float64 (tree), k float64 (tree),
    order text, p_delta float64, p_gamma float64, p_lambda float64 (p_lambda), refractory_steps int64,
    root_drive float64 (tree), sites float64 (tree), strongest_drive float64 (tree), tree text (tree),
    weakest_drive float64 (tree)]
  variables: [delta float64 (tree p_lambda), h10 float64 (tree p_lambda), h90 float64 (tree p_lambda),
    F_min float64 (tree p_lambda), F_max float64 (tree p_lambda)]
experiments/paper_coupling/trees.csv:
  columns: [tree, group, sites, G, stems, tips, forks, centrality, cell, condition, site_length, pruned_to,
    trim, drive_soma, drive_basal, drive_apical, drive_other, drive_tips, coupling_soma, coupling_basal,
    coupling_apical, coupling_other, coupling_tips, length, rewired, distal, drive_distal, coupling_distal,
    label, control]
  rows: {all: 1}
experiments/paper_gradient/cells.csv:
  columns: [tree, file, sha256, notes]
  rows: {all: 0}
experiments/paper_gradient/ew.nc:
  kind: theory
  attributes: [format_version, kind, method, provenance]
  dimensions: [a, h, tree]
  coordinates: [G float64 (tree), a float64 (a), beta float64, even_drive float64 (tree), h float64 (h),
    k float64 (tree), order text, p_delta float64, p_gamma float64, p_lambda float64, refractory_steps
      int64, root_drive float64 (tree), sites float64 (tree), strongest_drive float64 (tree), tree text
      (tree), weakest_drive float64 (tree)]
  variables: [F float64 (tree h a)]
experiments/paper_gradient/ew_dynamic_range.csv:
  columns: [tree, a, delta, h10, h90, F_min, F_max, p_lambda, beta, p_delta, p_gamma, order, G, k, sites,
    root_drive, weakest_drive, strongest_drive, even_drive, refractory_steps]
  rows: {all: 6}
experiments/paper_gradient/ew_dynamic_range.nc:
  kind: dynamic_range
  attributes: [format_version, kind, method, provenance]
  dimensions: [a, tree]
  coordinates: [G float64 (tree), a float64 (a), beta float64, even_drive float64 (tree), k float64 (tree),
    order text, p_delta float64, p_gamma float64, p_lambda float64, refractory_steps int64, root_drive
      float64 (tree), sites float64 (tree), strongest_drive float64 (tree), tree text (tree), weakest_drive
      float64 (tree)]
  variables: [delta float64 (tree a), h10 float64 (tree a), h90 float64 (tree a), F_min float64 (tree
      a), F_max float64 (tree a)]
experiments/paper_gradient/simulation.nc:
  kind: simulation
  attributes: [format_version, kind, method, provenance]
  dimensions: [a, h, realization, tree]
  coordinates: [G float64 (tree), a float64 (a), beta float64, burn_in int64, even_drive float64 (tree),
    h float64 (h), k float64 (tree), p_delta float64, p_gamma float64, p_lambda float64, realization int64
      (realization), refractory_steps int64, root_drive float64 (tree), sites float64 (tree), start text,
    steps int64, strongest_drive float64 (tree), tree text (tree), weakest_drive float64 (tree)]
  variables: [F float64 (tree h a realization)]
experiments/paper_gradient/simulation_dynamic_range.csv:
  columns: [tree, a, delta, h10, h90, F_min, F_max, delta_error, p_lambda, beta, p_delta, p_gamma, G,
    k, sites, root_drive, weakest_drive, strongest_drive, even_drive, refractory_steps, start, steps,
    burn_in]
  rows: {all: 6}
experiments/paper_gradient/simulation_dynamic_range.nc:
  kind: dynamic_range
  attributes: [format_version, kind, method, provenance]
  dimensions: [a, tree]
  coordinates: [G float64 (tree), a float64 (a), beta float64, burn_in int64, even_drive float64 (tree),
    k float64 (tree), p_delta float64, p_gamma float64, p_lambda float64, refractory_steps int64, root_drive
      float64 (tree), sites float64 (tree), start text, steps int64, strongest_drive float64 (tree), tree
      text (tree), weakest_drive float64 (tree)]
  variables: [delta float64 (tree a), h10 float64 (tree a), h90 float64 (tree a), F_min float64 (tree
      a), F_max float64 (tree a), delta_error float64 (tree a)]
experiments/paper_gradient/trees.csv:
  columns: [tree, group, sites, G, stems, tips, forks, centrality, cell, condition, site_length, pruned_to,
    trim, drive_soma, drive_basal, drive_apical, drive_other, drive_tips, coupling_soma, coupling_basal,
    coupling_apical, coupling_other, coupling_tips, length, rewired, distal, drive_distal, coupling_distal,
    label, control]
  rows: {all: 1}
experiments/paper_infinite/1s.nc:
  kind: theory
  attributes: [format_version, kind, method, provenance]
  dimensions: [h, p_lambda, tree]
  coordinates: [G float64 (tree), a float64, beta float64, even_drive float64 (tree), h float64 (h), k
      float64 (tree), p_delta float64, p_gamma float64, p_lambda float64 (p_lambda), refractory_steps
      int64, root_drive float64 (tree), sites float64 (tree), strongest_drive float64 (tree), tree text
      (tree), weakest_drive float64 (tree)]
  variables: [F float64 (tree h p_lambda)]
experiments/paper_infinite/1s_dynamic_range.csv:
  columns: [tree, p_lambda, delta, h10, h90, F_min, F_max, beta, a, p_delta, p_gamma, G, k, sites, root_drive,
    weakest_drive, strongest_drive, even_drive, refractory_steps]
  rows: {all: 101}
experiments/paper_infinite/1s_dynamic_range.nc:
  kind: dynamic_range
  attributes: [format_version, kind, method, provenance]
  dimensions: [p_lambda, tree]
  coordinates: [G float64 (tree), a float64, beta float64, even_drive float64 (tree), k float64 (tree),
    p_delta float64, p_gamma float64, p_lambda float64 (p_lambda), refractory_steps int64, root_drive
      float64 (tree), sites float64 (tree), strongest_drive float64 (tree), tree text (tree), weakest_drive
      float64 (tree)]
  variables: [delta float64 (tree p_lambda), h10 float64 (tree p_lambda), h90 float64 (tree p_lambda),
    F_min float64 (tree p_lambda), F_max float64 (tree p_lambda)]
experiments/paper_infinite/2s.nc:
  kind: theory
  attributes: [format_version, kind, method, provenance]
  dimensions: [h, p_lambda, tree]
  coordinates: [G float64 (tree), a float64, beta float64, even_drive float64 (tree), h float64 (h), k
      float64 (tree), p_delta float64, p_gamma float64, p_lambda float64 (p_lambda), refractory_steps
      int64, root_drive float64 (tree), sites float64 (tree), strongest_drive float64 (tree), tree text
      (tree), weakest_drive float64 (tree)]
  variables: [F float64 (tree h p_lambda)]
experiments/paper_infinite/2s_dynamic_range.csv:
  columns: [tree, p_lambda, delta, h10, h90, F_min, F_max, beta, a, p_delta, p_gamma, G, k, sites, root_drive,
    weakest_drive, strongest_drive, even_drive, refractory_steps]
  rows: {all: 101}
experiments/paper_infinite/2s_dynamic_range.nc:
  kind: dynamic_range
  attributes: [format_version, kind, method, provenance]
  dimensions: [p_lambda, tree]
  coordinates: [G float64 (tree), a float64, beta float64, even_drive float64 (tree), k float64 (tree),
    p_delta float64, p_gamma float64, p_lambda float64 (p_lambda), refractory_steps int64, root_drive
      float64 (tree), sites float64 (tree), strongest_drive float64 (tree), tree text (tree), weakest_drive
      float64 (tree)]
  variables: [delta float64 (tree p_lambda), h10 float64 (tree p_lambda), h90 float64 (tree p_lambda),
    F_min float64 (tree p_lambda), F_max float64 (tree p_lambda)]
experiments/paper_infinite/cells.csv:
  columns: [tree, file, sha256, notes]
  rows: {all: 0}
experiments/paper_infinite/trees.csv:
  columns: [tree, group, sites, G, stems, tips, forks, centrality, cell, condition, site_length, pruned_to,
    trim, drive_soma, drive_basal, drive_apical, drive_other, drive_tips, coupling_soma, coupling_basal,
    coupling_apical, coupling_other, coupling_tips, length, rewired, distal, drive_distal, coupling_distal,
    label, control]
  rows: {all: 1}
experiments/paper_lasting/1s.nc:
  kind: theory
  attributes: [format_version, kind, method, provenance]
  dimensions: [h, p_lambda, tree]
  coordinates: [G float64 (tree), a float64, beta float64, even_drive float64 (tree), h float64 (h), k
      float64 (tree), p_delta float64, p_gamma float64, p_lambda float64 (p_lambda), refractory_steps
      int64, root_drive float64 (tree), sites float64 (tree), strongest_drive float64 (tree), tree text
      (tree), weakest_drive float64 (tree)]
  variables: [F float64 (tree h p_lambda)]
experiments/paper_lasting/cells.csv:
  columns: [tree, file, sha256, notes]
  rows: {all: 0}
experiments/paper_lasting/pair.nc:
  kind: theory
  attributes: [format_version, kind, method, provenance]
  dimensions: [h, p_lambda, tree]
  coordinates: [G float64 (tree), a float64, beta float64, even_drive float64 (tree), h float64 (h), k
      float64 (tree), p_delta float64, p_gamma float64, p_lambda float64 (p_lambda), refractory_steps
      int64, root_drive float64 (tree), sites float64 (tree), strongest_drive float64 (tree), tree text
      (tree), weakest_drive float64 (tree)]
  variables: [F float64 (tree h p_lambda)]
experiments/paper_lasting/simulation.nc:
  kind: simulation
  attributes: [format_version, kind, method, provenance]
  dimensions: [h, p_lambda, realization, tree]
  coordinates: [G float64 (tree), a float64, beta float64, burn_in int64, even_drive float64 (tree), h
      float64 (h), k float64 (tree), p_delta float64, p_gamma float64, p_lambda float64 (p_lambda), realization
      int64 (realization), refractory_steps int64, root_drive float64 (tree), sites float64 (tree), start
      text, steps int64, strongest_drive float64 (tree), tree text (tree), weakest_drive float64 (tree)]
  variables: [F float64 (tree h p_lambda realization)]
experiments/paper_lasting/trees.csv:
  columns: [tree, group, sites, G, stems, tips, forks, centrality, cell, condition, site_length, pruned_to,
    trim, drive_soma, drive_basal, drive_apical, drive_other, drive_tips, coupling_soma, coupling_basal,
    coupling_apical, coupling_other, coupling_tips, length, rewired, distal, drive_distal, coupling_distal,
    label, control]
  rows: {all: 1}
experiments/paper_lasting_infinite/2s.nc:
  kind: theory
  attributes: [format_version, kind, method, provenance]
  dimensions: [h, p_lambda, tree]
  coordinates: [G float64 (tree), a float64, beta float64, even_drive float64 (tree), h float64 (h), k
      float64 (tree), p_delta float64, p_gamma float64, p_lambda float64 (p_lambda), refractory_steps
      int64, root_drive float64 (tree), sites float64 (tree), strongest_drive float64 (tree), tree text
      (tree), weakest_drive float64 (tree)]
  variables: [F float64 (tree h p_lambda)]
experiments/paper_lasting_infinite/cells.csv:
  columns: [tree, file, sha256, notes]
  rows: {all: 0}
experiments/paper_lasting_infinite/trees.csv:
  columns: [tree, group, sites, G, stems, tips, forks, centrality, cell, condition, site_length, pruned_to,
    trim, drive_soma, drive_basal, drive_apical, drive_other, drive_tips, coupling_soma, coupling_basal,
    coupling_apical, coupling_other, coupling_tips, length, rewired, distal, drive_distal, coupling_distal,
    label, control]
  rows: {all: 1}
experiments/paper_orders/cells.csv:
  columns: [tree, file, sha256, notes]
  rows: {all: 0}
experiments/paper_orders/ew.nc:
  kind: theory
  attributes: [format_version, kind, method, provenance]
  dimensions: [h, order, p_lambda, tree]
  coordinates: [G float64 (tree), a float64, beta float64, even_drive float64 (tree), h float64 (h), k
      float64 (tree), order text (order), p_delta float64, p_gamma float64, p_lambda float64 (p_lambda),
    refractory_steps int64, root_drive float64 (tree), sites float64 (tree), strongest_drive float64 (tree),
    tree text (tree), weakest_drive float64 (tree)]
  variables: [F float64 (tree h p_lambda order)]
experiments/paper_orders/ew_dynamic_range.csv:
  columns: [tree, p_lambda, order, delta, h10, h90, F_min, F_max, beta, a, p_delta, p_gamma, G, k, sites,
    root_drive, weakest_drive, strongest_drive, even_drive, refractory_steps]
  rows: {all: 36}
experiments/paper_orders/ew_dynamic_range.nc:
  kind: dynamic_range
  attributes: [format_version, kind, method, provenance]
  dimensions: [order, p_lambda, tree]
  coordinates: [G float64 (tree), a float64, beta float64, even_drive float64 (tree), k float64 (tree),
    order text (order), p_delta float64, p_gamma float64, p_lambda float64 (p_lambda), refractory_steps
      int64, root_drive float64 (tree), sites float64 (tree), strongest_drive float64 (tree), tree text
      (tree), weakest_drive float64 (tree)]
  variables: [delta float64 (tree p_lambda order), h10 float64 (tree p_lambda order), h90 float64 (tree
      p_lambda order), F_min float64 (tree p_lambda order), F_max float64 (tree p_lambda order)]
experiments/paper_orders/trees.csv:
  columns: [tree, group, sites, G, stems, tips, forks, centrality, cell, condition, site_length, pruned_to,
    trim, drive_soma, drive_basal, drive_apical, drive_other, drive_tips, coupling_soma, coupling_basal,
    coupling_apical, coupling_other, coupling_tips, length, rewired, distal, drive_distal, coupling_distal,
    label, control]
  rows: {all: 1}
experiments/paper_peak/cells.csv:
  columns: [tree, file, sha256, notes]
  rows: {all: 0}
experiments/paper_peak/simulation.nc:
  kind: simulation
  attributes: [format_version, kind, method, provenance]
  dimensions: [h, p_lambda, realization, tree]
  coordinates: [G float64 (tree), a float64, beta float64, burn_in int64, even_drive float64 (tree), h
      float64 (h), k float64 (tree), p_delta float64, p_gamma float64, p_lambda float64 (p_lambda), realization
      int64 (realization), refractory_steps int64, root_drive float64 (tree), sites float64 (tree), start
      text, steps int64, strongest_drive float64 (tree), tree text (tree), weakest_drive float64 (tree)]
  variables: [F float64 (tree h p_lambda realization)]
experiments/paper_peak/simulation_dynamic_range.csv:
  columns: [tree, p_lambda, delta, h10, h90, F_min, F_max, delta_error, beta, a, p_delta, p_gamma, G,
    k, sites, root_drive, weakest_drive, strongest_drive, even_drive, refractory_steps, start, steps,
    burn_in]
  rows: {all: 6}
experiments/paper_peak/simulation_dynamic_range.nc:
  kind: dynamic_range
  attributes: [format_version, kind, method, provenance]
  dimensions: [p_lambda, tree]
  coordinates: [G float64 (tree), a float64, beta float64, burn_in int64, even_drive float64 (tree), k
      float64 (tree), p_delta float64, p_gamma float64, p_lambda float64 (p_lambda), refractory_steps
      int64, root_drive float64 (tree), sites float64 (tree), start text, steps int64, strongest_drive
      float64 (tree), tree text (tree), weakest_drive float64 (tree)]
  variables: [delta float64 (tree p_lambda), h10 float64 (tree p_lambda), h90 float64 (tree p_lambda),
    F_min float64 (tree p_lambda), F_max float64 (tree p_lambda), delta_error float64 (tree p_lambda)]
experiments/paper_peak/trees.csv:
  columns: [tree, group, sites, G, stems, tips, forks, centrality, cell, condition, site_length, pruned_to,
    trim, drive_soma, drive_basal, drive_apical, drive_other, drive_tips, coupling_soma, coupling_basal,
    coupling_apical, coupling_other, coupling_tips, length, rewired, distal, drive_distal, coupling_distal,
    label, control]
  rows: {all: 1}
experiments/paper_peak_theory/cells.csv:
  columns: [tree, file, sha256, notes]
  rows: {all: 0}
experiments/paper_peak_theory/pair_cause.nc:
  kind: theory
  attributes: [format_version, kind, method, provenance]
  dimensions: [h, p_lambda, tree]
  coordinates: [G float64 (tree), a float64, beta float64, even_drive float64 (tree), h float64 (h), k
      float64 (tree), p_delta float64, p_gamma float64, p_lambda float64 (p_lambda), refractory_steps
      int64, root_drive float64 (tree), sites float64 (tree), strongest_drive float64 (tree), tree text
      (tree), weakest_drive float64 (tree)]
  variables: [F float64 (tree h p_lambda)]
experiments/paper_peak_theory/pair_cause_dynamic_range.csv:
  columns: [tree, p_lambda, delta, h10, h90, F_min, F_max, beta, a, p_delta, p_gamma, G, k, sites, root_drive,
    weakest_drive, strongest_drive, even_drive, refractory_steps]
  rows: {all: 6}
experiments/paper_peak_theory/pair_cause_dynamic_range.nc:
  kind: dynamic_range
  attributes: [format_version, kind, method, provenance]
  dimensions: [p_lambda, tree]
  coordinates: [G float64 (tree), a float64, beta float64, even_drive float64 (tree), k float64 (tree),
    p_delta float64, p_gamma float64, p_lambda float64 (p_lambda), refractory_steps int64, root_drive
      float64 (tree), sites float64 (tree), strongest_drive float64 (tree), tree text (tree), weakest_drive
      float64 (tree)]
  variables: [delta float64 (tree p_lambda), h10 float64 (tree p_lambda), h90 float64 (tree p_lambda),
    F_min float64 (tree p_lambda), F_max float64 (tree p_lambda)]
experiments/paper_peak_theory/trees.csv:
  columns: [tree, group, sites, G, stems, tips, forks, centrality, cell, condition, site_length, pruned_to,
    trim, drive_soma, drive_basal, drive_apical, drive_other, drive_tips, coupling_soma, coupling_basal,
    coupling_apical, coupling_other, coupling_tips, length, rewired, distal, drive_distal, coupling_distal,
    label, control]
  rows: {all: 1}
experiments/paper_phases/cells.csv:
  columns: [tree, file, sha256, notes]
  rows: {all: 0}
experiments/paper_phases/critical_coupling.csv:
  columns: [p_delta, tree, beta, p_gamma, G, k, sites, root_drive, weakest_drive, strongest_drive, even_drive,
    refractory_steps, start, steps, p_lambda_c, p_lambda_c_error]
  rows: {all: 9}
experiments/paper_phases/critical_coupling.nc:
  kind: critical_coupling
  attributes: [format_version, kind, method, provenance]
  dimensions: [p_delta, tree]
  coordinates: [G float64 (tree), beta float64, even_drive float64 (tree), k float64 (tree), p_delta float64
      (p_delta), p_gamma float64, refractory_steps int64, root_drive float64 (tree), sites float64 (tree),
    start text, steps int64, strongest_drive float64 (tree), tree text (tree), weakest_drive float64 (tree)]
  variables: [p_lambda_c float64 (tree p_delta), p_lambda_c_error float64 (tree p_delta)]
experiments/paper_phases/survival.nc:
  kind: survival
  attributes: [format_version, kind, method, provenance]
  dimensions: [p_delta, p_lambda, realization, tree]
  coordinates: [G float64 (tree), beta float64, even_drive float64 (tree), k float64 (tree), p_delta float64
      (p_delta), p_gamma float64, p_lambda float64 (p_lambda), realization int64 (realization), refractory_steps
      int64, root_drive float64 (tree), sites float64 (tree), start text, steps int64, strongest_drive
      float64 (tree), tree text (tree), weakest_drive float64 (tree)]
  variables: [lifetime float64 (tree p_lambda p_delta realization)]
experiments/paper_phases/trees.csv:
  columns: [tree, group, sites, G, stems, tips, forks, centrality, cell, condition, site_length, pruned_to,
    trim, drive_soma, drive_basal, drive_apical, drive_other, drive_tips, coupling_soma, coupling_basal,
    coupling_apical, coupling_other, coupling_tips, length, rewired, distal, drive_distal, coupling_distal,
    label, control]
  rows: {all: 3}
experiments/paper_retina/cells.csv:
  columns: [tree, file, sha256, notes]
  rows: {all: 0}
experiments/paper_retina/ew.nc:
  kind: theory
  attributes: [format_version, kind, method, provenance]
  dimensions: [h, p_lambda, tree]
  coordinates: [G float64 (tree), a float64, beta float64, even_drive float64 (tree), h float64 (h), k
      float64 (tree), order text, p_delta float64, p_gamma float64, p_lambda float64 (p_lambda), refractory_steps
      int64, root_drive float64 (tree), sites float64 (tree), strongest_drive float64 (tree), tree text
      (tree), weakest_drive float64 (tree)]
  variables: [F float64 (tree h p_lambda)]
experiments/paper_retina/simulation.nc:
  kind: simulation
  attributes: [format_version, kind, method, provenance]
  dimensions: [h, p_lambda, realization, tree]
  coordinates: [G float64 (tree), a float64, beta float64, burn_in int64, even_drive float64 (tree), h
      float64 (h), k float64 (tree), p_delta float64, p_gamma float64, p_lambda float64 (p_lambda), realization
      int64 (realization), refractory_steps int64, root_drive float64 (tree), sites float64 (tree), start
      text, steps int64, strongest_drive float64 (tree), tree text (tree), weakest_drive float64 (tree)]
  variables: [F float64 (tree h p_lambda realization)]
experiments/paper_retina/trees.csv:
  columns: [tree, group, sites, G, stems, tips, forks, centrality, cell, condition, site_length, pruned_to,
    trim, drive_soma, drive_basal, drive_apical, drive_other, drive_tips, coupling_soma, coupling_basal,
    coupling_apical, coupling_other, coupling_tips, length, rewired, distal, drive_distal, coupling_distal,
    label, control]
  rows: {all: 1}
experiments/paper_sizes/1s.nc:
  kind: theory
  attributes: [format_version, kind, method, provenance]
  dimensions: [h, p_lambda, tree]
  coordinates: [G float64 (tree), a float64, beta float64, even_drive float64 (tree), h float64 (h), k
      float64 (tree), p_delta float64, p_gamma float64, p_lambda float64 (p_lambda), refractory_steps
      int64, root_drive float64 (tree), sites float64 (tree), strongest_drive float64 (tree), tree text
      (tree), weakest_drive float64 (tree)]
  variables: [F float64 (tree h p_lambda)]
experiments/paper_sizes/1s_dynamic_range.csv:
  columns: [tree, p_lambda, delta, h10, h90, F_min, F_max, beta, a, p_delta, p_gamma, G, k, sites, root_drive,
    weakest_drive, strongest_drive, even_drive, refractory_steps]
  rows: {all: 24}
experiments/paper_sizes/1s_dynamic_range.nc:
  kind: dynamic_range
  attributes: [format_version, kind, method, provenance]
  dimensions: [p_lambda, tree]
  coordinates: [G float64 (tree), a float64, beta float64, even_drive float64 (tree), k float64 (tree),
    p_delta float64, p_gamma float64, p_lambda float64 (p_lambda), refractory_steps int64, root_drive
      float64 (tree), sites float64 (tree), strongest_drive float64 (tree), tree text (tree), weakest_drive
      float64 (tree)]
  variables: [delta float64 (tree p_lambda), h10 float64 (tree p_lambda), h90 float64 (tree p_lambda),
    F_min float64 (tree p_lambda), F_max float64 (tree p_lambda)]
experiments/paper_sizes/cells.csv:
  columns: [tree, file, sha256, notes]
  rows: {all: 0}
experiments/paper_sizes/ew.nc:
  kind: theory
  attributes: [format_version, kind, method, provenance]
  dimensions: [h, p_lambda, tree]
  coordinates: [G float64 (tree), a float64, beta float64, even_drive float64 (tree), h float64 (h), k
      float64 (tree), order text, p_delta float64, p_gamma float64, p_lambda float64 (p_lambda), refractory_steps
      int64, root_drive float64 (tree), sites float64 (tree), strongest_drive float64 (tree), tree text
      (tree), weakest_drive float64 (tree)]
  variables: [F float64 (tree h p_lambda)]
experiments/paper_sizes/ew_dynamic_range.csv:
  columns: [tree, p_lambda, delta, h10, h90, F_min, F_max, beta, a, p_delta, p_gamma, order, G, k, sites,
    root_drive, weakest_drive, strongest_drive, even_drive, refractory_steps]
  rows: {all: 24}
experiments/paper_sizes/ew_dynamic_range.nc:
  kind: dynamic_range
  attributes: [format_version, kind, method, provenance]
  dimensions: [p_lambda, tree]
  coordinates: [G float64 (tree), a float64, beta float64, even_drive float64 (tree), k float64 (tree),
    order text, p_delta float64, p_gamma float64, p_lambda float64 (p_lambda), refractory_steps int64,
    root_drive float64 (tree), sites float64 (tree), strongest_drive float64 (tree), tree text (tree),
    weakest_drive float64 (tree)]
  variables: [delta float64 (tree p_lambda), h10 float64 (tree p_lambda), h90 float64 (tree p_lambda),
    F_min float64 (tree p_lambda), F_max float64 (tree p_lambda)]
experiments/paper_sizes/pair.nc:
  kind: theory
  attributes: [format_version, kind, method, provenance]
  dimensions: [h, p_lambda, tree]
  coordinates: [G float64 (tree), a float64, beta float64, even_drive float64 (tree), h float64 (h), k
      float64 (tree), p_delta float64, p_gamma float64, p_lambda float64 (p_lambda), refractory_steps
      int64, root_drive float64 (tree), sites float64 (tree), strongest_drive float64 (tree), tree text
      (tree), weakest_drive float64 (tree)]
  variables: [F float64 (tree h p_lambda)]
experiments/paper_sizes/pair_cause.nc:
  kind: theory
  attributes: [format_version, kind, method, provenance]
  dimensions: [h, p_lambda, tree]
  coordinates: [G float64 (tree), a float64, beta float64, even_drive float64 (tree), h float64 (h), k
      float64 (tree), p_delta float64, p_gamma float64, p_lambda float64 (p_lambda), refractory_steps
      int64, root_drive float64 (tree), sites float64 (tree), strongest_drive float64 (tree), tree text
      (tree), weakest_drive float64 (tree)]
  variables: [F float64 (tree h p_lambda)]
experiments/paper_sizes/pair_cause_dynamic_range.csv:
  columns: [tree, p_lambda, delta, h10, h90, F_min, F_max, beta, a, p_delta, p_gamma, G, k, sites, root_drive,
    weakest_drive, strongest_drive, even_drive, refractory_steps]
  rows: {all: 24}
experiments/paper_sizes/pair_cause_dynamic_range.nc:
  kind: dynamic_range
  attributes: [format_version, kind, method, provenance]
  dimensions: [p_lambda, tree]
  coordinates: [G float64 (tree), a float64, beta float64, even_drive float64 (tree), k float64 (tree),
    p_delta float64, p_gamma float64, p_lambda float64 (p_lambda), refractory_steps int64, root_drive
      float64 (tree), sites float64 (tree), strongest_drive float64 (tree), tree text (tree), weakest_drive
      float64 (tree)]
  variables: [delta float64 (tree p_lambda), h10 float64 (tree p_lambda), h90 float64 (tree p_lambda),
    F_min float64 (tree p_lambda), F_max float64 (tree p_lambda)]
experiments/paper_sizes/pair_dynamic_range.csv:
  columns: [tree, p_lambda, delta, h10, h90, F_min, F_max, beta, a, p_delta, p_gamma, G, k, sites, root_drive,
    weakest_drive, strongest_drive, even_drive, refractory_steps]
  rows: {all: 24}
experiments/paper_sizes/pair_dynamic_range.nc:
  kind: dynamic_range
  attributes: [format_version, kind, method, provenance]
  dimensions: [p_lambda, tree]
  coordinates: [G float64 (tree), a float64, beta float64, even_drive float64 (tree), k float64 (tree),
    p_delta float64, p_gamma float64, p_lambda float64 (p_lambda), refractory_steps int64, root_drive
      float64 (tree), sites float64 (tree), strongest_drive float64 (tree), tree text (tree), weakest_drive
      float64 (tree)]
  variables: [delta float64 (tree p_lambda), h10 float64 (tree p_lambda), h90 float64 (tree p_lambda),
    F_min float64 (tree p_lambda), F_max float64 (tree p_lambda)]
experiments/paper_sizes/simulation.nc:
  kind: simulation
  attributes: [format_version, kind, method, provenance]
  dimensions: [h, p_lambda, realization, tree]
  coordinates: [G float64 (tree), a float64, beta float64, burn_in int64, even_drive float64 (tree), h
      float64 (h), k float64 (tree), p_delta float64, p_gamma float64, p_lambda float64 (p_lambda), realization
      int64 (realization), refractory_steps int64, root_drive float64 (tree), sites float64 (tree), start
      text, steps int64, strongest_drive float64 (tree), tree text (tree), weakest_drive float64 (tree)]
  variables: [F float64 (tree h p_lambda realization)]
experiments/paper_sizes/simulation_dynamic_range.csv:
  columns: [tree, p_lambda, delta, h10, h90, F_min, F_max, delta_error, beta, a, p_delta, p_gamma, G,
    k, sites, root_drive, weakest_drive, strongest_drive, even_drive, refractory_steps, start, steps,
    burn_in]
  rows: {all: 24}
experiments/paper_sizes/simulation_dynamic_range.nc:
  kind: dynamic_range
  attributes: [format_version, kind, method, provenance]
  dimensions: [p_lambda, tree]
  coordinates: [G float64 (tree), a float64, beta float64, burn_in int64, even_drive float64 (tree), k
      float64 (tree), p_delta float64, p_gamma float64, p_lambda float64 (p_lambda), refractory_steps
      int64, root_drive float64 (tree), sites float64 (tree), start text, steps int64, strongest_drive
      float64 (tree), tree text (tree), weakest_drive float64 (tree)]
  variables: [delta float64 (tree p_lambda), h10 float64 (tree p_lambda), h90 float64 (tree p_lambda),
    F_min float64 (tree p_lambda), F_max float64 (tree p_lambda), delta_error float64 (tree p_lambda)]
experiments/paper_sizes/trees.csv:
  columns: [tree, group, sites, G, stems, tips, forks, centrality, cell, condition, site_length, pruned_to,
    trim, drive_soma, drive_basal, drive_apical, drive_other, drive_tips, coupling_soma, coupling_basal,
    coupling_apical, coupling_other, coupling_tips, length, rewired, distal, drive_distal, coupling_distal,
    label, control]
  rows: {all: 2}
experiments/paper_smooth/cells.csv:
  columns: [tree, file, sha256, notes]
  rows: {all: 0}
experiments/paper_smooth/ew.nc:
  kind: theory
  attributes: [format_version, kind, method, provenance]
  dimensions: [beta, h, p_lambda, tree]
  coordinates: [G float64 (tree), a float64, beta float64 (beta), even_drive float64 (tree), h float64
      (h), k float64 (tree), order text, p_delta float64, p_gamma float64, p_lambda float64 (p_lambda),
    refractory_steps int64, root_drive float64 (tree), sites float64 (tree), strongest_drive float64 (tree),
    tree text (tree), weakest_drive float64 (tree)]
  variables: [F float64 (tree h p_lambda beta)]
experiments/paper_smooth/ew_dynamic_range.csv:
  columns: [tree, p_lambda, beta, delta, h10, h90, F_min, F_max, a, p_delta, p_gamma, order, G, k, sites,
    root_drive, weakest_drive, strongest_drive, even_drive, refractory_steps]
  rows: {all: 330}
experiments/paper_smooth/ew_dynamic_range.nc:
  kind: dynamic_range
  attributes: [format_version, kind, method, provenance]
  dimensions: [beta, p_lambda, tree]
  coordinates: [G float64 (tree), a float64, beta float64 (beta), even_drive float64 (tree), k float64
      (tree), order text, p_delta float64, p_gamma float64, p_lambda float64 (p_lambda), refractory_steps
      int64, root_drive float64 (tree), sites float64 (tree), strongest_drive float64 (tree), tree text
      (tree), weakest_drive float64 (tree)]
  variables: [delta float64 (tree p_lambda beta), h10 float64 (tree p_lambda beta), h90 float64 (tree
      p_lambda beta), F_min float64 (tree p_lambda beta), F_max float64 (tree p_lambda beta)]
experiments/paper_smooth/trees.csv:
  columns: [tree, group, sites, G, stems, tips, forks, centrality, cell, condition, site_length, pruned_to,
    trim, drive_soma, drive_basal, drive_apical, drive_other, drive_tips, coupling_soma, coupling_basal,
    coupling_apical, coupling_other, coupling_tips, length, rewired, distal, drive_distal, coupling_distal,
    label, control]
  rows: {all: 2}
experiments/paper_transition/cells.csv:
  columns: [tree, file, sha256, notes]
  rows: {all: 0}
experiments/paper_transition/pair.nc:
  kind: theory
  attributes: [format_version, kind, method, provenance]
  dimensions: [h, p_lambda, tree]
  coordinates: [G float64 (tree), a float64, beta float64, even_drive float64 (tree), h float64 (h), k
      float64 (tree), p_delta float64, p_gamma float64, p_lambda float64 (p_lambda), refractory_steps
      int64, root_drive float64 (tree), sites float64 (tree), strongest_drive float64 (tree), tree text
      (tree), weakest_drive float64 (tree)]
  variables: [F float64 (tree h p_lambda)]
experiments/paper_transition/pair_dynamic_range.csv:
  columns: [tree, p_lambda, delta, h10, h90, F_min, F_max, beta, a, p_delta, p_gamma, G, k, sites, root_drive,
    weakest_drive, strongest_drive, even_drive, refractory_steps]
  rows: {all: 6}
experiments/paper_transition/pair_dynamic_range.nc:
  kind: dynamic_range
  attributes: [format_version, kind, method, provenance]
  dimensions: [p_lambda, tree]
  coordinates: [G float64 (tree), a float64, beta float64, even_drive float64 (tree), k float64 (tree),
    p_delta float64, p_gamma float64, p_lambda float64 (p_lambda), refractory_steps int64, root_drive
      float64 (tree), sites float64 (tree), strongest_drive float64 (tree), tree text (tree), weakest_drive
      float64 (tree)]
  variables: [delta float64 (tree p_lambda), h10 float64 (tree p_lambda), h90 float64 (tree p_lambda),
    F_min float64 (tree p_lambda), F_max float64 (tree p_lambda)]
experiments/paper_transition/simulation.nc:
  kind: simulation
  attributes: [format_version, kind, method, provenance]
  dimensions: [h, p_lambda, realization, tree]
  coordinates: [G float64 (tree), a float64, beta float64, burn_in int64, even_drive float64 (tree), h
      float64 (h), k float64 (tree), p_delta float64, p_gamma float64, p_lambda float64 (p_lambda), realization
      int64 (realization), refractory_steps int64, root_drive float64 (tree), sites float64 (tree), start
      text, steps int64, strongest_drive float64 (tree), tree text (tree), weakest_drive float64 (tree)]
  variables: [F float64 (tree h p_lambda realization)]
experiments/paper_transition/simulation_dynamic_range.csv:
  columns: [tree, p_lambda, delta, h10, h90, F_min, F_max, delta_error, beta, a, p_delta, p_gamma, G,
    k, sites, root_drive, weakest_drive, strongest_drive, even_drive, refractory_steps, start, steps,
    burn_in]
  rows: {all: 6}
experiments/paper_transition/simulation_dynamic_range.nc:
  kind: dynamic_range
  attributes: [format_version, kind, method, provenance]
  dimensions: [p_lambda, tree]
  coordinates: [G float64 (tree), a float64, beta float64, burn_in int64, even_drive float64 (tree), k
      float64 (tree), p_delta float64, p_gamma float64, p_lambda float64 (p_lambda), refractory_steps
      int64, root_drive float64 (tree), sites float64 (tree), start text, steps int64, strongest_drive
      float64 (tree), tree text (tree), weakest_drive float64 (tree)]
  variables: [delta float64 (tree p_lambda), h10 float64 (tree p_lambda), h90 float64 (tree p_lambda),
    F_min float64 (tree p_lambda), F_max float64 (tree p_lambda), delta_error float64 (tree p_lambda)]
experiments/paper_transition/trees.csv:
  columns: [tree, group, sites, G, stems, tips, forks, centrality, cell, condition, site_length, pruned_to,
    trim, drive_soma, drive_basal, drive_apical, drive_other, drive_tips, coupling_soma, coupling_basal,
    coupling_apical, coupling_other, coupling_tips, length, rewired, distal, drive_distal, coupling_distal,
    label, control]
  rows: {all: 1}
figures/extension_causes.csv:
  columns: [panel, method, generation, h, p_lambda, beta, a, p_delta, p_gamma, G, k, sites, root_drive,
    weakest_drive, strongest_drive, even_drive, refractory_steps, start, steps, burn_in, site_count, driven,
    cause, tree, order, quantity, value, error, notice]
  rows: {all: 528, onsets: 528}
figures/extension_causes.pdf: exists
figures/extension_causes.png: exists
figures/extension_ceiling.csv:
  columns: [panel, method, h, p_lambda, beta, a, p_delta, p_gamma, G, k, sites, root_drive, weakest_drive,
    strongest_drive, even_drive, refractory_steps, start, steps, burn_in, tree, quantity, value, error,
    notice]
  rows: {all: 44, dead time: 30, delta: 14}
figures/extension_ceiling.pdf: exists
figures/extension_ceiling.png: exists
figures/extension_errors.csv:
  columns: [panel, method, p_lambda, beta, a, p_delta, p_gamma, G, k, sites, root_drive, weakest_drive,
    strongest_drive, even_drive, refractory_steps, tree, start, steps, burn_in, order, quantity, value,
    error, notice]
  rows: {all: 288, largest error in F: 120, error in delta: 120, twice the largest standard error of F: 24,
    twice the standard error of delta: 24}
figures/extension_errors.pdf: exists
figures/extension_errors.png: exists
figures/extension_lasting_spikes.csv:
  columns: [panel, method, p_lambda, h, beta, a, p_delta, p_gamma, G, k, sites, root_drive, weakest_drive,
    strongest_drive, even_drive, refractory_steps, start, steps, burn_in, tree, quantity, value, error,
    notice]
  rows: {all: 194, F: 194}
figures/extension_lasting_spikes.pdf: exists
figures/extension_lasting_spikes.png: exists
figures/extension_peak.csv:
  columns: [panel, method, p_lambda, beta, a, p_delta, p_gamma, G, k, sites, root_drive, weakest_drive,
    strongest_drive, even_drive, refractory_steps, start, steps, burn_in, tree, order, quantity, value,
    error, notice]
  rows: {all: 23, delta: 23}
figures/extension_peak.pdf: exists
figures/extension_peak.png: exists
figures/extension_phases.csv:
  columns: [panel, method, p_delta, theory, G, beta, p_gamma, k, sites, root_drive, weakest_drive, strongest_drive,
    even_drive, refractory_steps, start, steps, tree, p_lambda, h, a, burn_in, quantity, value, error,
    notice]
  rows: {all: 45, p_lambda_c: 21, F: 12, delta: 12}
figures/extension_phases.pdf: exists
figures/extension_phases.png: exists
figures/fig1.pdf: exists
figures/fig1.png: exists
figures/fig2.csv:
  columns: [panel, method, h, p_lambda, beta, a, p_delta, p_gamma, G, k, sites, root_drive, weakest_drive,
    strongest_drive, even_drive, refractory_steps, start, steps, burn_in, tree, order, quantity, value,
    error, notice]
  rows: {all: 167, F: 164, h10: 1, h90: 1, delta: 1}
figures/fig2.pdf: exists
figures/fig2.png: exists
figures/fig3.csv:
  columns: [panel, method, p_lambda, h, beta, a, p_delta, p_gamma, G, k, sites, root_drive, weakest_drive,
    strongest_drive, even_drive, refractory_steps, tree, order, start, steps, burn_in, quantity, value,
    error, notice]
  rows: {all: 1836, F: 1533, threshold: 303}
figures/fig3.pdf: exists
figures/fig3.png: exists
figures/fig4.pdf: exists
figures/fig4.png: exists
figures/fig5.pdf: exists
figures/fig5.png: exists
figures/fig6.csv:
  columns: [panel, method, h, p_lambda, beta, a, p_delta, p_gamma, G, k, sites, root_drive, weakest_drive,
    strongest_drive, even_drive, refractory_steps, start, steps, burn_in, tree, order, I, quantity, value,
    error, notice]
  rows: {all: 1254, F: 1254}
figures/fig6.pdf: exists
figures/fig6.png: exists
figures/fig7.csv:
  columns: [panel, method, p_lambda, beta, a, p_delta, p_gamma, G, k, sites, root_drive, weakest_drive,
    strongest_drive, even_drive, refractory_steps, start, steps, burn_in, tree, order, quantity, value,
    error, notice]
  rows: {all: 732, delta: 512, gain in delta: 220}
figures/fig7.pdf: exists
figures/fig7.png: exists
figures/fig8.csv:
  columns: [panel, method, h, p_lambda, beta, a, p_delta, p_gamma, G, k, sites, root_drive, weakest_drive,
    strongest_drive, even_drive, refractory_steps, start, steps, burn_in, tree, order, quantity, value,
    error, notice]
  rows: {all: 2952, F: 2952}
figures/fig8.pdf: exists
figures/fig8.png: exists
index.html: exists
report.html: exists
