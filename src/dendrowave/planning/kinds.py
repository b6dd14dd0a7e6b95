"""The kinds of result that an experiment can ask for: one entry of KINDS for each.

The config's schema, the planner, the rule `collect` and the results page all read that table.
"""

from __future__ import annotations

import math
from collections.abc import Callable, Mapping
from functools import partial
from operator import attrgetter
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np

from dendrowave.analysis.sinusoids import FREQUENCY_SETTINGS, check_weak_limit
from dendrowave.automaton.tables.sizes import LANES
from dendrowave.model.run import Run
from dendrowave.model.settings import WITHOUT_STIMULUS
from dendrowave.model.trees import cayley_tree
from dendrowave.planning import costs, paths
from dendrowave.planning.config.time_sections import Avalanches, FrequencyResponse, Readout, Trials
from dendrowave.planning.config.values import Section
from dendrowave.planning.requests import Request, Settings, check_site, check_tree_sizes
from dendrowave.planning.trial_settings import check_trials, trial_settings
from dendrowave.theories.catalogue import THEORIES, check_domain

if TYPE_CHECKING:  # these modules import the schema, which imports this one
    from dendrowave.planning.cohorts import PlannedTree
    from dendrowave.planning.config.schema import Experiment

SIMULATION = "simulation"
METHODS = (SIMULATION, *THEORIES)  # the kinds that an experiment lists under `methods`


class ConfigKey(NamedTuple):
    """The key of an experiment that asks for a kind of result."""

    name: str
    section: type[Section] | None  # its own keys; None if it is only true or false
    description: str = "See below."
    needs_h: bool = True


class PageTable(NamedTuple):
    """A CSV file that the results page shows as a table."""

    file: str
    title: str
    columns: dict[str, str]  # the heading of each column; the page adds the swept settings


class Kind(NamedTuple):
    folder: str  # the folder in results/raw for its batches
    # What its batches run, as "module:function". `run_batch` calls it for each tree.
    function: str
    settings: Callable[[Request], Settings]  # that function's keywords, as plain data
    cost: Callable[[PlannedTree, Settings], costs.Cost]
    key: ConfigKey | None = None  # None for the METHODS
    check: Callable[[Request, Settings], None] = check_tree_sizes  # raises if it cannot be run
    script: str = "simulate.py"
    modules: tuple[str, ...] = ()  # imported inside a function, so a fingerprint would miss them
    # Realizations are split over jobs in blocks of this size, and `cost` is for one block.
    # With None they all stay in one job.
    block: int | None = 1
    # The factor by which the results of some trees grow when they are joined.
    padding: Callable[[list[PlannedTree], Settings], float] = lambda trees, settings: 1
    files: tuple[str, ...] = ()  # added to the experiment's folder, beside KIND.nc
    plots: tuple[str, ...] = ()  # also added, except to the paper's experiments
    # Files that only some configs get, each with a test of the kind's section.
    optional_files: Mapping[str, Callable[[Any], object]] = {}
    plot_keys: tuple[str, ...] = ()  # the experiment's keys that only the plots read
    tables: tuple[PageTable, ...] = ()


def _simulation_settings(request: Request) -> Settings:
    experiment = request.experiment
    options = {"resolve": experiment.resolve, "start": experiment.start}
    return experiment.parameters | request.run | options


def _theory_settings(method: str, request: Request) -> Settings:
    experiment = request.experiment
    orders = experiment.order[0] if len(experiment.order) == 1 else experiment.order
    given: Settings = {"order": orders, "memory": experiment.memory}
    options = {name: given[name] or default for name, default in THEORIES[method].options.items()}
    return experiment.parameters | options | {"method": method, "resolve": experiment.resolve}


def _check_theory(request: Request, settings: Settings) -> None:
    for G in {tree.G for tree in request.trees}:
        check_domain(settings["method"], G, settings, settings["resolve"])


def _survival_settings(request: Request) -> Settings:
    options = {name: request.run[name] for name in ("seed", "steps", "realizations")}
    model = request.experiment.model_dump(include={*WITHOUT_STIMULUS})
    return model | options | {"start": "random"}


def _check_survival(request: Request, settings: Settings) -> None:
    if np.size(settings["p_lambda"]) < 2:
        raise ValueError("survival needs several values of p_lambda, to find the critical one")
    check_tree_sizes(request, settings)


def _readout_settings(request: Request) -> Settings:
    options = {"start": request.experiment.start, "keep_spikes": True}
    return request.experiment.parameters | request.run | options


def _check_readout(request: Request, settings: Settings) -> None:
    if np.count_nonzero(settings["h"]) < 4:
        raise ValueError("readout needs a grid of h, with 6 values a decade up to 10 kHz")
    window, steps = max(request.experiment.readout.window), settings["steps"]
    if window > steps:
        raise ValueError(f"readout.window of {window:,} is longer than the {steps:,} steps")
    check_tree_sizes(request, settings)


def _frequency_settings(request: Request) -> Settings:
    experiment = request.experiment
    options = {name: request.run[name] for name in ("seed", "burn_in")}
    options |= {"start": experiment.start} | experiment.frequency_response.model_dump()
    return experiment.parameters | options


def _check_frequency(request: Request, settings: Settings) -> None:
    if np.any(settings["h"]):
        check_tree_sizes(request, settings)
    run = Run.of(FREQUENCY_SETTINGS, **settings)
    # Of all trees, only an infinite Cayley tree can lack the limit, so no other one is built.
    infinite = (cayley_tree(**tree.spec) for tree in request.trees if math.isinf(tree.G))
    for tree in (cayley_tree(1), *infinite):
        check_weak_limit(tree, run)


def _avalanche_settings(request: Request) -> Settings:
    model = request.experiment.model_dump(include={*WITHOUT_STIMULUS})
    options = request.experiment.avalanches.model_dump()
    options |= {"seed": request.run["seed"], "steps": request.run["steps"]}
    return model | options | {"realizations": request.run_count("avalanches")}


def _check_avalanches(request: Request, settings: Settings) -> None:
    check_tree_sizes(request, settings)
    if settings["start"] != "any":
        check_site("avalanches.start is", settings["start"], request.trees)


def _plot_files(stem: str) -> tuple[str, ...]:
    return tuple(stem + suffix for suffix in paths.PLOT_SUFFIXES)


_CRITICAL_COLUMNS = {
    "sites": "sites",
    "steps": "steps",
    "p_lambda_c": "critical p_λ",
    "p_lambda_c_error": "standard error",
}
_READOUT_COLUMNS = {
    "window": "window (ms)",
    "delta": "Δ_r (dB)",
    "delta_error": "standard error",
    "levels": "levels",
}
_EVOKED_COLUMNS = {
    "spike_count": "spikes",
    "spike_count_error": "±",
    "chance": "chance",
    "chance_error": "±",
    "latency": "latency (ms)",
    "latency_error": "±",
    "rise_time": "rise time (ms)",
    "rise_time_error": "±",
}
_CUTOFF_COLUMNS = {"cutoff": "cutoff (Hz)", "cutoff_error": "standard error"}
_SIMULATE = "dendrowave.automaton.simulation:simulate"

KINDS = {
    SIMULATION: Kind("simulations", _SIMULATE, _simulation_settings, costs.simulation),
    **{
        method: Kind(
            "theories",
            "dendrowave.theories.solution:solve",
            partial(_theory_settings, method),
            costs.solution,
            check=_check_theory,
            script="solve.py",
            modules=(theory.module,),
        )
        for method, theory in THEORIES.items()
    },
    "survival": Kind(
        "survival",
        "dendrowave.automaton.survival:survival",
        _survival_settings,
        costs.survival,
        ConfigKey(
            "survival",
            None,
            "Whether to find the coupling above which activity outlasts `steps`, from a random "
            "start and without a stimulus.",
            needs_h=False,
        ),
        _check_survival,
        files=("critical_coupling.nc", "critical_coupling.csv"),
        plots=_plot_files("phases"),
        tables=(PageTable("critical_coupling.csv", "The critical coupling", _CRITICAL_COLUMNS),),
    ),
    "spikes": Kind(
        "simulations",
        _SIMULATE,
        _readout_settings,
        costs.simulation,
        ConfigKey("readout", Readout),
        _check_readout,
        files=(
            "readout_range.nc",
            "readout_range.csv",
            "spike_statistics.nc",
            "spike_statistics.csv",
        ),
        plots=_plot_files("readout"),
        plot_keys=("show",),
        tables=(
            PageTable("readout_range.csv", "What a count of spikes tells apart", _READOUT_COLUMNS),
        ),
    ),
    "trials": Kind(
        "trials",
        "dendrowave.planning.trial_jobs:run_trials",
        trial_settings,
        costs.trials,
        ConfigKey("trials", Trials),
        check_trials,
        block=LANES,
        padding=costs.trial_padding,
        plots=_plot_files("trials"),
        optional_files={
            **dict.fromkeys(_plot_files("sites"), attrgetter("record")),
            "evoked_response.nc": attrgetter("window"),
            **dict.fromkeys(_plot_files("evoked_response"), attrgetter("window")),
        },
        plot_keys=("show",),
        tables=(PageTable("evoked_response.csv", "The response in the window", _EVOKED_COLUMNS),),
    ),
    "frequency_response": Kind(
        "frequency_response",
        "dendrowave.analysis.frequency:frequency_response",
        _frequency_settings,
        costs.frequency_response,
        ConfigKey("frequency_response", FrequencyResponse),
        _check_frequency,
        block=None,
        files=("frequency_response.csv",),
        plots=("frequency_response.png", "frequency_response.pdf"),
        plot_keys=("show",),
        tables=(PageTable("frequency_response.csv", "The cutoff frequency", _CUTOFF_COLUMNS),),
    ),
    "avalanches": Kind(
        "avalanches",
        "dendrowave.automaton.avalanches:avalanches",
        _avalanche_settings,
        costs.avalanches,
        ConfigKey("avalanches", Avalanches, needs_h=False),
        _check_avalanches,
        block=costs.AVALANCHE_BLOCK,
        plots=_plot_files("avalanches"),
        optional_files=dict.fromkeys(
            _plot_files("reach"), lambda section: section.resolve == "generation"
        ),
        plot_keys=("show",),
    ),
}


def config_keys() -> list[ConfigKey]:
    return [kind.key for kind in KINDS.values() if kind.key]


def kinds_in(experiment: Experiment) -> dict[str, Kind]:
    """The kinds of result that an experiment asks for, by name."""
    return {
        name: kind
        for name, kind in KINDS.items()
        if (getattr(experiment, kind.key.name) if kind.key else name in experiment.methods)
    }


def section_of(kind: Kind, experiment: Experiment) -> Any:
    """The experiment's section for a kind of result, or None if there is none."""
    return getattr(experiment, kind.key.name) if kind.key and kind.key.section else None
