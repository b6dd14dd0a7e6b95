# Slurm, through Snakemake's executor plugin. See docs/cluster.md.
executor: slurm
jobs: 100
# The most threads that one job may ask for. Without it, the login node's count caps them.
cores: 800
local-cores: 2
# A retry asks for more memory and time.
retries: 2
latency-wait: 60
slurm-init-seconds-before-status-checks: 10

# Fill these in if your site needs them:
# default-resources:
#   slurm_account: my_account
#   slurm_partition: my_partition
