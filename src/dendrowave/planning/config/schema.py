"""The config's keys. These models validate it, and `make docs` writes its reference from them."""

import math
from typing import TYPE_CHECKING, Annotated, Any, Literal

import numpy as np
from pydantic import (
    AfterValidator,
    BeforeValidator,
    Field,
    create_model,
    field_validator,
    model_validator,
)

from dendrowave.analysis.fitting.arguments import (
    DEFAULT_METHOD,
    NUMBERS,
    TABULATED,
    checked_number,
    checked_shared,
)
from dendrowave.model.run import Run
from dendrowave.model.settings import MODEL, select_settings
from dendrowave.model.trees import cayley_tree
from dendrowave.model.weights import checked_weights
from dendrowave.planning.config.files import InputFile
from dendrowave.planning.config.keys import (
    BurnIn,
    Model,
    Realizations,
    Resolve,
    Seed,
    Start,
    Steps,
    setting_field,
)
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
from dendrowave.planning.kinds import METHODS, SIMULATION, ConfigKey, config_keys, kinds_in
from dendrowave.planning.tree_specs import PARTS
from dendrowave.support import limits
from dendrowave.theories.catalogue import ORDERS, THEORIES

_DISTAL_NEEDS_BOTH = (
    "distal takes both a distance and a factor, as in distal: 200, coupling: {distal: 0}"
)


def _sizes(given: Any) -> list[float]:
    """Expand values of G into a list, and check each as `cayley_tree` does."""
    sizes = [size if size == math.inf else whole(size) for size in as_list(expand(given))]
    return [cayley_tree(size).G for size in sizes]


def _finite(given: Any) -> float | list[float]:
    """Expand a number, list or range, and refuse inf and NaN."""
    if not np.isfinite(values := expand(given)).all():
        raise ValueError("give only finite numbers")
    return values


Sizes = Annotated[list[int | float], BeforeValidator(_sizes, Sweepable)]
Trims = Annotated[
    list[Annotated[Whole, Field(ge=0, le=limits.MAX_SITES)]],
    BeforeValidator(lambda given: as_list(expand(given)), Sweepable),
]
Numbers = Annotated[float | list[float], BeforeValidator(_finite, Sweepable)]
Names = Annotated[list[str], one_or_more(str), AfterValidator(distinct)]
Columns = Annotated[list[str], BeforeValidator(lambda given: as_list(given) if given else [], Any)]
# Annotations for a list of names in which order does not matter. A single name is allowed too.
_SORTED_SET = (one_or_more(str), AfterValidator(distinct), AfterValidator(sorted))


class Trees(Section):
    """Cayley trees, or reconstructed cells."""

    G: Sizes | None = Field(
        None,
        description="Generations: a number, list or range; `inf` is the infinite tree. "
        "With `swc`, the generations to prune the cell to.",
    )
    k: Whole = Field(2, ge=1, le=limits.MAX_DAUGHTERS, description="Daughters per site.")
    swc: InputFile | None = Field(
        None,
        description="An SWC or ASC file, in place of a Cayley tree. A pattern or a folder gives "
        "one tree for each file.",
    )
    site_length: Numbers | None = Field(
        None,
        description="Cuts a cell's branchlets into sites of this length: a number, list or range.",
    )
    name: Name | None = Field(
        None, description="The label in datasets and plots; with a pattern or folder, its start."
    )
    group: str | None = Field(None, description="In `trees.csv` and plots; default the folder.")
    trim: Trims = Field(
        [0], description="How many times to remove every tip: a number, list or range."
    )
    drive: dict[str, Numbers] = Field(
        {},
        description="Factors of the stimulus, for any of "
        + ", ".join(f"`{part}`" for part in PARTS)
        + ", each a number, list or range. The last that applies to a site counts, or else 1.",
    )
    coupling: dict[str, Numbers] = Field(
        {}, description="Likewise, factors from 0 to 1 of the coupling to each site's mother."
    )
    distal: Numbers | None = Field(
        None, description="Sites that end beyond this distance from the soma are `distal`."
    )
    rewired: Whole = Field(
        0, ge=0, description="How many random twins take the place of each tree."
    )

    @field_validator("site_length", "distal")
    @classmethod
    def _is_a_length(cls, given: Numbers | None) -> Numbers | None:
        if given is not None and np.min(given) <= 0:
            raise ValueError(f"a length must be greater than 0, not {np.min(given):g}")
        return given

    @field_validator("drive", "coupling")
    @classmethod
    def _check_weights(cls, given: dict[str, Numbers], info: Any) -> dict[str, Numbers]:
        for part, weights in given.items():
            if part not in PARTS:
                raise ValueError(f"{part[:40]!r} is no region; use {', '.join(PARTS)}")
            for weight in as_list(weights):
                checked_weights(info.field_name, weight, 1)
        return given

    @model_validator(mode="after")
    def _has_consistent_keys(self) -> "Trees":
        if self.swc is None and self.G is None:
            raise ValueError("give G or swc")
        if self.swc and self.k != 2:
            raise ValueError("k applies to Cayley trees, not to swc")
        if self.site_length and not self.swc:
            raise ValueError("site_length applies to swc, not to Cayley trees")
        is_distal_weighted = "distal" in self.drive | self.coupling
        if (self.distal or is_distal_weighted) and (self.rewired or not self.swc):
            lacking = "rewired twins" if self.swc else "Cayley trees"
            raise ValueError(f"distal needs lengths, which {lacking} do not have")
        if is_distal_weighted and not self.distal:
            raise ValueError(_DISTAL_NEEDS_BOTH)
        return self


def _check_distal_is_used(entries: list[Trees]) -> None:
    """Refuse a distance `distal` for which neither drive nor coupling has a factor."""
    for entry in entries:
        if entry.distal and "distal" not in entry.drive | entry.coupling:
            raise ValueError(_DISTAL_NEEDS_BOTH)


def _section_or_switch(given: Any) -> Any:
    """Read `true` as a section with every key at its default, and `false` as no section."""
    return ({} if given else None) if isinstance(given, bool) else given


def _field_for(key: ConfigKey) -> tuple[Any, Any]:
    """The type and the default of the key that asks for a kind of result."""
    if key.section is None:
        return bool, Field(False, description=key.description)
    annotation = Annotated[key.section | None, BeforeValidator(_section_or_switch)]  # type: ignore[name-defined]
    return annotation, Field(None, description=key.description)


# The base of Experiment: the model's parameters, and a key for each kind of result.
if TYPE_CHECKING:
    _ModelAndKinds = Model
else:
    _ModelAndKinds = create_model(
        "_ModelAndKinds", __base__=Model, **{key.name: _field_for(key) for key in config_keys()}
    )


class Experiment(_ModelAndKinds):
    """A sweep over every combination of its values, on each tree, by each method.

    Each of the first seven keys takes a number, a range, or a list of either.
    """

    trees: Annotated[list[Trees], one_or_more(Trees)] = Field(description="See below.")
    methods: Annotated[list[Annotated[str, among(METHODS)]], *_SORTED_SET] = Field(
        [SIMULATION],
        description=f"Any of {', '.join(f'`{name}`' for name in METHODS)}; `[]` for none. "
        + " and ".join(f"`{key.name}`" for key in config_keys() if not key.needs_h)
        + " then need no `h`.",
    )
    start: Start = setting_field("start", "`rest`, or `random` where activity can last.")
    order: Annotated[list[Annotated[str, among(ORDERS)]], *_SORTED_SET] = Field(
        ["ABC"], description="Priority orders for `ew`."
    )
    memory: Whole | None = Field(
        None,
        ge=1,
        le=limits.MAX_MEMORY,
        description="Oldest age kept by `pair` (default 16) and `pair_cause` (40).",
    )
    steps: Steps | None = Field(None, description="Overrides the top-level key.")
    burn_in: BurnIn | None = Field(None, description="Overrides the top-level key.")
    realizations: Realizations | None = Field(None, description="Overrides the top-level key.")
    resolve: Resolve = setting_field("resolve", "`generation` or `site` looks inside the tree too.")
    dynamic_range: bool = Field(True, description="Whether to measure dynamic ranges.")
    show: Names | None = Field(
        None,
        description="The trees that plots by site or in time show, up to 4, by name.",
    )

    @model_validator(mode="before")
    @classmethod
    def _default_h(cls, given: Any) -> Any:
        """Let h be left out if nothing that the experiment asks for has a stimulus."""
        if not isinstance(given, dict) or given.get("methods") != []:
            return given
        needs_h = any(key.needs_h and key.name in given for key in config_keys())
        return given if needs_h else {"h": 0} | given

    @field_validator("methods", mode="wrap")
    @classmethod
    def _may_be_empty(cls, given: Any, validate: Any) -> Any:
        """Let `methods: []` pass, although other lists must have an entry."""
        return [] if given == [] else validate(given)

    @model_validator(mode="after")
    def _can_be_run(self) -> "Experiment":
        Run.of(select_settings(*MODEL), **self.parameters)
        if not kinds_in(self):
            *others, last = (key.name for key in config_keys())
            raise ValueError(
                f"methods is empty; give at least one, or {', '.join(others)} or {last}"
            )
        if not (self.trials and self.trials.uses_distal):
            _check_distal_is_used(self.trees)
        return self

    @property
    def parameters(self) -> dict[str, Any]:
        return {name: getattr(self, name) for name in MODEL}

    @property
    def points(self) -> int:
        return math.prod(int(np.size(values)) for values in self.parameters.values())


class Measurements(Section):
    """A table of measured responses."""

    table: InputFile = Field(description="A CSV, TSV or Excel file.")
    stimulus: str | None = Field(None, description="Its column; needless with two numeric ones.")
    response: str | list[str] | None = Field(None, description="Likewise; several are replicates.")
    error: str | list[str] | None = Field(None, description="The column of each one's errors.")
    sheet: str | None = Field(None, description="A workbook's sheet, by name or number.")
    scale: Annotated[str, among(("linear", "log10", "-log10", "dB"))] | None = Field(
        None, description="Of the stimulus column: `linear`, `log10`, `-log10` or `dB`."
    )

    @property
    def columns(self) -> dict[str, Any]:
        return self.model_dump(exclude={"table", "tree", "G", "method", "shared", *NUMBERS})


class Fit(Measurements):
    """A fit of the model to each curve of a table."""

    group: Columns = Field([], description="Columns whose values tell the curves apart.")
    G: Sizes | None = Field(None, description="A fixed size, or sizes to search; default 1 to 20.")
    tree: Trees | None = Field(None, description="In place of `G`: one tree, as in `trees`.")
    method: Annotated[str, among((*TABULATED, *THEORIES))] = Field(
        DEFAULT_METHOD, description="Or `simulation`, or a theory."
    )
    beta: Number = setting_field("beta")
    a: Number = setting_field("a")
    p_gamma: Number = setting_field("p_gamma")
    refractory_steps: Whole = setting_field("refractory_steps")
    p_lambda: Number | None = Field(None, description="A number holds it fixed.")
    h_scale: Number | None = Field(None, description="Likewise.")
    amplitude: Number | None = Field(None, description="Likewise.")
    baseline: Number | None = Field(None, description="Likewise.")
    shared: str | list[str] | None = Field(
        None, description="Fit the groups together, with one value of each of these parameters."
    )

    @field_validator("shared")
    @classmethod
    def _can_be_shared(cls, given: str | list[str] | None) -> list[str] | None:
        names = checked_shared(given)
        return None if names is None else list(names)

    @field_validator("tree")
    @classmethod
    def _uses_its_distal(cls, given: Trees | None) -> Trees | None:
        _check_distal_is_used([given] if given else [])
        return given

    @field_validator(*NUMBERS)
    @classmethod
    def _in_range(cls, given: float | None, info: Any) -> Any:
        return checked_number(info.field_name, given)

    @property
    def arguments(self) -> dict[str, Any]:
        return self.model_dump(include={"G", "method", "shared", *NUMBERS})


class Style(Section):
    """The look of every figure."""

    font_size: Number = Field(8, ge=5, le=12, description="In points.")
    dpi: Whole = Field(200, ge=50, le=1200, description="The resolution of PNG files.")
    colormap: Literal["viridis", "cividis", "plasma", "magma"] = Field(
        "viridis", description="For families of curves: viridis, cividis, plasma or magma."
    )


class Figures(Section):
    """What figures show beyond their experiments."""

    style: Style = Field(Style.model_validate({}), description="See below.")
    cell: InputFile | None = Field(None, description="An SWC or ASC file to draw as Fig. 1a.")
    responses: Measurements | None = Field(
        None, description="A table to overlay on Fig. 6d, with the first six keys of a fit."
    )


class Config(Section):
    """The top level."""

    paper: bool = Field(
        True,
        description="Whether to run the experiments named `paper_*` and build the paper's "
        "figures and verdicts from them.",
    )
    seed: Seed = setting_field("seed")
    steps: Steps = setting_field("steps", "F is averaged over them.")
    burn_in: BurnIn = setting_field("burn_in")
    realizations: Realizations = setting_field("realizations")
    experiments: dict[Name, Experiment] = Field({}, description="Experiments by name.")
    fits: dict[Name, Fit] = Field({}, description="Fits by name.")
    figures: Figures = Field(Figures.model_validate({}), description="See below.")

    @field_validator("experiments", "fits", mode="before")
    @classmethod
    def _without_removed(cls, given: Any) -> Any:
        """Drop the entries set to null, which `--config` passes as text."""
        if not isinstance(given, dict):
            return {} if given is None else given
        # Each name becomes a folder, and some file systems ignore case.
        distinct([str(name).casefold() for name in given])
        return {name: entry for name, entry in given.items() if entry not in (None, "null")}


def all_sections() -> list[type[Section]]:
    """Every class of section that the config has, however deeply it is nested."""
    sections = Section.__subclasses__()
    for section in sections:
        sections += section.__subclasses__()
    return sections


def all_keys() -> set[str]:
    """The name of every key, in any section."""
    fields = (item for section in all_sections() for item in section.model_fields.items())
    return {field.alias or name for name, field in fields}
