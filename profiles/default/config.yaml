# Snakemake reads this on every run, so it holds no machine's settings.
rerun-incomplete: true
