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
    """Only its whole numbers."""


class Setting(NamedTuple):
    default: Any
    # A function takes the name and the value given, and returns the value to use.
    allowed: Range | tuple[str, ...] | Callable[[str, Any], Any]
    meaning: str
    units: str = "1"
    symbol: str = ""  # in TeX
    is_swept: bool = False  # then a sequence of values is a dimension of the result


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
SETTINGS = {name: one._replace(is_swept=True) for name, one in _MODEL.items()} | {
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
DEFAULTS = {name: one.default for name, one in SETTINGS.items() if one.default is not REQUIRED}
# What an analysis may need, so that each dataset has it as a coordinate.
COORDINATES = (*MODEL, "start", "steps", "burn_in")


def select_settings(*names: str, **defaults: Any) -> dict[str, Setting]:
    """Some of the settings, in this order. A keyword gives one another default, or a `Setting`."""
    return {name: SETTINGS[name] for name in names} | {
        name: one if isinstance(one, Setting) else SETTINGS[name]._replace(default=one)
        for name, one in defaults.items()
    }


def many_runs(kind: str) -> dict[str, Setting]:
    """`realizations`, for "trials" and "avalanches", where they are cheap."""
    usual, allowed = {"trials": 1024, "avalanches": 100_000}[kind], whole(1, limits.MAX_TRIALS)
    return {"realizations": SETTINGS["realizations"]._replace(default=usual, allowed=allowed)}


TRIAL_STEPS = 1000  # without an envelope
RECORDING = select_settings(
    *MODEL, "seed", "burn_in", "start", steps=200
)  # `animate` has its flags too
