# Does inhibition on the path to the soma do more than inhibition off it?
# docs/findings.md has the answer. It takes about half a minute.
# The cell is a rat CA1 pyramidal cell (Turner archive, J Comp Neurol 391:335), fetched on the first
# run. It comes from NeuroMorpho.Org (CC BY 4.0). If you publish on it, cite the original paper,
# RRID:SCR_002145, and Tecuatl, Ljungquist & Ascoli 2024 (doi:10.1096/fba.2024-00048).
# Sites 1 to 56 are its apical trunk, from the soma outwards, and site 373 is a basal stem.
paper: false
experiments:
  inhibition_on_path: &protocol
    trees:
      name: CA1
      site_length: 20  # µm, at most. A wave crosses one site in each step of 1 ms
      swc:
        url: https://raw.githubusercontent.com/jaxleyverse/jaxley/2638cca2665ec056c40c932dcee924192fc94da2/tests/swc_files/morph_ca1_n120.swc
        sha256: 1be8e2db9be169cffc8c2e4e72b71af3003b6726dbec7c74b2cca5989804e815
    methods: []
    h: [0, 1e-3]  # without and with a background on every site
    p_lambda: 0.9
    burn_in: 100
    trials: &trials
      steps: 200
      realizations: 8192
      window: {first: 0}
      inputs:
        synapse: &synapse {sites: [8], rate: [0, 0.05]}
        shunt: &shunt {sites: [4], rate: [0, 1, 3], inhibits: true}
  inhibition_beyond:
    <<: *protocol
    trials:
      <<: *trials
      inputs: {synapse: *synapse, shunt: {<<: *shunt, sites: [12]}}
  inhibition_other_stem:
    <<: *protocol
    trials:
      <<: *trials
      inputs: {synapse: *synapse, shunt: {<<: *shunt, sites: [373]}}
