"""Config keys for the settings of a run, which `model.settings` describes."""

from functools import partial
from typing import TYPE_CHECKING, Annotated, Any

from pydantic import BeforeValidator, Field, create_model

from dendrowave.model.parameters import checked_values
from dendrowave.model.settings import MODEL, REQUIRED, SETTINGS, Range
from dendrowave.planning.config.values import Section, Sweepable, Whole, among, as_list, expand


def setting_field(name: str, advice: str = "") -> Any:
    """A pydantic field with the setting's default and description, followed by `advice`."""
    default, _, meaning, units, *_ = SETTINGS[name]
    meaning = meaning[0].upper() + meaning[1:] + (f", in {units}" if units != "1" else "")
    return Field(
        ... if default is REQUIRED else default, description=f"{meaning}. {advice}".strip()
    )


def _constraint(name: str) -> Any:
    """An annotation that accepts only the values that the setting allows."""
    span = SETTINGS[name].allowed
    if isinstance(span, Range):
        return Field(ge=span.lowest, le=span.highest)
    return among(span)  # type: ignore[arg-type]


def _parameter_values(name: str, given: Any) -> Any:
    """Expand and check a parameter's values. h is always a list, so it is always a dimension."""
    values = checked_values(name, expand(given)).tolist()
    return as_list(values) if name == "h" else values


Seed = Annotated[Whole, _constraint("seed")]
Steps = Annotated[Whole, _constraint("steps")]
BurnIn = Annotated[Whole, _constraint("burn_in")]
Realizations = Annotated[Whole, _constraint("realizations")]
Start = Annotated[str, _constraint("start")]
Resolve = Annotated[str, _constraint("resolve")]

# `Model` has a key for each of the model's parameters. It is built at run time, so a type checker
# gets a stand-in that accepts any attribute.
if TYPE_CHECKING:

    class Model(Section):
        def __getattr__(self, name: str) -> Any: ...

else:
    Model = create_model(
        "Model",
        __base__=Section,
        **{
            name: (
                Annotated[Any, BeforeValidator(partial(_parameter_values, name), Sweepable)],
                setting_field(name),
            )
            for name in MODEL
        },
    )
