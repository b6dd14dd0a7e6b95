# Snakemake reads this on every run, so it holds no machine's settings.
rerun-incomplete: true
# The default scheduler starts a solver for every choice, which takes as long as a small job.
scheduler: greedy
# Fingerprints in the params follow the code. Its dates and the pins would rerun too much.
rerun-triggers: [mtime, params, input]
