"""Config keys for the settings of a run, which `model.settings` describes."""

from functools import partial
from typing import TYPE_CHECKING, Annotated, Any

from pydantic import BeforeValidator, Field, create_model

from dendrowave.model.parameters import checked_values
from dendrowave.model.settings import MODEL, REQUIRED, SETTINGS, Range
from dendrowave.planning.config.values import Section, Spread, Whole, among, as_list, expand


def default_of(name: str, advice: str = "") -> Any:
    """A key's field, with the setting's default and meaning."""
    default, _, meaning, units, *_ = SETTINGS[name]
    meaning = meaning[0].upper() + meaning[1:] + (f", in {units}" if units != "1" else "")
    return Field(
        ... if default is REQUIRED else default, description=f"{meaning}. {advice}".strip()
    )


def _allowed(name: str) -> Any:
    span = SETTINGS[name].allowed
    if isinstance(span, Range):
        return Field(ge=span.lowest, le=span.highest)
    return among(span)  # type: ignore[arg-type]


def _swept(name: str, given: Any) -> Any:
    values = checked_values(name, expand(given)).tolist()
    return as_list(values) if name == "h" else values


Seed = Annotated[Whole, _allowed("seed")]
Steps = Annotated[Whole, _allowed("steps")]
BurnIn = Annotated[Whole, _allowed("burn_in")]
Realizations = Annotated[Whole, _allowed("realizations")]
Start = Annotated[str, _allowed("start")]
Resolve = Annotated[str, _allowed("resolve")]

# A key for each of the model's parameters.
if TYPE_CHECKING:

    class Model(Section):
        def __getattr__(self, name: str) -> Any: ...

else:
    Model = create_model(
        "Model",
        __base__=Section,
        **{
            name: (
                Annotated[Any, BeforeValidator(partial(_swept, name), Spread)],
                default_of(name),
            )
            for name in MODEL
        },
    )
