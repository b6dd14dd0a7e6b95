# The release 32cdcd6, as tests/shapes.py describes it. Do not edit.
__version__: attribute
Tree:
  positional: [parent, generation, region=None]
  keyword_only: []
avalanches:
  positional: [tree]
  keyword_only: [p_lambda, beta=1.0, p_delta=1.0, p_gamma=0.5, refractory_steps=1, steps=10000, seed=0,
    threads=1, start='any', realizations=100000]
cayley_tree:
  positional: [G, k=2]
  keyword_only: []
critical_coupling:
  positional: [life]
  keyword_only: []
dynamic_range:
  positional: [responses, of='F']
  keyword_only: []
fit:
  positional: [data]
  keyword_only: [G=None, method='automaton', tree=None, beta=1.0, a=0.0, p_gamma=0.5, refractory_steps=1,
    p_lambda=None, h_scale=None, amplitude=None, baseline=None]
open_dataset:
  positional: [path]
  keyword_only: []
plot:
  positional: ['*datasets']
  keyword_only: [ax=None]
plot_tree:
  positional: [tree, values=None, ax=None]
  keyword_only: []
read_cell:
  positional: [path, site_length=None]
  keyword_only: []
readout_range:
  positional: [runs, window=100, error=0.1]
  keyword_only: []
record:
  positional: [tree]
  keyword_only: [h, p_lambda, beta=1.0, a=0.0, p_delta=1.0, p_gamma=0.5, refractory_steps=1, seed=0, burn_in=500,
    start='rest', steps=200]
read_responses:
  positional: [path]
  keyword_only: [stimulus=None, response=None, group=(), sheet=None, error=None, scale=None]
read_swc:
  positional: [path]
  keyword_only: []
simulate:
  positional: [tree]
  keyword_only: [h, p_lambda, beta=1.0, a=0.0, p_delta=1.0, p_gamma=0.5, refractory_steps=1, steps=10000,
    realizations=5, seed=0, threads=1, burn_in=500, resolve='root', start='rest', keep_spikes=False]
solve:
  positional: [method, tree]
  keyword_only: [h, p_lambda, beta=1.0, a=0.0, p_delta=1.0, p_gamma=0.5, refractory_steps=1, resolve='root',
    order='ABC', memory=None]
spike_statistics:
  positional: [runs, window=100]
  keyword_only: []
survival:
  positional: [tree]
  keyword_only: [p_lambda, beta=1.0, p_delta=1.0, p_gamma=0.5, refractory_steps=1, steps=10000, seed=0,
    threads=1, start='random', realizations=20]
trials:
  positional: [tree]
  keyword_only: [h, p_lambda, beta=1.0, a=0.0, p_delta=1.0, p_gamma=0.5, refractory_steps=1, burn_in=500,
    seed=0, threads=1, start='rest', envelope=None, steps=None, realizations=1024]
Tree.G: attribute
Tree.coupling: attribute
Tree.drive: attribute
Tree.from_parents:
  positional: [parents]
  keyword_only: []
Tree.generation: attribute
Tree.is_weighted: attribute
Tree.measures: attribute
Tree.parent: attribute
Tree.pruned:
  positional: [G]
  keyword_only: []
Tree.region: attribute
Tree.rewired:
  positional: [seed=0]
  keyword_only: []
Tree.trimmed:
  positional: [n]
  keyword_only: []
Tree.weighted:
  positional: [drive=1.0, coupling=1.0]
  keyword_only: []
cayley_tree().G: attribute
cayley_tree().coupling: attribute
cayley_tree().drive: attribute
cayley_tree().from_parents:
  positional: [parents]
  keyword_only: []
cayley_tree().generation: attribute
cayley_tree().is_weighted: attribute
cayley_tree().k: attribute
cayley_tree().measures: attribute
cayley_tree().parent: attribute
cayley_tree().pruned:
  positional: [G]
  keyword_only: []
cayley_tree().region: attribute
cayley_tree().rewired:
  positional: [seed=0]
  keyword_only: []
cayley_tree().trimmed:
  positional: [n]
  keyword_only: []
cayley_tree().weighted:
  positional: [drive=1.0, coupling=1.0]
  keyword_only: []
read_cell().G: attribute
read_cell().cautions: attribute
read_cell().coupling: attribute
read_cell().distance: attribute
read_cell().drive: attribute
read_cell().extent: attribute
read_cell().from_parents:
  positional: [parents]
  keyword_only: []
read_cell().generation: attribute
read_cell().is_weighted: attribute
read_cell().length: attribute
read_cell().measures: attribute
read_cell().notes: attribute
read_cell().parent: attribute
read_cell().pruned:
  positional: [G]
  keyword_only: []
read_cell().region: attribute
read_cell().rewired:
  positional: [seed=0]
  keyword_only: []
read_cell().segments: attribute
read_cell().site_of_segment: attribute
read_cell().soma: attribute
read_cell().trimmed:
  positional: [n]
  keyword_only: []
read_cell().weighted:
  positional: [drive=1.0, coupling=1.0]
  keyword_only: []
