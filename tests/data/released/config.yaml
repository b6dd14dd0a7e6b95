# The release 32cdcd6, as tests/shapes.py describes it. Do not edit.
config:
  burn_in: 500
  experiments: {}
  figures: {}
  fits: {}
  paper: true
  realizations: 5
  seed: 0
  steps: 10000
config.experiments.NAME:
  a: 0.0
  avalanches: null
  beta: 1.0
  burn_in: null
  dynamic_range: true
  h: null
  memory: null
  methods: [simulation]
  order: [ABC]
  p_delta: 1.0
  p_gamma: 0.5
  p_lambda: null
  readout: null
  realizations: null
  refractory_steps: 1
  resolve: root
  show: null
  start: rest
  steps: null
  survival: false
  trees: null
  trials: null
a range: {from: null, per_decade: null, step: null, to: null}
config.experiments.NAME.avalanches: {realizations: null, start: any}
config.experiments.NAME.readout:
  error: 0.1
  window: [100]
config.experiments.NAME.trees:
  G: null
  coupling: {}
  distal: null
  drive: {}
  group: null
  k: 2
  name: null
  rewired: 0
  site_length: null
  swc: null
  trim: &id001 [0]
config.experiments.NAME.trees.swc: {path: null, sha256: null, url: null}
config.experiments.NAME.trials: {envelope: null, realizations: null, steps: null}
config.experiments.NAME.trials.envelope: {depth: 1, level: null, period: null, steps: null}
config.figures:
  cell: null
  responses: null
  style: {}
config.figures.cell: {path: null, sha256: null, url: null}
config.figures.responses: {error: null, response: null, scale: null, sheet: null, stimulus: null, table: null}
config.figures.responses.table: {path: null, sha256: null, url: null}
config.figures.style: {colormap: viridis, dpi: 200, font_size: 8}
config.fits.NAME:
  G: null
  a: 0.0
  amplitude: null
  baseline: null
  beta: 1.0
  error: null
  group: []
  h_scale: null
  method: automaton
  p_gamma: 0.5
  p_lambda: null
  refractory_steps: 1
  response: null
  scale: null
  sheet: null
  stimulus: null
  table: null
  tree: null
config.fits.NAME.table: {path: null, sha256: null, url: null}
config.fits.NAME.tree:
  G: null
  coupling: {}
  distal: null
  drive: {}
  group: null
  k: 2
  name: null
  rewired: 0
  site_length: null
  swc: null
  trim: *id001
config.fits.NAME.tree.swc: {path: null, sha256: null, url: null}
