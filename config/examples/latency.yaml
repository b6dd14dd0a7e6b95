# How soon does the root follow a step of the stimulus, and how fast a sinusoid?
# docs/findings.md has the answer. It takes about a minute.
paper: false
experiments:
  step:
    trees: {G: [4, 7, 10]}
    methods: []
    h: [1e-4, 0.1]
    p_lambda: [0.5, 0.7, 0.9]
    burn_in: 0
    trials:
      envelope: [{steps: 10, level: 0}, {steps: 90, level: 1}]
      window: {first: 10}
      realizations: 32768
  bandwidth:  # h = 0 is the limit of weak stimuli, which is exact and needs no simulation
    trees: {G: [4, 7, 10]}
    methods: []
    h: 0
    p_lambda: [0.5, 0.7, 0.9]
    frequency_response:
      period: {from: 4, to: 1000, per_decade: 50}
  bandwidth_saturated:  # this warns, rightly, that the gain never halves at the two stronger h
    trees: {G: 10}
    methods: []
    h: [1e-5, 1e-4, 1e-3]
    p_lambda: 0.9
    burn_in: 100
    frequency_response:
      period: [200, 50, 20, 10, 7, 5, 4, 3]
      steps: 1000
      realizations: 2048
