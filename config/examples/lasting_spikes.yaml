# Spikes that last: how the critical coupling and the dynamic range
# depend on the size of the tree and on the length of the runs.
paper: false
realizations: 10

experiments:
  short: &across
    trees: {G: [7, 10, 13]}
    start: random
    survival: true
    steps: 1000
    h: [0, {from: 1e-9, to: 10, per_decade: 2}]
    p_lambda: {from: 0.4, to: 0.66, step: 0.01}
    p_delta: 0.5
  usual: {<<: *across, steps: 10000}
