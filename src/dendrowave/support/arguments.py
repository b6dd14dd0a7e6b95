"""Checks of arguments. Each error gives the name, the value and what is allowed."""

import reprlib
from numbers import Integral, Real
from typing import Any


def invalid_argument(name: str, value: Any, allowed: str) -> ValueError:
    # The class of an array has `tolist` too, but it cannot be called without an array.
    is_array = hasattr(value, "tolist") and not isinstance(value, type)
    plain = value.tolist() if is_array else value
    return ValueError(f"{name}={reprlib.repr(plain)} is not allowed: it must be {allowed}")


def whole_number(name: str, value: Any, lowest: int, highest: int) -> int:
    is_whole = isinstance(value, Integral) or (
        isinstance(value, Real) and float(value).is_integer()
    )
    if isinstance(value, bool) or not is_whole or not lowest <= int(value) <= highest:
        raise invalid_argument(name, value, f"a whole number from {lowest:,} to {highest:,}")
    return int(value)


def truth(name: str, value: Any) -> bool:
    if getattr(value, "ndim", 0) or value not in (True, False):
        raise invalid_argument(name, value, "True or False")
    return bool(value)
