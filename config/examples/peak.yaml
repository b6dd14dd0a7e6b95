# The paper, with the peak of the dynamic range also measured at G=20, where it is clearest.
# That size adds five simulations of 3,145,726 sites.
experiments:
  paper_peak:
    trees: {G: [10, 15, 20]}
