# How many stimuli can a reader tell apart from the root's spikes in 100 ms, or in a second?
# docs/findings.md has the answer. It takes about a minute, and 2 GB of memory.
paper: false
experiments:
  readout:
    trees: {G: [4, 7, 10]}
    h: {from: 1e-7, to: 10, per_decade: 6}
    p_lambda: [0, 0.5, 0.7, 0.9, 0.95, 1]
    steps: 50000
    realizations: 10
    readout: {window: [100, 1000]}
