# Calcium responses of fly olfactory neurons to four odours, fetched on the first run.
# Credit: Si et al. 2019, Neuron 101:950 (samuellab/Larval-ORN, MIT licence).
paper: false

fits:
  olfactory:
    table:
      url: https://raw.githubusercontent.com/samuellab/Larval-ORN/1618850795214b9d1649caccc5ab96fbc9ada7ba/Figure3/data/dataFigureS4BC.csv
      sha256: 1c29cc8fb38037dbc01227c337db5a6f344b87803f300ad961808bcdf9ae5bea
    stimulus: Concentration
    response: DF/F
    group: [ORN, Odor]
