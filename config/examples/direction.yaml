# Does the soma tell a sweep towards it from a sweep away, and does that need back-propagation?
# docs/findings.md has the answer. It takes about half a minute.
# The cell is a rat CA1 pyramidal cell (Turner archive, J Comp Neurol 391:335), fetched on the first
# run. It comes from NeuroMorpho.Org (CC BY 4.0). If you publish on it, cite the original paper,
# RRID:SCR_002145, and Tecuatl, Ljungquist & Ascoli 2024 (doi:10.1096/fba.2024-00048).
paper: false
experiments:
  direction:
    trees:
      name: CA1
      site_length: 20  # µm, at most. A wave crosses one site in each step of 1 ms
      swc:
        url: https://raw.githubusercontent.com/jaxleyverse/jaxley/2638cca2665ec056c40c932dcee924192fc94da2/tests/swc_files/morph_ca1_n120.swc
        sha256: 1be8e2db9be169cffc8c2e4e72b71af3003b6726dbec7c74b2cca5989804e815
    methods: []
    h: 0
    p_lambda: 0.9
    beta: [0, 1]  # without and with back-propagation
    trials:
      steps: 510  # the slowest sweep takes 8 x 56 steps, and its last wave 56 more
      realizations: 8192
      inputs:
        sweep:  # along the 57 sites from the soma to the farthest tip; a negative delay runs inwards
          sites: longest_path
          rate: 0.5
          start: 0
          duration: 1
          delay: [-8, -4, -2, -1, 0, 1, 2, 4, 8]
      window: {first: 0}
