# Two reconstructed cells, fetched on the first run.
# The cells come from NeuroMorpho.Org (CC BY 4.0). If you publish on them, cite the original
# paper, RRID:SCR_002145, and Tecuatl, Ljungquist & Ascoli 2024 (doi:10.1096/fba.2024-00048).
paper: false
steps: 50000
realizations: 3

experiments:
  cells:
    trees:
      - name: Purkinje  # mouse, Dusart archive
        swc:
          url: https://raw.githubusercontent.com/jarosado0911/refactoredCPPNeuronMesher/560915874c4d5322a4e4e78276438be8f3f75a09/data/SWC/Purkinje-slice-ageP35-4.CNG.swc
          sha256: cb988ae85b86f8430194d6a47064b551a56cb8557586ff6429f877c321788400
      - name: CA1  # rat pyramidal cell, Turner archive, J Comp Neurol 391:335
        swc:
          url: https://raw.githubusercontent.com/jaxleyverse/jaxley/2638cca2665ec056c40c932dcee924192fc94da2/tests/swc_files/morph_ca1_n120.swc
          sha256: 1be8e2db9be169cffc8c2e4e72b71af3003b6726dbec7c74b2cca5989804e815
    methods: [simulation, ew, pair]
    h: {from: 1e-6, to: 10, per_decade: 4}
    p_lambda: [0.5, 0.7, 0.9]
