"""A sequence of inputs at h = 0 in Brian2's C++ standalone mode. Reads and writes JSON.

This is the fastest form that we found. The trials take turns on one tree, which stays in the CPU's
cache and falls silent between them. The inputs' events are drawn beforehand, and only the compiled
program's loop over steps is timed.
"""

import json
import sys

import brian2
import numpy as np
from brian2 import ms

task = json.load(sys.stdin)
steps, trials, sites = task["steps"], task["trials"], np.array(task["sites"])

brian2.set_device("cpp_standalone", directory=task["folder"], with_output=False)
brian2.prefs.devices.cpp_standalone.extra_make_args_unix = ["-j2"]
brian2.defaultclock.dt = 1 * ms
brian2.seed(task["seed"])

tree = brian2.NeuronGroup(
    len(task["parent"]),
    """
    ready : integer  # the first step in which the site can spike again
    is_excited : boolean
    """,
    threshold="is_excited",
    reset="is_excited = False; ready = t_in_timesteps + 3 + int(log(1 - rand()) / log(0.5))",
)
tree.resetter["spike"].when = "before_synapses"
excite = "is_excited = is_excited or (t_in_timesteps + 1 >= ready and {})"
edges = brian2.Synapses(tree, tree, on_pre=excite.format(f"rand() < {task['p_lambda']}"))
up = [(site, mother) for site, mother in enumerate(task["parent"]) if site]
pre, post = np.transpose(sorted(up + [edge[::-1] for edge in up]))
edges.connect(i=pre, j=post)

# An event passes through a synapse, so it is sent one step before it is to act.
has_event = np.random.default_rng(task["seed"]).random((trials, sites.size)) < task["chance"]
trial, source = np.nonzero(has_event)
times = trial * steps + np.array(task["onsets"])[source] - 1
events = brian2.SpikeGeneratorGroup(sites.size, source, times * ms)
synapses = brian2.Synapses(events, tree, on_pre=excite.format("True"))
synapses.connect(i=np.arange(sites.size), j=sites)
root = brian2.SpikeMonitor(tree[:1])

# Brian2 cannot tell that the order of a step's synapses does not matter here.
brian2.BrianLogger.suppress_hierarchy("brian2.codegen.generators.base")
brian2.run(trials * steps * ms)

traces = np.zeros((trials, steps), int)
traces.flat[np.rint(root.t / ms).astype(int)] = 1
json.dump({"traces": traces.tolist(), "seconds": brian2.device._last_run_time}, sys.stdout)
