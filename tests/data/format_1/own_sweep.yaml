# Your own parameters, without the paper:
#   dendrowave reproduce --configfile config/examples/own_sweep.yaml
paper: false
realizations: 3

experiments:
  # Does slow recovery widen the dynamic range?
  recovery:
    trees: {G: 8}
    methods: [simulation, ew, pair]
    h: {from: 1e-7, to: 10, per_decade: 4}
    p_lambda: 0.8
    p_gamma: [0.1, 0.25, 0.5, 0.9]

  # Trees of about a thousand sites, by the number of daughters.
  branching:
    trees: [{G: 8, k: 2}, {G: 6, k: 3}, {G: 4, k: 5}]
    methods: [ew, pair_cause]
    h: {from: 1e-7, to: 10, per_decade: 4}
    p_lambda: {from: 0.2, to: 1, step: 0.2}
