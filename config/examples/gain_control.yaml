# Do a weaker coupling and a steady inhibition change the response in the same way?
# docs/findings.md has the answer. It takes about half a minute.
# The cell is a rat CA1 pyramidal cell (Turner archive, J Comp Neurol 391:335), fetched on the first
# run. It comes from NeuroMorpho.Org (CC BY 4.0). If you publish on it, cite the original paper,
# RRID:SCR_002145, and Tecuatl, Ljungquist & Ascoli 2024 (doi:10.1096/fba.2024-00048).
paper: false
experiments:
  gain_coupling: &protocol
    trees:
      name: CA1
      site_length: 20  # µm, at most. A wave crosses one site in each step of 1 ms
      swc:
        url: https://raw.githubusercontent.com/jaxleyverse/jaxley/2638cca2665ec056c40c932dcee924192fc94da2/tests/swc_files/morph_ca1_n120.swc
        sha256: 1be8e2db9be169cffc8c2e4e72b71af3003b6726dbec7c74b2cca5989804e815
    methods: []
    h: [0, {from: 1e-5, to: 10, per_decade: 4}]
    p_lambda: [0.5, 0.7, 0.9]
    burn_in: 100
    trials: &trials {steps: 300, window: {first: 0}}
  # A site escapes inhibition at the rate r with the chance exp(-r). So with these rates, a wave
  # passes a site as often as it does at p_lambda = 0.7 and 0.5.
  gain_inhibition:
    <<: *protocol
    p_lambda: 0.9
    trials:
      <<: *trials
      inputs: {shunt: &shunt {sites: all, rate: [0.251, 0.588], inhibits: true}}
  gain_soma:
    <<: *protocol
    p_lambda: 0.9
    trials:
      <<: *trials
      inputs: {shunt: {<<: *shunt, sites: soma}}
