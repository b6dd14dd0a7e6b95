# The paper predicts that the dynamic range falls as a tree is pruned, and as its coupling is
# blocked. This tests both on a mouse Purkinje cell (Dusart archive), fetched on the first run.
# The cell comes from NeuroMorpho.Org (CC BY 4.0). If you publish on it, cite the original
# paper, RRID:SCR_002145, and Tecuatl, Ljungquist & Ascoli 2024 (doi:10.1096/fba.2024-00048).
paper: false
steps: 200000
realizations: 2

experiments:
  pruning:
    trees:
      name: Purkinje
      G: {from: 1, to: 28, step: 1}
      swc:
        url: https://raw.githubusercontent.com/jarosado0911/refactoredCPPNeuronMesher/560915874c4d5322a4e4e78276438be8f3f75a09/data/SWC/Purkinje-slice-ageP35-4.CNG.swc
        sha256: cb988ae85b86f8430194d6a47064b551a56cb8557586ff6429f877c321788400
    methods: [simulation, ew]
    h: {from: 1e-6, to: 10, per_decade: 4}
    p_lambda: [0.2, 0.4, 0.6, 0.8, 0.9, 1]
