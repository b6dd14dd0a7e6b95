"""The arguments of a fit. This imports nothing heavy, since `--help` and the config read it."""

import math
from typing import Any, cast

from dendrowave.model.settings import Range, Setting, WholeRange, chosen
from dendrowave.support.arguments import refusal

DEFAULT_METHOD = "automaton"
TABULATED = (DEFAULT_METHOD, "simulation")  # the other methods are the theories

_FINITE = Range(-1e300, 1e300, "a finite number")
MODEL_SETTINGS = chosen("beta", "a", "p_gamma", "refractory_steps")
HELD = chosen(
    p_lambda=None,
    h_scale=Setting(None, Range(1e-300, 1e300, "above 0"), "stimulus rate per unit of stimulus"),
    amplitude=Setting(
        None, _FINITE._replace(in_words="above or below 0"), "response per unit of F"
    ),
    baseline=Setting(None, _FINITE, "response at F = 0"),
)
NUMBERS = MODEL_SETTINGS | HELD


def checked_number(name: str, given: Any) -> Any:
    """A fit has one value of each setting. One that may be held is None if it is to be fitted."""
    if given is None and name in HELD:
        return None
    lowest, highest, allowed = span = cast(Range, NUMBERS[name].allowed)
    value = given.item() if getattr(given, "shape", None) == () else given
    if (
        isinstance(value, bool)
        or not isinstance(value, int | float)
        or not -math.inf < value < math.inf
    ):
        raise refusal(name, given, "one finite number in a fit")
    kind = int if isinstance(span, WholeRange) else float
    if not lowest <= value <= highest or kind(value) != value or (name, value) == ("amplitude", 0):
        raise refusal(name, given, allowed)
    return kind(value)
