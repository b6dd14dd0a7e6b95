"""The arguments of a fit, and their checks.

`--help` and the config's schema import this module, so it must not import anything slow.
"""

from collections.abc import Iterable
from typing import Any, cast

from dendrowave.model.settings import Range, Setting, WholeRange, select_settings
from dendrowave.support.arguments import invalid_argument

DEFAULT_METHOD = "automaton"
# These methods interpolate a precomputed table of responses. The other methods solve a theory.
TABULATED = (DEFAULT_METHOD, "simulation")

# Least squares take the square of these numbers, which must not overflow.
_FINITE = Range(-1e100, 1e100, "a number from -1e100 to 1e100")
MODEL_SETTINGS = select_settings("beta", "a", "p_gamma", "refractory_steps")
# The parameters that a fit estimates, unless the user holds them fixed at a value.
HELD = select_settings(
    p_lambda=None,
    h_scale=Setting(None, Range(1e-300, 1e300, "above 0"), "stimulus rate per unit of stimulus"),
    amplitude=Setting(None, _FINITE, "response per unit of F"),
    baseline=Setting(None, _FINITE, "response at F = 0"),
)
NUMBERS = MODEL_SETTINGS | HELD


def checked_number(name: str, given: Any) -> Any:
    """Check that an argument is a single number in its allowed range, and return it.

    None is also valid for a parameter in HELD, where it means "estimate this parameter".
    """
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


def checked_shared(given: Any) -> tuple[str, ...] | None:
    """Return the names of the shared parameters in a fixed order, or None for separate fits."""
    if given is None:
        return None
    names = list(given) if isinstance(given, Iterable) and not isinstance(given, str) else [given]
    if not all(isinstance(name, str) and name in HELD for name in names):
        allowed = f"a list of names among {', '.join(HELD)}; the tree is always shared"
        raise invalid_argument("shared", given, allowed)
    return tuple(name for name in HELD if name in names)
