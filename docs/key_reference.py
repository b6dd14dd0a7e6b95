"""The key reference of config/README.md. `make docs` rewrites it."""

import json
import sys
from pathlib import Path

from pydantic import BaseModel
from pydantic.fields import FieldInfo

from dendrowave.planning.config import schema
from dendrowave.planning.config.values import Range

MARKER = "<!-- The rest is written by `make docs`, from the models that validate the config. -->"

_SECTIONS: dict[str, type[BaseModel]] = {
    "Top level": schema.Config,
    "`experiments.NAME`": schema.Experiment,
    "An entry of `trees`": schema.Trees,
    "A range": Range,
    "`fits.NAME`": schema.Fit,
    "`figures`": schema.Figures,
    "`figures.style`": schema.Style,
    "`figures.responses`": schema.Measurements,
    "A file": schema.Input,
}
_BOUNDS = {"gt": "Above", "ge": "At least", "le": "At most"}


def key_reference() -> str:
    lines = ["## Keys"]
    for title, model in _SECTIONS.items():
        lines += ["", f"### {title}", "", str(model.__doc__), ""]
        lines += ["| key | default | meaning |", "|---|---|---|"]
        for name, field in model.model_fields.items():
            lines.append(f"| `{field.alias or name}` | {_default(field)} | {_meaning(field)} |")
    return "\n".join(lines) + "\n"


def _default(field: FieldInfo) -> str:
    if field.is_required():
        return "required"
    is_blank = isinstance(field.default, BaseModel | dict | None) or field.default == []
    return "" if is_blank else f"`{json.dumps(field.default)}`".replace('"', "")


def _meaning(field: FieldInfo) -> str:
    bounds = (
        f" {words} {getattr(constraint, bound):,}."
        for constraint in field.metadata
        for bound, words in _BOUNDS.items()
        if hasattr(constraint, bound)
    )
    return f"{field.description}{''.join(bounds)}"


if __name__ == "__main__":
    page = Path(sys.argv[1])
    page.write_text(f"{page.read_text().partition(MARKER)[0]}{MARKER}\n\n{key_reference()}")
