"""Warnings about keys of an experiment that do less, or more, than they seem to."""

from collections.abc import Iterator, Mapping

from dendrowave.model.settings import MODEL, many_runs
from dendrowave.planning.config.schema import Experiment
from dendrowave.planning.config.values import as_list
from dendrowave.planning.kinds import KINDS, section_of
from dendrowave.planning.requests import Settings

_OPTIONAL_KEYS = {*MODEL[2:], "steps", "burn_in", "realizations"}
_OPTIONAL_KEYS |= {"start", "order", "memory", "resolve", "show"}
_KINDS_WITH_MANY_RUNS = ("trials", "avalanches")
_FEW_RUNS = 100


def config_warnings(name: str, experiment: Experiment, kinds: Mapping[str, Settings]) -> list[str]:
    """`kinds` has the settings of each kind of result that the experiment runs."""
    problems = [
        *_unused_keys(experiment, kinds),
        *_few_runs(experiment, kinds),
        *_scattered_inputs(experiment),
    ]
    return [f"experiments.{name}.{problem}" for problem in problems]


def _unused_keys(experiment: Experiment, kinds: Mapping[str, Settings]) -> Iterator[str]:
    """Name the keys that differ from their defaults, although no job or plot gets their value."""
    plot_keys = {key for name in kinds for key in KINDS[name].plot_keys}
    if experiment.methods and experiment.resolve != "root":
        plot_keys.add("show")
    for key, value in experiment.model_dump(include=_OPTIONAL_KEYS, exclude_defaults=True).items():
        passed_on = [as_list(used[key]) for used in kinds.values() if used.get(key) is not None]
        if key in plot_keys or as_list(value) in passed_on:
            continue
        problem = f"{key} has no effect on what this experiment runs"
        for name in kinds:
            if hasattr(section_of(KINDS[name], experiment), key):
                problem += f"; {name} has its own key {key}"
        yield problem


def _few_runs(experiment: Experiment, kinds: Mapping[str, Settings]) -> Iterator[str]:
    """Warn if the experiment's `realizations` also cuts the number of trials or avalanches.

    It was probably not meant for them if it is small, or if another simulation uses it too.
    """
    count = experiment.realizations
    if count is None:
        return
    users = {
        name
        for name, settings in kinds.items()
        if settings.get("realizations") == count
        and getattr(section_of(KINDS[name], experiment), "realizations", None) is None
    }
    is_shared = bool(users.difference(_KINDS_WITH_MANY_RUNS))
    for name in sorted(users.intersection(_KINDS_WITH_MANY_RUNS)):
        default = many_runs(name)["realizations"].default
        if count < (default if is_shared else _FEW_RUNS):
            yield (
                f"realizations also sets the number of {name}, to {count:,} in place of "
                f"{default:,}. Choose that number with {name}: {{realizations: N}}"
            )


def _scattered_inputs(experiment: Experiment) -> Iterator[str]:
    """Warn of an input to a region of a twin, whose sites keep their regions wherever they go."""
    if not (experiment.trials and any(entry.swc and entry.rewired for entry in experiment.trees)):
        return
    for name, given in (experiment.trials.inputs or {}).items():
        if given.sites in ("basal", "apical", "other"):
            yield (
                f"trials.inputs.{name} reaches scattered sites of a twin, not a branch, since each "
                f"{given.sites} site keeps its region wherever it is rewired to"
            )
