# The paper, with six couplings around the peak of the dynamic range at G=20, and not three.
# That size adds five simulations of 3,145,726 sites.
experiments:
  paper_peak:
    trees: {G: [10, 15, 20]}
