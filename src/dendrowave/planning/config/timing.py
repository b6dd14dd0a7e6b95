"""The sections of an experiment that follow the root in time."""

from typing import Annotated, Any

from pydantic import AfterValidator, BeforeValidator, Field, model_validator

from dendrowave.model.settings import TRIAL_STEPS, many_runs
from dendrowave.planning.config.keys import Steps
from dendrowave.planning.config.values import Number, Section, Whole, distinct, one_or_more, whole
from dendrowave.support.limits import MAX_TRIALS

ManyRuns = Annotated[Whole, Field(ge=1, le=MAX_TRIALS)]


def _realizations(kind: str) -> Any:
    usual = many_runs(kind)["realizations"].default
    return Field(None, description=f"How many; default the experiment's own key, or {usual:,}.")


class Segment(Section):
    """A stretch of an envelope. A plain number is one step at that level."""

    steps: Steps = Field(description="Its length.")
    level: Number = Field(ge=0, description="The factor of `h`.")
    period: Number | None = Field(None, gt=2, description="Makes it a sinusoid of so many steps.")
    depth: Number = Field(1, ge=0, le=1, description="The sinusoid's amplitude over `level`.")

    @model_validator(mode="before")
    @classmethod
    def _from_number(cls, given: Any) -> Any:
        return given if isinstance(given, dict) else {"steps": 1, "level": given}

    @model_validator(mode="after")
    def _has_period_for_depth(self) -> "Segment":
        if self.period is None and self.depth != 1:
            raise ValueError("depth needs a period")
        return self


class Trials(Section):
    """Independent repeats of one stimulus in time, which keep the root's spikes."""

    envelope: Annotated[list[Segment], one_or_more(Segment | float)] | None = Field(
        None, description="Segments, one after the other. Without it, `h` is steady."
    )
    steps: Steps | None = Field(
        None, description=f"Without an envelope; default the experiment's own, or {TRIAL_STEPS:,}."
    )
    realizations: ManyRuns | None = _realizations("trials")

    @model_validator(mode="after")
    def _has_one_length(self) -> "Trials":
        if self.envelope and self.steps:
            raise ValueError("give envelope or steps, since an envelope has its own length")
        return self


def _site(given: Any) -> Any:
    if given != "any" and not (str(given)[:1].isdecimal() and whole(given) >= 0):
        raise ValueError(f"{str(given)[:40]!r} is neither `any` nor the number of a site")
    return given if given == "any" else whole(given)


class Avalanches(Section):
    """One spike in a resting tree, followed for up to `steps` steps, without a stimulus."""

    start: Annotated[int | str, BeforeValidator(_site)] = Field(
        "any", description="The site of that spike; the root is 0. `any` draws it anew each time."
    )
    realizations: ManyRuns | None = _realizations("avalanches")


class Readout(Section):
    """What a count of the root's spikes tells apart. It uses `steps` and `realizations`."""

    window: Annotated[
        list[Steps], one_or_more(float), AfterValidator(distinct), AfterValidator(sorted)
    ] = Field([100], description="The steps in which spikes are counted: a number or a list.")
    error: Number = Field(0.1, gt=0, lt=0.5, description="The chance of a wrong guess.")
