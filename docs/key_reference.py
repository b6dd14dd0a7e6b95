"""The key reference of config/README.md, and the config's schema. `make docs` rewrites both."""

import inspect
import json

import yaml
from pydantic import BaseModel
from pydantic.fields import FieldInfo

from dendrowave.planning.config import schema, time_sections
from dendrowave.planning.config.files import InputFile
from dendrowave.planning.config.values import Range
from dendrowave.planning.kinds import config_keys
from dendrowave.support.installation import ROOT

MARKER = "<!-- The rest is written by `make docs`, from the models that validate the config. -->"

_SECTIONS: dict[str, type[BaseModel]] = {
    "Top level": schema.Config,
    "`experiments.NAME`": schema.Experiment,
    "An entry of `trees`": schema.Trees,
    **{f"`{key.name}`": key.section for key in config_keys() if key.section},
    "An entry of `trials.inputs`": time_sections.TrialInput,
    "`trials.window`": time_sections.Window,
    "A segment of `envelope`": time_sections.Segment,
    "A range": Range,
    "`fits.NAME`": schema.Fit,
    "`figures`": schema.Figures,
    "`figures.style`": schema.Style,
    "A file": InputFile,
}
_NULL = {"type": "null"}
_BOUNDS = {"gt": "above", "ge": "from", "le": "to", "lt": "and below"}


def key_reference() -> str:
    lines = ["## Keys"]
    for title, model in _SECTIONS.items():
        lines += ["", f"### {title}", "", str(inspect.getdoc(model)), ""]
        lines += ["| key | default | meaning |", "|---|---|---|"]
        # An experiment's keys for kinds of result come last, next to the sections that they open.
        kinds = {key.name for key in config_keys()}
        for name, field in sorted(model.model_fields.items(), key=lambda item: item[0] in kinds):
            lines.append(f"| `{field.alias or name}` | {_default(field)} | {_meaning(field)} |")
    return "\n".join(lines) + "\n"


def config_schema() -> str:
    """A JSON schema of a user's file. That is merged over the default, so no key is required."""
    whole = schema.Config.model_json_schema()
    models = whole["$defs"]
    for model in (whole, *models.values()):
        model.pop("required", None)
        for key in model["properties"].values():
            key.pop("title", None)
    models["InputFile"]["type"] = ["object", "string"]
    for name in ("experiments", "fits"):  # null removes one, or all
        entries = whole["properties"][name]
        entries["type"] = ["object", "null"]
        entries["additionalProperties"] = {"anyOf": [entries["additionalProperties"], _NULL]}
    heading = "# Written by `make docs`, from the models that validate the config.\n"
    draft = {"$schema": "https://json-schema.org/draft/2020-12/schema"}
    return heading + yaml.safe_dump(json.loads(json.dumps(draft | whole)), default_flow_style=None)


def _default(field: FieldInfo) -> str:
    if field.is_required():
        return "required"
    is_blank = isinstance(field.default, BaseModel | dict | None) or field.default == []
    return "" if is_blank else f"`{json.dumps(field.default)}`".replace('"', "")


def _meaning(field: FieldInfo) -> str:
    bounds = (
        f" {words} {getattr(constraint, bound):,}"
        for constraint in field.metadata
        for bound, words in _BOUNDS.items()
        if hasattr(constraint, bound)
    )
    span = "".join(bounds).strip().capitalize()
    return f"{field.description} {span}." if span else str(field.description)


if __name__ == "__main__":
    page = ROOT / "config/README.md"
    page.write_text(f"{page.read_text().partition(MARKER)[0]}{MARKER}\n\n{key_reference()}")
    (ROOT / "workflow/schemas/config.schema.yaml").write_text(config_schema())
