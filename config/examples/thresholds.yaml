# Spikes that last: the critical coupling of ever deeper trees. docs/findings.md compares its limit
# with the two thresholds that avalanches give. Small trees are noisier, so they get more runs.
paper: false
steps: 4000

experiments:
  thresholds_binary_small: &binary
    trees: {G: [7, 8, 9, 10, 11, 12]}
    realizations: 32
    methods: []
    survival: true
    p_lambda: {from: 0.2, to: 0.8, step: 0.004}
    p_delta: [0.3, 0.5, 0.7]
  thresholds_binary_large: {<<: *binary, trees: {G: [13, 15, 17]}, realizations: 4}

  thresholds_ternary_small: &ternary
    trees: {G: [5, 6, 7, 8], k: 3}
    realizations: 32
    methods: []
    survival: true
    p_lambda: {from: 0.28, to: 0.53, step: 0.002}
    p_delta: 0.5
  thresholds_ternary_large: {<<: *ternary, trees: {G: [9, 10, 11], k: 3}, realizations: 4}
