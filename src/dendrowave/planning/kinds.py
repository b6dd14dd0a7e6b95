"""The kinds of result that an experiment can ask for. Each also has a rule and a script."""

from collections.abc import Callable
from functools import partial
from typing import Any, NamedTuple

from dendrowave.automaton.tables.sizes import LANES
from dendrowave.model.settings import MODEL, TRIAL_STEPS, WITHOUT_STIMULUS, many_runs
from dendrowave.planning import costs, paths
from dendrowave.planning.cohorts import PlannedTree
from dendrowave.planning.config.schema import SIMULATION, Experiment
from dendrowave.theories.catalogue import THEORIES

Settings = dict[str, Any]


class PageTable(NamedTuple):
    file: str
    title: str
    columns: dict[str, str]  # with their headings; the page adds the settings that vary


class Kind(NamedTuple):
    folder: str  # of its batches, in results/raw
    sources: tuple[str, ...]  # its script, and what that imports on demand
    # Its function's keywords, from an experiment and the top-level keys. None if it is not wanted.
    settings: Callable[[Experiment, Settings], Settings | None]
    cost: Callable[[PlannedTree, Settings], costs.Cost]
    files: tuple[str, ...] = ()  # that an experiment gains, beside the dataset of the kind's name
    plots: tuple[str, ...] = ()  # likewise, unless it is one of the paper's
    plot_keys: tuple[str, ...] = ()  # of the experiment, that those plots read
    tables: tuple[PageTable, ...] = ()  # that the page shows
    unit: int = 1  # the realizations that stay together, and that `cost` is for


def _simulation(experiment: Experiment, run: Settings) -> Settings | None:
    own = experiment.model_dump(include={"resolve", "start"})
    return experiment.parameters | run | own if SIMULATION in experiment.methods else None


def _solution(method: str, experiment: Experiment, _: Settings) -> Settings | None:
    orders = experiment.order[0] if len(experiment.order) == 1 else experiment.order
    given: Settings = {"order": orders, "memory": experiment.memory}
    own = {name: given[name] or usual for name, usual in THEORIES[method].options.items()}
    own |= {"method": method, "resolve": experiment.resolve}
    return experiment.parameters | own if method in experiment.methods else None


def _survival(experiment: Experiment, run: Settings) -> Settings | None:
    own = {name: run[name] for name in ("seed", "steps", "realizations")} | {"start": "random"}
    return experiment.model_dump(include={*WITHOUT_STIMULUS}) | own if experiment.survival else None


def _spikes(experiment: Experiment, run: Settings) -> Settings | None:
    if not experiment.readout:
        return None
    if (window := max(experiment.readout.window)) > run["steps"]:
        raise ValueError(f"readout.window of {window:,} is longer than the {run['steps']:,} steps")
    return experiment.parameters | run | {"start": experiment.start, "keep_spikes": True}


def _trials(experiment: Experiment, run: Settings) -> Settings | None:
    if not (given := experiment.trials):
        return None
    steps = sum(one.steps for one in given.envelope or ())
    own = given.model_dump() | {"steps": steps or given.steps or experiment.steps or TRIAL_STEPS}
    own |= {"start": experiment.start} | _count("trials", given.realizations, experiment)
    return experiment.parameters | run | own


def _avalanches(experiment: Experiment, run: Settings) -> Settings | None:
    if not (given := experiment.avalanches):
        return None
    own = {"seed": run["seed"], "steps": run["steps"], "start": given.start}
    own |= _count("avalanches", given.realizations, experiment)
    return experiment.model_dump(include={*WITHOUT_STIMULUS}) | own


def _count(kind: str, given: int | None, experiment: Experiment) -> Settings:
    usual = many_runs(kind)["realizations"].default
    return {"realizations": given or experiment.realizations or usual}


def _plot(stem: str) -> tuple[str, ...]:
    return tuple(stem + end for end in paths.PLOT_SUFFIXES)


_CRITICAL = {
    "sites": "sites",
    "steps": "steps",
    "p_lambda_c": "critical p_λ",
    "p_lambda_c_error": "standard error",
}
_READOUT = {
    "window": "window (ms)",
    "delta": "Δ (dB)",
    "delta_error": "standard error",
    "levels": "levels",
}
KINDS = {
    SIMULATION: Kind("simulations", ("simulate.py",), _simulation, costs.simulation),
    **{
        name: Kind("theories", ("solve.py", one.module), partial(_solution, name), costs.solution)
        for name, one in THEORIES.items()
    },
    "survival": Kind(
        "survival",
        ("simulate_survival.py",),
        _survival,
        costs.survival,
        ("critical_coupling.nc", "critical_coupling.csv"),
        _plot("phases"),
        tables=(PageTable("critical_coupling.csv", "The critical coupling", _CRITICAL),),
    ),
    "spikes": Kind(
        "simulations",
        ("simulate.py",),
        _spikes,
        costs.simulation,
        tuple(
            stem + end for stem in ("readout_range", "spike_statistics") for end in (".nc", ".csv")
        ),
        _plot("readout"),
        plot_keys=("show",),
        tables=(PageTable("readout_range.csv", "What a count of spikes tells apart", _READOUT),),
    ),
    "trials": Kind(
        "trials",
        ("simulate_trials.py",),
        _trials,
        costs.trials,
        plots=_plot("trials"),
        plot_keys=("show",),
        unit=LANES,
    ),
    "avalanches": Kind(
        "avalanches",
        ("simulate_avalanches.py",),
        _avalanches,
        costs.avalanches,
        plots=_plot("avalanches"),
        plot_keys=("show",),
        unit=costs.AVALANCHES,
    ),
}


def idle_keys(name: str, experiment: Experiment, run: Settings) -> list[str]:
    """Say which keys differ from their defaults, though nothing that is run reads them."""
    read = {"show"} if experiment.resolve != "root" else set()
    for kind in KINDS.values():
        if settings := kind.settings(experiment, run):
            read |= {*settings, *kind.plot_keys}
    optional = {*MODEL[2:], *run, "start", "order", "memory", "resolve", "show"}
    changed = experiment.model_dump(include=optional, exclude_defaults=True)
    return [
        f"experiments.{name}.{key} has no effect on what this experiment runs"
        for key in changed
        if key not in read
    ]
