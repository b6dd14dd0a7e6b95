# What `make findings` runs: the configs behind the tables of docs/findings.md. They become one
# run, so no two may have an experiment of the same name. Paths are relative to this file.
studies:
  - examples/theory_errors.yaml
  - examples/lasting_spikes.yaml
  - examples/thresholds.yaml
  - examples/readout.yaml
  - examples/avalanches.yaml
  - examples/latency.yaml
  - examples/direction.yaml
  - examples/inhibition.yaml
  - examples/gain_control.yaml
  - examples/apical_tuft.yaml
  - examples/pruned_cell.yaml
  - examples/olfactory_bulb.yaml
  - examples/real_responses.yaml
