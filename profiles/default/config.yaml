# Snakemake reads this on every run, so put no settings for a particular machine here.
rerun-incomplete: true
# The default scheduler starts a solver for every choice, which takes as long as a small job.
scheduler: greedy
# Our receipts detect changed params, inputs and code. Snakemake's own triggers would rerun too much.
rerun-triggers: [mtime]
