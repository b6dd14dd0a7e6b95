"""From a config to jobs. Nothing here imports Snakemake; the rules only look the plan up."""
