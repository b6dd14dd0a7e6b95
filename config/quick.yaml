# Every rule and figure on small trees. These keys replace those of config.yaml.
steps: 4000
realizations: 2

experiments:
  paper_sizes:
    trees: {G: [5, 10]}
    memory: 12
  paper_retina:
    trees: {G: 10}
  paper_lasting:
    p_lambda: {from: 0, to: 1, step: 0.1}
  paper_smooth:
    trees: {G: [5, 10]}
  paper_peak:
    trees: {G: 10}
  paper_peak_theory:
    trees: {G: 10}
    memory: 12
