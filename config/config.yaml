# The paper at full size. README.md in this folder explains every key.
paper: true
seed: 0
steps: 10000
burn_in: 500
realizations: 5

experiments:
  # Figs. 2, 3, 6a, 6b, 7 and 8, and the errors of the theories.
  paper_sizes:
    trees: {G: [5, 10, 15, 20]}
    methods: [simulation, 1s, ew, pair, pair_cause]
    h: &rates {from: 1e-9, to: 10, per_decade: 4}
    # 0.97 is on the peak of the dynamic range. It costs nothing, as 512 points run at once.
    p_lambda: [&couplings {from: 0, to: 1, step: 0.1}, 0.97]

  # Figs. 3 and 7: theories on a finer grid, and without a stimulus.
  paper_coupling:
    trees: {G: 10}
    methods: [1s, ew]
    h: [0, *rates]
    p_lambda: &fine_couplings {from: 0, to: 1, step: 0.01}
  paper_infinite:
    trees: {G: inf}
    methods: [1s, 2s]
    h: [0, *rates]
    p_lambda: *fine_couplings

  # Fig. 6c.
  paper_gradient:
    trees: {G: 10}
    methods: [simulation, ew]
    h: {from: 1e-10, to: 10, per_decade: 4}
    p_lambda: 0.8
    a: [0, 0.1, 0.3, 0.5, 0.7, 0.9]

  # Fig. 6d.
  paper_retina:
    trees: {G: 15}
    methods: [simulation, ew]
    h: {from: 1e-6, to: 10, per_decade: 4}
    p_lambda: [0.58, 0.59]
    dynamic_range: false

  # The inset of Fig. 7.
  paper_beta:
    trees: {G: 10}
    methods: [simulation, ew]
    h: {from: 1e-7, to: 10, per_decade: 4}
    p_lambda: *couplings
    beta: &betas [0, 0.25, 0.5, 0.75, 1]

  # The lines of Fig. 7.
  paper_smooth:
    trees: {G: [5, 10, 15, 20]}
    methods: [ew]
    h: *rates
    p_lambda: [{from: 0, to: 0.85, step: 0.05}, {from: 0.86, to: 1, step: 0.01}]
    beta: *betas

  # Fig. 8.
  paper_orders:
    trees: {G: 10}
    methods: [ew]
    order: [ABC, ACB, BAC, BCA, CAB, CBA]
    h: *rates
    p_lambda: {from: 0, to: 1, step: 0.2}

  # Beyond the paper: spikes that last. The long burn-in lets a weak stimulus ignite the tree.
  paper_lasting:
    trees: {G: 10}
    methods: [simulation, 1s, pair]
    h: &lasting_rates {from: 1e-6, to: 10, per_decade: 2}
    p_lambda: &lasting_couplings {from: 0, to: 1, step: 0.025}
    p_delta: 0.5
    burn_in: 5000
    dynamic_range: false
  paper_lasting_infinite:
    trees: {G: inf}
    methods: [2s]
    h: *lasting_rates
    p_lambda: *lasting_couplings
    p_delta: 0.5
    dynamic_range: false

  # Beyond the paper: where lasting spikes keep a tree active, and the dynamic range across that line.
  paper_phases:
    trees: {G: [7, 10, 13]}
    methods: []
    survival: true
    h: 0
    p_lambda: *fine_couplings
    p_delta: [0.1, 0.3, 0.5, 0.7, 0.85]
    realizations: 10
  paper_transition:
    trees: {G: 10}
    methods: [simulation, pair]
    start: random
    h: [0, {from: 1e-9, to: 10, per_decade: 3}]
    p_lambda: [0.3, 0.35, 0.4, 0.42, {from: 0.44, to: 0.52, step: 0.01}, 0.55, 0.6, 0.7]
    p_delta: 0.5

  # Beyond the paper: the peak of the dynamic range. examples/peak.yaml has all six at G = 20.
  paper_peak:
    trees: {G: [10, 15]}
    methods: [simulation]
    h: *rates
    p_lambda: &near_one [0.9, 0.93, 0.95, 0.97, 0.99, 1]
  paper_peak_theory:
    trees: {G: [10, 15, 20]}
    methods: [pair_cause]
    h: *rates
    p_lambda: *near_one

  # Beyond the paper: the components of EW against the simulated causes of spikes.
  paper_causes:
    trees: {G: 10}
    methods: [simulation, ew]
    resolve: generation
    h: [1e-4, 1e-3, 1e-2, 1e-1]
    p_lambda: [0.7, 1]
    dynamic_range: false
