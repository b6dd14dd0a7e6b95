# How soon does the root follow a step of the stimulus, and how fast a sinusoid?
# docs/time.md has the answer. It takes a few minutes.
paper: false
experiments:
  step:
    trees: {G: [4, 7, 10]}
    methods: []
    h: [1e-4, 0.1]
    p_lambda: [0.5, 0.7, 0.9]
    burn_in: 0
    trials:
      envelope: [{steps: 10, level: 0}, {steps: 90, level: 1}, {steps: 30, level: 0}]
      realizations: 32768
  sinusoids:
    trees: {G: [4, 7, 10]}
    methods: []
    h: [1e-4, 0.1]
    p_lambda: [0.5, 0.7, 0.9]
    burn_in: 100
    trials:
      envelope:
        - {steps: 400, level: 1, period: 200}
        - {steps: 200, level: 1, period: 100}
        - {steps: 200, level: 1, period: 50}
        - {steps: 200, level: 1, period: 25}
        - {steps: 200, level: 1, period: 20}
        - {steps: 200, level: 1, period: 10}
        - {steps: 200, level: 1, period: 5}
      realizations: 4096
