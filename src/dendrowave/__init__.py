"""Dendritic trees as excitable media, after Gollo, Kinouchi & Copelli (2012).

The names in `__all__` are the public interface; every submodule is internal.
"""

import sys
from importlib import import_module
from typing import TYPE_CHECKING, Any

from dendrowave.support import installation  # first, since it records the time of import
from dendrowave.support.version import __version__ as __version__

if TYPE_CHECKING:
    from dendrowave.analysis.critical import critical_coupling as critical_coupling
    from dendrowave.analysis.evoked import evoked_response as evoked_response
    from dendrowave.analysis.fitting.fit import fit as fit
    from dendrowave.analysis.frequency import frequency_response as frequency_response
    from dendrowave.analysis.ranges import dynamic_range as dynamic_range
    from dendrowave.analysis.readout import readout_range as readout_range
    from dendrowave.analysis.spike_statistics import spike_statistics as spike_statistics
    from dendrowave.automaton.avalanches import avalanches as avalanches
    from dendrowave.automaton.recording import record as record
    from dendrowave.automaton.simulation import simulate as simulate
    from dendrowave.automaton.survival import survival as survival
    from dendrowave.automaton.trials import trials as trials
    from dendrowave.datasets.storage import open_dataset as open_dataset
    from dendrowave.model.inputs import Input as Input
    from dendrowave.model.trees import Tree as Tree
    from dendrowave.model.trees import cayley_tree as cayley_tree
    from dendrowave.plots.datasets import plot as plot
    from dendrowave.plots.tree_drawing import plot_tree as plot_tree
    from dendrowave.readers.cells import Cell as Cell
    from dendrowave.readers.cells import read_cell as read_cell
    from dendrowave.readers.cells import read_swc as read_swc
    from dendrowave.readers.responses import read_responses as read_responses
    from dendrowave.theories.solution import solve as solve

# Imported on first use, so that `--help` and small jobs do not wait for numba or scipy.
_MODULE_OF = {
    "Cell": "readers.cells",
    "Input": "model.inputs",
    "Tree": "model.trees",
    "avalanches": "automaton.avalanches",
    "cayley_tree": "model.trees",
    "critical_coupling": "analysis.critical",
    "dynamic_range": "analysis.ranges",
    "evoked_response": "analysis.evoked",
    "fit": "analysis.fitting.fit",
    "frequency_response": "analysis.frequency",
    "open_dataset": "datasets.storage",
    "plot": "plots.datasets",
    "plot_tree": "plots.tree_drawing",
    "read_cell": "readers.cells",
    "readout_range": "analysis.readout",
    "record": "automaton.recording",
    "read_responses": "readers.responses",
    "read_swc": "readers.cells",
    "simulate": "automaton.simulation",
    "solve": "theories.solution",
    "spike_statistics": "analysis.spike_statistics",
    "survival": "automaton.survival",
    "trials": "automaton.trials",
}
__all__ = ["__version__", *_MODULE_OF]


# Hidden from type checkers, which would otherwise accept any misspelt name.
if not TYPE_CHECKING:

    def __getattr__(name: str) -> Any:
        if name not in _MODULE_OF:
            raise AttributeError(f"module 'dendrowave' has no attribute {name!r}")
        if name in ("fit", "open_dataset") and "IPython" in sys.modules:
            import_module("dendrowave.analysis.fitting.summary").show_in_notebooks()
        return getattr(import_module(f"dendrowave.{_MODULE_OF[name]}"), name)


def __dir__() -> list[str]:
    return sorted(__all__)
