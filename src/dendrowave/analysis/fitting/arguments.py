"""The arguments of a fit. This imports nothing heavy, since `--help` and the config read it."""

from typing import Any, cast

from dendrowave.model.settings import Range, Setting, WholeRange, select_settings
from dendrowave.support.arguments import invalid_argument

DEFAULT_METHOD = "automaton"
TABULATED = (DEFAULT_METHOD, "simulation")  # the other methods are the theories

_FINITE = Range(-1e100, 1e100, "a number from -1e100 to 1e100")  # so that its square is finite too
MODEL_SETTINGS = select_settings("beta", "a", "p_gamma", "refractory_steps")
HELD = select_settings(
    p_lambda=None,
    h_scale=Setting(None, Range(1e-300, 1e300, "above 0"), "stimulus rate per unit of stimulus"),
    amplitude=Setting(None, _FINITE, "response per unit of F"),
    baseline=Setting(None, _FINITE, "response at F = 0"),
)
NUMBERS = MODEL_SETTINGS | HELD


def checked_number(name: str, given: Any) -> Any:
    """A fit has one value of each setting. One that may be held is None if it is to be fitted."""
    if given is None and name in HELD:
        return None
    lowest, highest, allowed = span = cast(Range, NUMBERS[name].allowed)
    value = given.item() if getattr(given, "shape", None) == () else given
    if isinstance(value, bool) or not isinstance(value, int | float):
        raise invalid_argument(name, given, "one finite number in a fit")
    if name == "amplitude" and value == 0:
        raise invalid_argument(name, given, "above or below 0")
    kind = int if isinstance(span, WholeRange) else float
    if not lowest <= value <= highest or kind(value) != value:
        raise invalid_argument(name, given, allowed)
    return kind(value)
