# Are avalanches scale-free near p_lambda = 1/2? docs/findings.md has the answer. It takes a minute.
# The cell is fetched on the first run; real_cells.yaml says how to cite it.
paper: false
experiments:
  from_root:
    trees: &trees
      - {G: [10, 20]}
      - name: Purkinje
        swc:
          url: https://raw.githubusercontent.com/jarosado0911/refactoredCPPNeuronMesher/560915874c4d5322a4e4e78276438be8f3f75a09/data/SWC/Purkinje-slice-ageP35-4.CNG.swc
          sha256: cb988ae85b86f8430194d6a47064b551a56cb8557586ff6429f877c321788400
    methods: []
    p_lambda: [0.4, 0.5, 0.6, 0.7]
    avalanches: {start: 0, realizations: 200000}
  from_any_site:
    trees: *trees
    methods: []
    p_lambda: [0.4, 0.5, 0.6, 0.7]
    avalanches: {start: any, realizations: 200000}
