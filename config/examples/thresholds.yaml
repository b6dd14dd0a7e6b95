# Spikes that last: the critical coupling of ever deeper trees. docs/findings.md compares its limit
# with the two thresholds that avalanches give.
paper: false
steps: 4000
realizations: 4

experiments:
  thresholds_binary:
    trees: {G: [9, 11, 13, 15, 17]}
    methods: []
    survival: true
    p_lambda: {from: 0.2, to: 0.8, step: 0.004}
    p_delta: [0.3, 0.5, 0.7]
  thresholds_ternary:
    trees: {G: [6, 7, 8, 9, 10, 11], k: 3}
    methods: []
    survival: true
    p_lambda: {from: 0.28, to: 0.53, step: 0.002}
    p_delta: 0.5
