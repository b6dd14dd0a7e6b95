"""Print the table of docs/performance.md. Keep the machine otherwise idle."""

import sys

from benchmarks import (
    ceiling,
    cohorts,
    comparison,
    cores,
    experiments,
    fits,
    inputs,
    joint_fits,
    kernel,
    memory,
    theories,
    trials,
    waiting,
    workflow,
)

SECTIONS = {
    "peers": comparison.against_peers,
    "scaling": kernel.scaling,
    "inside": kernel.inside,
    "experiments": experiments.experiments,
    "time": trials.in_time,
    "inputs": inputs.inputs,
    "first_session": waiting.first_session,
    "last_passage": kernel.last_passage,
    "ceiling": ceiling.ceiling,
    "two_cores": cores.two_cores,
    "threads": cores.never_slower,
    "profile": kernel.profile,
    "memory": memory.memory,
    "theories": theories.theories,
    "fits": fits.times,
    "fit_coverage": fits.coverage,
    "fit_noise": fits.growing_noise,
    "joint_fits": joint_fits.times,
    "joint_coverage": joint_fits.coverage,
    "cohorts": cohorts.cohorts,
    "quick": workflow.quick,
    "first_quick": workflow.first_quick,
    "paper": workflow.paper,
}

chosen = sys.argv[1:] or [name for name in SECTIONS if name != "paper"]
if not set(chosen) <= set(SECTIONS):
    sys.exit(f"choose among: {' '.join(SECTIONS)}")
print("| measure | result | target | |\n|---|---|---|---|")
for name in chosen:
    for row in SECTIONS[name]():
        print(row, flush=True)
