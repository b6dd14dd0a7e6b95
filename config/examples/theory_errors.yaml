# The errors of the theories away from the paper's parameters: a table in docs/findings.md.
# The cells come from NeuroMorpho.Org (CC BY 4.0). If you publish on them, cite the original
# paper, RRID:SCR_002145, and Tecuatl, Ljungquist & Ascoli 2024 (doi:10.1096/fba.2024-00048).
paper: false

experiments:
  errors_large_fast_recovery:
    trees: {G: 17}
    methods: &all [simulation, ew, pair, pair_cause]
    h: {from: 1e-9, to: 10, per_decade: 3}
    p_lambda: [0.93, 0.95, 0.97, 0.99]
    p_gamma: 0.9
    realizations: 3

  errors_beta:
    <<: &usual
      trees: {G: 10}
      methods: *all
      h: {from: 1e-9, to: 10, per_decade: 4}
      p_lambda: [0.8, 0.95, 1]
      steps: 50000
    beta: [0, 0.5]
  errors_gradient:
    <<: *usual
    a: 0.5
  errors_recovery:
    <<: *usual
    p_gamma: [0.1, 0.9]
  errors_branching:
    <<: *usual
    trees: {G: 7, k: 3}

  # Spikes that last, across the onset of self-sustained activity.
  errors_lasting:
    trees: {G: 10}
    methods: [simulation, pair, pair_cause]
    h: {from: 1e-6, to: 10, per_decade: 1}
    p_lambda: [{from: 0.4, to: 0.5, step: 0.01}, {from: 0.55, to: 1, step: 0.05}]
    p_delta: [0.5, 0.9]
    burn_in: 5000
    dynamic_range: false

  errors_cells:
    trees:
      - name: Purkinje  # mouse, Dusart archive
        swc:
          url: https://raw.githubusercontent.com/jarosado0911/refactoredCPPNeuronMesher/560915874c4d5322a4e4e78276438be8f3f75a09/data/SWC/Purkinje-slice-ageP35-4.CNG.swc
          sha256: cb988ae85b86f8430194d6a47064b551a56cb8557586ff6429f877c321788400
      - name: CA1  # rat pyramidal cell, Turner archive, J Comp Neurol 391:335
        swc:
          url: https://raw.githubusercontent.com/jaxleyverse/jaxley/2638cca2665ec056c40c932dcee924192fc94da2/tests/swc_files/morph_ca1_n120.swc
          sha256: 1be8e2db9be169cffc8c2e4e72b71af3003b6726dbec7c74b2cca5989804e815
    methods: *all
    h: {from: 1e-6, to: 10, per_decade: 4}
    p_lambda: [0.8, 0.95, 1]
    steps: 50000
