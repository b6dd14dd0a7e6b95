# The release 32cdcd6, as tests/shapes.py describes it. Do not edit.
config.yaml: exists
experiments/mine/avalanches.csv:
  columns: [panel, method, refractory_steps, p_lambda, beta, p_delta, p_gamma, G, k, sites, root_drive,
    weakest_drive, strongest_drive, even_drive, start, steps, tree, size, quantity, value, error]
  rows: {all: 34, chance: 18, mean_spike_count: 4, mean_lifetime: 4, share_reaching_root: 4, share_unfinished: 4}
experiments/mine/avalanches.nc:
  kind: avalanches
  attributes: [format_version, kind, method, provenance]
  dimensions: [realization, refractory_steps, tree]
  coordinates: [G float64 (tree), beta float64, even_drive float64 (tree), k float64 (tree), p_delta float64,
    p_gamma float64, p_lambda float64, realization int64 (realization), refractory_steps int64 (refractory_steps),
    root_drive float64 (tree), sites float64 (tree), start int64, steps int64, strongest_drive float64
      (tree), tree text (tree), weakest_drive float64 (tree)]
  variables: [spike_count int64 (tree refractory_steps realization), lifetime float64 (tree refractory_steps
      realization), reaches_root bool (tree refractory_steps realization)]
experiments/mine/avalanches.pdf: exists
experiments/mine/avalanches.png: exists
experiments/mine/cells.csv:
  columns: [tree, file, sha256, notes]
  rows: {all: 0}
experiments/mine/readout.csv:
  columns: [panel, method, refractory_steps, window, p_lambda, beta, a, p_delta, p_gamma, G, k, sites,
    root_drive, weakest_drive, strongest_drive, even_drive, start, steps, burn_in, tree, h, quantity,
    value, error]
  rows: {all: 80, fano: 64, delta: 8, levels: 8}
experiments/mine/readout.pdf: exists
experiments/mine/readout.png: exists
experiments/mine/readout_range.csv:
  columns: [tree, refractory_steps, window, delta, h_low, h_high, levels, delta_error, p_lambda, beta,
    a, p_delta, p_gamma, G, k, sites, root_drive, weakest_drive, strongest_drive, even_drive, start, steps,
    burn_in]
  rows: {all: 8}
experiments/mine/readout_range.nc:
  kind: readout_range
  attributes: [format_version, kind, method, provenance]
  dimensions: [refractory_steps, tree, window]
  coordinates: [G float64 (tree), a float64, beta float64, burn_in int64, even_drive float64 (tree), k
      float64 (tree), p_delta float64, p_gamma float64, p_lambda float64, refractory_steps int64 (refractory_steps),
    root_drive float64 (tree), sites float64 (tree), start text, steps int64, strongest_drive float64
      (tree), tree text (tree), weakest_drive float64 (tree), window int64 (window)]
  variables: [delta float64 (tree refractory_steps window), h_low float64 (tree refractory_steps window),
    h_high float64 (tree refractory_steps window), levels float64 (tree refractory_steps window), delta_error
      float64 (tree refractory_steps window)]
experiments/mine/spike_statistics.csv:
  columns: [h, tree, refractory_steps, window, p_lambda, beta, a, p_delta, p_gamma, start, steps, burn_in,
    G, k, sites, root_drive, weakest_drive, strongest_drive, even_drive, rate, rate_error, fano, fano_error,
    cv, cv_error]
  rows: {all: 128}
experiments/mine/spike_statistics.nc:
  kind: spike_statistics
  attributes: [format_version, kind, method, provenance]
  dimensions: [h, refractory_steps, tree, window]
  coordinates: [G float64 (tree), a float64, beta float64, burn_in int64, even_drive float64 (tree), h
      float64 (h), k float64 (tree), p_delta float64, p_gamma float64, p_lambda float64, refractory_steps
      int64 (refractory_steps), root_drive float64 (tree), sites float64 (tree), start text, steps int64,
    strongest_drive float64 (tree), tree text (tree), weakest_drive float64 (tree), window int64 (window)]
  variables: [rate float64 (tree h refractory_steps), rate_error float64 (tree h refractory_steps), fano
      float64 (tree h refractory_steps window), fano_error float64 (tree h refractory_steps window), cv
      float64 (tree h refractory_steps), cv_error float64 (tree h refractory_steps)]
experiments/mine/spikes.nc:
  kind: simulation
  attributes: [format_version, kind, method, provenance]
  dimensions: [h, realization, refractory_steps, step, tree]
  coordinates: [G float64 (tree), a float64, beta float64, burn_in int64, even_drive float64 (tree), h
      float64 (h), k float64 (tree), p_delta float64, p_gamma float64, p_lambda float64, realization int64
      (realization), refractory_steps int64 (refractory_steps), root_drive float64 (tree), sites float64
      (tree), start text, step int64 (step), steps int64, strongest_drive float64 (tree), tree text (tree),
    weakest_drive float64 (tree)]
  variables: [F float64 (tree h refractory_steps realization), spikes int8 (tree h refractory_steps realization
      step)]
experiments/mine/trees.csv:
  columns: [tree, group, sites, G, stems, tips, forks, centrality, cell, condition, site_length, pruned_to,
    trim, drive_soma, drive_basal, drive_apical, drive_other, drive_tips, coupling_soma, coupling_basal,
    coupling_apical, coupling_other, coupling_tips, length, rewired, distal, drive_distal, coupling_distal,
    label, control]
  rows: {all: 2}
experiments/mine/trials.csv:
  columns: [panel, method, h, refractory_steps, step, p_lambda, beta, a, p_delta, p_gamma, envelope, G,
    k, sites, root_drive, weakest_drive, strongest_drive, even_drive, start, steps, burn_in, tree, quantity,
    value, error]
  rows: {all: 896, spike_rate: 896}
experiments/mine/trials.nc:
  kind: trials
  attributes: [format_version, kind, method, provenance]
  dimensions: [h, realization, refractory_steps, step, tree]
  coordinates: [G float64 (tree), a float64, beta float64, burn_in int64, envelope float64 (step), even_drive
      float64 (tree), h float64 (h), k float64 (tree), p_delta float64, p_gamma float64, p_lambda float64,
    realization int64 (realization), refractory_steps int64 (refractory_steps), root_drive float64 (tree),
    sites float64 (tree), start text, step int64 (step), steps int64, strongest_drive float64 (tree),
    tree text (tree), weakest_drive float64 (tree)]
  variables: [spikes int8 (tree h refractory_steps realization step)]
experiments/mine/trials.pdf: exists
experiments/mine/trials.png: exists
index.html: exists
report.html: exists
