"""The sections of an experiment's config that ask for results in time, such as `trials`."""

from functools import partial
from typing import Annotated, Any

from pydantic import AfterValidator, BeforeValidator, Field, model_validator

from dendrowave.analysis.sinusoids import FREQUENCY_SETTINGS
from dendrowave.model.run import checked
from dendrowave.model.settings import TRIAL_STEPS, many_runs
from dendrowave.model.sites import SITE_NAMES
from dendrowave.planning.config.files import InputFile
from dendrowave.planning.config.keys import Steps
from dendrowave.planning.config.values import (
    Name,
    Number,
    Section,
    Sweepable,
    Whole,
    among,
    as_list,
    distinct,
    expand,
    one_or_more,
    whole,
)
from dendrowave.support.limits import MAX_STEPS, MAX_TRIALS

_SITE_NAMES = (*SITE_NAMES, "distal")


def _site_or_any(given: Any) -> Any:
    if given != "any" and not (str(given)[:1].isdecimal() and whole(given) >= 0):
        raise ValueError(f"{str(given)[:40]!r} is neither `any` nor the number of a site")
    return given if given == "any" else whole(given)


def _sites(given: Any) -> str | list[int]:
    """Return a name for a part of the tree, or a sorted list of site numbers."""
    if isinstance(given, str) and given[:1].isalpha():
        if given not in _SITE_NAMES:
            names = ", ".join(_SITE_NAMES)
            raise ValueError(f"{given[:40]!r} names no sites; give numbers, or one of {names}")
        return given
    return as_list(_whole_numbers(0, given))


def _whole_numbers(lowest: int, given: Any) -> int | list[int]:
    """Expand a number, list or range, and check that its values are whole and not too small."""
    expanded = expand(given)
    values = [whole(value) for value in as_list(expanded)]
    for value in values:
        if not lowest <= value <= MAX_STEPS:
            raise ValueError(f"{value} is not from {lowest:,} to {MAX_STEPS:,}")
    return values if isinstance(expanded, list) else values[0]


def _rates(given: Any) -> float | list[float]:
    rates = expand(given)
    for rate in as_list(rates):
        if not rate >= 0:
            raise ValueError(f"{rate:g} is not a rate of 0 kHz or more")
    return rates


def _periods(given: Any) -> list[float]:
    periods = as_list(expand(given))
    checked("period", periods, FREQUENCY_SETTINGS["period"])
    return periods


def _realizations_field(kind: str) -> Any:
    default = many_runs(kind)["realizations"].default
    return Field(None, description=f"How many; default the experiment's own key, or {default:,}.")


RunCount = Annotated[Whole, Field(ge=1, le=MAX_TRIALS)]
Sites = Annotated[str | list[int], BeforeValidator(_sites, Sweepable)]
Starts = Annotated[int | list[int], BeforeValidator(partial(_whole_numbers, 0), Sweepable)]
Durations = Annotated[int | list[int], BeforeValidator(partial(_whole_numbers, 1), Sweepable)]
Delays = Annotated[int | list[int], BeforeValidator(partial(_whole_numbers, -MAX_STEPS), Sweepable)]


class Segment(Section):
    """A part of an envelope: `steps` at a `level`, or a `table`. A plain number is one step."""

    steps: Steps | None = Field(None, description="Its length.")
    level: Number | None = Field(None, ge=0, description="The factor of `h`, or of `rate`.")
    period: Number | None = Field(None, gt=2, description="Makes it a sinusoid of so many steps.")
    depth: Number = Field(1, ge=0, le=1, description="The sinusoid's amplitude over `level`.")
    table: InputFile | None = Field(
        None,
        description="A CSV, TSV or Excel file of levels, one row a step. With a column of times "
        "from 0, each level holds until the next time, the last as long as the one before it, and "
        "each step takes the mean over its 1 ms.",
    )
    column: str | None = Field(None, description="The column of levels, if there are several.")
    time: str | None = Field(None, description="The column of times, unless its header says so.")
    time_unit: Annotated[str, among(("s", "ms", "us"))] | None = Field(
        None, description="`s`, `ms` or `us`, unless the table gives it."
    )
    sheet: str | None = Field(None, description="A workbook's sheet, by name or number.")

    @model_validator(mode="before")
    @classmethod
    def _from_number(cls, given: Any) -> Any:
        return given if isinstance(given, dict) else {"steps": 1, "level": given}

    @model_validator(mode="after")
    def _is_levels_or_table(self) -> "Segment":
        if self.period is None and self.depth != 1:
            raise ValueError("depth needs a period")
        if self.table:
            if (self.steps, self.level, self.period) != (None, None, None):
                raise ValueError("a table has its own levels, so leave out steps, level and period")
        elif self.steps is None or self.level is None:
            raise ValueError("give both steps and level, or else a table")
        elif any(self.table_options.values()):
            raise ValueError(f"{', '.join(self.table_options)} are keys of a table")
        return self

    @property
    def table_options(self) -> dict[str, str | None]:
        """The keywords for the table's reader."""
        return self.model_dump(include={"column", "time", "time_unit", "sheet"})


Envelope = Annotated[list[Segment], one_or_more(Segment | float)]


class TrialInput(Section):
    """Events that excite or inhibit some sites, on top of `h`.

    `rate`, `start`, `duration` and `delay` each take a number, or a list or range to sweep. An
    input with only a `rate` is steady, and acts in the burn-in too.
    """

    sites: Sites = Field(
        description=f"Site numbers, or one of {', '.join(f'`{name}`' for name in _SITE_NAMES)}. "
        "`distal` takes its distance from the entry of `trees`."
    )
    rate: Annotated[float | list[float], BeforeValidator(_rates, Sweepable)] = Field(
        description="Events at each of these sites, in kHz; `inf` is certain."
    )
    start: Starts | None = Field(None, description="The step at which it begins; default 0.")
    duration: Durations | None = Field(None, description="In steps; default to the end.")
    envelope: Envelope | None = Field(
        None, description="In place of `duration`: segments of factors of `rate`."
    )
    delay: Delays = Field(
        0,
        description="Steps by which each generation is later than the one before. "
        "A negative delay sweeps towards the soma.",
    )
    inhibits: bool = Field(False, description="Whether an event keeps a site from firing.")

    @model_validator(mode="after")
    def _has_one_length(self) -> "TrialInput":
        if self.envelope and self.duration:
            raise ValueError("give envelope or duration, since an envelope has its own length")
        return self


class Window(Section):
    """The steps in which the count, chance, latency and rise time of the response are measured."""

    first: Whole = Field(0, ge=0, description="Its first step.")
    stop: Steps | None = Field(None, description="The step after its last; default the end.")

    @model_validator(mode="after")
    def _is_not_empty(self) -> "Window":
        if self.stop is not None and self.stop <= self.first:
            raise ValueError(f"stop ({self.stop:,}) must come after first ({self.first:,})")
        return self


class Trials(Section):
    """Independent repeats of one stimulus in time, which keep the root's spikes."""

    envelope: Envelope | None = Field(
        None, description="Segments, one after the other. Without it, `h` is steady."
    )
    steps: Steps | None = Field(
        None, description=f"Without an envelope; default the experiment's own, or {TRIAL_STEPS:,}."
    )
    realizations: RunCount | None = _realizations_field("trials")
    inputs: dict[Name, TrialInput] | None = Field(None, description="Inputs by name; see below.")
    record: Sites | None = Field(
        None, description="Sites whose spikes are kept too, given as for an input."
    )
    window: Window | None = Field(None, description="Adds `evoked_response`; see below.")

    @model_validator(mode="after")
    def _has_one_length(self) -> "Trials":
        if self.envelope and self.steps:
            raise ValueError("give envelope or steps, since an envelope has its own length")
        return self

    @property
    def uses_distal(self) -> bool:
        return "distal" in [self.record, *(entry.sites for entry in (self.inputs or {}).values())]


class FrequencyResponse(Section):
    """The gain and lag of the root's rate under a sinusoidal `h`. `h: 0` is the weak limit."""

    period: Annotated[list[float], BeforeValidator(_periods, Sweepable)] = Field(
        description="In steps of 1 ms, above 2: a number, list or range."
    )
    depth: Number = Field(
        FREQUENCY_SETTINGS["depth"].default,
        gt=0,
        le=1,
        description="The sinusoid's amplitude over `h`.",
    )
    steps: Steps = Field(
        FREQUENCY_SETTINGS["steps"].default,
        description="Measured in each trial, rounded up to whole periods.",
    )
    realizations: RunCount = Field(
        FREQUENCY_SETTINGS["realizations"].default, description="Trials at each period."
    )


class Avalanches(Section):
    """One spike in a resting tree, followed for up to `steps` steps, without a stimulus."""

    start: Annotated[int | str, BeforeValidator(_site_or_any)] = Field(
        "any", description="The site of that spike; the root is 0. `any` draws it anew each time."
    )
    realizations: RunCount | None = _realizations_field("avalanches")
    resolve: Annotated[str, among(("root", "generation"))] = Field(
        "root", description="`generation` also counts the sites reached in each generation."
    )


class Readout(Section):
    """What a count of the root's spikes tells apart. It uses `steps` and `realizations`."""

    window: Annotated[
        list[Steps], one_or_more(float), AfterValidator(distinct), AfterValidator(sorted)
    ] = Field([100], description="The steps in which spikes are counted: a number or a list.")
    error: Number = Field(0.1, gt=0, lt=0.5, description="The chance of a wrong guess.")
