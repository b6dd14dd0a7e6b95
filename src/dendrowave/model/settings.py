"""Every setting of a run: its default, its allowed values and its labels.

The functions, the config's schema, the flags, the datasets and the plots all take them from here.
This imports nothing heavy, since `--help` reads it.
"""

import math
from collections.abc import Callable
from inspect import Parameter
from typing import Any, NamedTuple

from dendrowave.support import limits
from dendrowave.support.arguments import truth

REQUIRED = Parameter.empty


class Range(NamedTuple):
    lowest: float
    highest: float
    in_words: str


class WholeRange(Range):
    """A range in which only whole numbers are allowed."""


class Setting(NamedTuple):
    default: Any
    # A range, the allowed words, or a function that checks (name, value) and returns the value.
    allowed: Range | tuple[str, ...] | Callable[[str, Any], Any]
    meaning: str
    units: str = "1"
    symbol: str = ""  # in TeX
    is_swept: bool = False  # whether a sequence of values is allowed, as a dimension of the result


def whole(lowest: int, highest: int) -> WholeRange:
    return WholeRange(lowest, highest, f"a whole number from {lowest:,} to {highest:,}")


_RATE = Range(0, 1e300, "a finite rate of 0 kHz or more")
_CHANCE = Range(0, 1, "a number from 0 to 1")
_POSITIVE_CHANCE = Range(math.ulp(0), 1, "a number above 0 and at most 1")
_GROWTH = Range(-100, 100, "a number from -100 to 100")
_WAIT = whole(1, limits.MAX_REFRACTORY_STEPS)

_MODEL = {
    "h": Setting(REQUIRED, _RATE, "stimulus rate", "kHz", "h"),
    "p_lambda": Setting(REQUIRED, _CHANCE, "probability of exciting the mother", "1", r"p_\lambda"),
    "beta": Setting(1.0, _CHANCE, "backward over forward transmission probability", "1", r"\beta"),
    "a": Setting(0.0, _GROWTH, "growth rate of the stimulus with generation", "1", "a"),
    "p_delta": Setting(1.0, _POSITIVE_CHANCE, "probability that a spike ends", "1", r"p_\delta"),
    "p_gamma": Setting(0.5, _POSITIVE_CHANCE, "probability of recovery", "1", r"p_\gamma"),
    "refractory_steps": Setting(1, _WAIT, "least time that a site stays refractory", "ms", "r"),
}
SETTINGS = {name: setting._replace(is_swept=True) for name, setting in _MODEL.items()} | {
    "start": Setting("rest", ("rest", "random"), "initial condition"),
    "steps": Setting(10_000, whole(1, limits.MAX_STEPS), "steps for which a run is followed", "ms"),
    "burn_in": Setting(500, whole(0, limits.MAX_STEPS), "steps dropped at a run's start", "ms"),
    "realizations": Setting(5, whole(1, limits.MAX_REALIZATIONS), "number of independent runs"),
    "seed": Setting(0, whole(0, limits.MAX_SEED), "seed of the random numbers"),
    "threads": Setting(1, whole(1, limits.MAX_THREADS), "number of threads"),
    "keep_spikes": Setting(False, truth, "whether to keep the root's spike train"),
    "resolve": Setting("root", ("root", "generation", "site"), "places whose activity is measured"),
}
MODEL = tuple(_MODEL)
WITHOUT_STIMULUS = tuple(name for name in MODEL if name not in ("h", "a"))
DEFAULTS = {
    name: setting.default for name, setting in SETTINGS.items() if setting.default is not REQUIRED
}
# Every dataset has these settings as coordinates, because analyses read them.
COORDINATES = (*MODEL, "start", "steps", "burn_in")


def select_settings(*names: str, **defaults: Any) -> dict[str, Setting]:
    """The settings with these names, in this order.

    A keyword adds a setting with another default. Its value may also be a whole new `Setting`.
    """
    return {name: SETTINGS[name] for name in names} | {
        name: setting if isinstance(setting, Setting) else SETTINGS[name]._replace(default=setting)
        for name, setting in defaults.items()
    }


def many_runs(kind: str) -> dict[str, Setting]:
    """The setting `realizations` for "trials" or "avalanches", which take many cheap runs."""
    default, allowed = {"trials": 1024, "avalanches": 100_000}[kind], whole(1, limits.MAX_TRIALS)
    return {"realizations": SETTINGS["realizations"]._replace(default=default, allowed=allowed)}


TRIAL_STEPS = 1000  # the default length of a trial that has no envelope
# The settings of `record`. The command `animate` has a flag for each.
RECORDING = select_settings(*MODEL, "seed", "burn_in", "start", steps=200)
