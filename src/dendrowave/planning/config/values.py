"""Convert the config's numbers, ranges and names to one canonical form, however they were typed."""

import math
import re
from typing import Annotated, Any

from pydantic import AfterValidator, BaseModel, BeforeValidator, ConfigDict, Field, model_validator

from dendrowave.support.limits import MAX_AXIS_VALUES

_DIGITS = 12  # significant digits of the values of a range
_NAME = re.compile(r"[A-Za-z0-9][A-Za-z0-9_-]{0,63}")


class Section(BaseModel):
    model_config = ConfigDict(
        extra="forbid", frozen=True, coerce_numbers_to_str=True, validate_default=True
    )


def number(given: Any) -> float:
    """Convert to float. Text is accepted, since YAML gives 1e-5 as text, as `--config` may.

    Adding 0.0 turns -0.0 into 0.0.
    """
    try:
        if isinstance(given, bool):
            raise TypeError
        return float(given.replace(".inf", "inf") if isinstance(given, str) else given) + 0.0
    except (TypeError, ValueError, OverflowError):
        raise ValueError(f"{str(given)[:40]!r} is not a number") from None


def whole(given: Any) -> int:
    if not number(given).is_integer():
        raise ValueError(f"{given} is not a whole number")
    return int(given) if str(given).isdecimal() else int(number(given))


def as_list(given: Any) -> list[Any]:
    items = list(given) if isinstance(given, list | tuple) else [given]
    if not items or given is None:
        raise ValueError("it is empty; give at least one value")
    return items


def distinct(items: list[Any]) -> list[Any]:
    """Return the items, or raise if one is repeated."""
    seen = set()
    for item in items:
        if item in seen:
            raise ValueError(f"{item} is repeated")
        seen.add(item)
    return items


def _safe_name(name: str) -> str:
    if not _NAME.fullmatch(name):
        allowed = "use up to 64 letters, digits, _ and -, starting with a letter or digit"
        raise ValueError(f"{name[:80]!r} is not a safe name: {allowed}")
    return name


Number = Annotated[float, BeforeValidator(number, float | str), Field(allow_inf_nan=False)]
Whole = Annotated[int, BeforeValidator(whole, float | str)]
Name = Annotated[str, AfterValidator(_safe_name)]


class Range(Section):
    """Evenly spaced values, with `step` or `per_decade`. `to` is included if one lands on it."""

    start: Number = Field(alias="from", description="The first value.")
    to: Number = Field(description="The upper end.")
    step: Number | None = Field(None, gt=0, description="The spacing of a linear range.")
    per_decade: Whole | None = Field(
        None, ge=1, le=MAX_AXIS_VALUES, description="The values per decade of a log range."
    )

    @model_validator(mode="after")
    def _is_valid(self) -> "Range":
        if (self.step is None) == (self.per_decade is None):
            raise ValueError("a range takes either step or per_decade")
        if self.to < self.start:
            raise ValueError(f"the range from {self.start:g} to {self.to:g} is empty")
        if self.per_decade and self.start <= 0:
            raise ValueError("a log range must start above 0; list 0 beside it")
        if self._intervals() >= MAX_AXIS_VALUES:
            raise ValueError(f"the range has over {MAX_AXIS_VALUES:,} values")
        return self

    def _intervals(self) -> float:
        """How many spacings fit into the range, plus a margin so that rounding never loses `to`."""
        if self.step:
            return (self.to - self.start) / self.step + 1e-9
        return (math.log10(self.to) - math.log10(self.start)) * (self.per_decade or 0) + 1e-9

    def values(self) -> list[float]:
        """The values, rounded so that 0.1 + 0.2 gives the same coordinate as 0.3."""
        indices = range(int(self._intervals()) + 1)
        if self.step:
            decimals = _DIGITS - math.floor(math.log10(self.step))
            return [round(self.start + index * self.step, decimals) + 0.0 for index in indices]
        exponents = (math.log10(self.start) + index / (self.per_decade or 1) for index in indices)
        return [float(f"{10**exponent:.{_DIGITS}g}") for exponent in exponents]


# What `expand` accepts, for the JSON schema. It includes str because YAML reads 1e-5 as text.
Sweepable = float | str | Range | list[float | str | Range]


def one_or_more(item_type: Any) -> BeforeValidator:
    """An annotation that lets a single value stand for a list of one."""
    return BeforeValidator(as_list, item_type | list[item_type])


def expand(given: Any) -> float | list[float]:
    """Turn a number, a range, or a list of either into a number or a rising list."""
    if not isinstance(given, list | tuple | dict | None):
        return number(given)
    values: list[float] = []
    for item in as_list(given):
        values += Range.model_validate(item).values() if isinstance(item, dict) else [number(item)]
        if len(values) > MAX_AXIS_VALUES:
            raise ValueError(f"it has over {MAX_AXIS_VALUES:,} values")
    return distinct(sorted(values))


def among(options: tuple[str, ...]) -> AfterValidator:
    """An annotation that accepts one of the options, in upper or lower case."""

    def validate(given: str) -> str:
        for option in options:
            if given.casefold() == option.casefold():
                return option
        raise ValueError(f"{given[:40]!r} is not one of {', '.join(options)}")

    return AfterValidator(validate)
