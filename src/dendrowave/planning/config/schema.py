"""Every config key: the one source of validation and of the reference in config/README.md."""

import math
from typing import Annotated, Any, Literal

import numpy as np
from pydantic import AfterValidator, BeforeValidator, Field, field_validator, model_validator

from dendrowave.analysis.fitting.arguments import DEFAULT_METHOD, NUMBERS, TABULATED, checked_number
from dendrowave.model.run import Run
from dendrowave.model.settings import MODEL, select_settings
from dendrowave.model.trees import cayley_tree
from dendrowave.model.weights import checked_weights
from dendrowave.planning.config.keys import (
    BurnIn,
    Model,
    Realizations,
    Resolve,
    Seed,
    Start,
    Steps,
    default_of,
)
from dendrowave.planning.config.timing import Avalanches, Readout, Trials
from dendrowave.planning.config.values import (
    Name,
    Number,
    Section,
    Spread,
    Whole,
    among,
    as_list,
    distinct,
    expand,
    one_or_more,
    whole,
)
from dendrowave.planning.tree_specs import PARTS
from dendrowave.support import limits
from dendrowave.theories.catalogue import ORDERS, THEORIES

SIMULATION = "simulation"
METHODS = (SIMULATION, *THEORIES)


def _sizes(given: Any) -> list[float]:
    sizes = [size if size == math.inf else whole(size) for size in as_list(expand(given))]
    return [cayley_tree(size).G for size in sizes]


def _finite(given: Any) -> float | list[float]:
    if not np.isfinite(values := expand(given)).all():
        raise ValueError("give only finite numbers")
    return values


Sizes = Annotated[list[int | float], BeforeValidator(_sizes, Spread)]
Trims = Annotated[
    list[Annotated[Whole, Field(ge=0, le=limits.MAX_SITES)]],
    BeforeValidator(lambda given: as_list(expand(given)), Spread),
]
Numbers = Annotated[float | list[float], BeforeValidator(_finite, Spread)]
Names = Annotated[list[str], one_or_more(str), AfterValidator(distinct)]
Columns = Annotated[list[str], BeforeValidator(lambda given: as_list(given) if given else [], Any)]
_SORTED_SET = (one_or_more(str), AfterValidator(distinct), AfterValidator(sorted))


class Input(Section):
    """A file: a path, or `url` with `sha256`. A path is relative to the working folder."""

    path: str | None = Field(None, description="A local file. A plain string means this.")
    url: str | None = Field(None, pattern=r"^https?://\S+$", description="An http(s) address.")
    sha256: str | None = Field(
        None, pattern=r"^[0-9a-fA-F]{64}$", description="The checksum of the file at `url`."
    )

    @model_validator(mode="before")
    @classmethod
    def _from_text(cls, given: Any) -> Any:
        if isinstance(given, str):
            return {"url" if "://" in given else "path": given}
        return given

    @model_validator(mode="after")
    def _has_one_origin(self) -> "Input":
        if (self.path is None) == (self.url is None) or (self.url is None) != (self.sha256 is None):
            raise ValueError("give a path, or else both url and sha256")
        return self


class Trees(Section):
    """Cayley trees, or reconstructed cells."""

    G: Sizes | None = Field(
        None,
        description="Generations: a number, list or range; `inf` is the infinite tree. "
        "With `swc`, the generations to prune the cell to.",
    )
    k: Whole = Field(2, ge=1, le=limits.MAX_DAUGHTERS, description="Daughters per site.")
    swc: Input | None = Field(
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
        description=f"Factors of the stimulus, for any of {', '.join(f'`{one}`' for one in PARTS)}"
        ", each a number, list or range. The last that applies to a site counts, or else 1.",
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
    def _by_part(cls, given: dict[str, Numbers], info: Any) -> dict[str, Numbers]:
        for part, weights in given.items():
            if part not in PARTS:
                raise ValueError(f"{part[:40]!r} is no region; use {', '.join(PARTS)}")
            for weight in as_list(weights):
                checked_weights(info.field_name, weight, 1)
        return given

    @model_validator(mode="after")
    def _is_one_kind(self) -> "Trees":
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
        if bool(self.distal) != is_distal_weighted:
            example = "distal: 200, coupling: {distal: 0}"
            raise ValueError(f"distal takes both a distance and a factor, as in {example}")
        return self


class Experiment(Model):
    """A sweep over every combination of its values, on each tree, by each method.

    Each of the first seven keys takes a number, a range, or a list of either.
    """

    trees: Annotated[list[Trees], one_or_more(Trees)] = Field(description="See below.")
    methods: Annotated[list[Annotated[str, among(METHODS)]], *_SORTED_SET] = Field(
        [SIMULATION],
        description=f"Any of {', '.join(f'`{name}`' for name in METHODS)}; `[]` for none. "
        "`survival` and `avalanches` then need no `h`.",
    )
    start: Start = default_of("start", "`rest`, or `random` where activity can last.")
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
    resolve: Resolve = default_of("resolve", "`generation` or `site` looks inside the tree too.")
    dynamic_range: bool = Field(True, description="Whether to measure dynamic ranges.")
    survival: bool = Field(
        False,
        description="Whether to find the coupling above which activity outlasts `steps`, from a "
        "random start and without a stimulus.",
    )
    trials: Trials | None = Field(None, description="See below.")
    avalanches: Avalanches | None = Field(None, description="See below.")
    readout: Readout | None = Field(None, description="See below.")
    show: Names | None = Field(
        None,
        description="The trees that plots by site or in time show, up to 4, by name.",
    )

    @model_validator(mode="before")
    @classmethod
    def _may_need_no_stimulus(cls, given: Any) -> Any:
        if not isinstance(given, dict) or given.get("methods") != []:
            return given
        return given if given.keys() & {"trials", "readout"} else {"h": 0} | given

    @field_validator("trials", "avalanches", "readout", mode="before")
    @classmethod
    def _switched(cls, given: Any) -> Any:
        return ({} if given else None) if isinstance(given, bool) else given

    @field_validator("methods", mode="wrap")
    @classmethod
    def _may_be_empty(cls, given: Any, validate: Any) -> Any:
        return [] if given == [] else validate(given)

    @model_validator(mode="after")
    def _can_be_run(self) -> "Experiment":
        Run.of(select_settings(*MODEL), **self.parameters)
        if not (self.methods or self.survival or self.trials or self.avalanches or self.readout):
            others = "survival, trials, avalanches or readout"
            raise ValueError(f"methods is empty; give at least one, or set {others} to true")
        if self.readout and np.count_nonzero(self.h) < 4:
            raise ValueError("readout needs a grid of h, with 6 values a decade up to 10 kHz")
        if self.survival and np.size(self.p_lambda) < 2:
            raise ValueError("survival needs several values of p_lambda, to find the critical one")
        return self

    @property
    def parameters(self) -> dict[str, Any]:
        return {name: getattr(self, name) for name in MODEL}

    @property
    def points(self) -> int:
        return math.prod(int(np.size(values)) for values in self.parameters.values())


class Measurements(Section):
    """A table of measured responses."""

    table: Input = Field(description="A CSV, TSV or Excel file.")
    stimulus: str | None = Field(None, description="Its column; needless with two numeric ones.")
    response: str | list[str] | None = Field(None, description="Likewise; several are replicates.")
    error: str | list[str] | None = Field(None, description="The column of each one's errors.")
    sheet: str | None = Field(None, description="A workbook's sheet, by name or number.")
    scale: Annotated[str, among(("linear", "log10", "-log10", "dB"))] | None = Field(
        None, description="Of the stimulus column: `linear`, `log10`, `-log10` or `dB`."
    )

    @property
    def columns(self) -> dict[str, Any]:
        return self.model_dump(exclude={"table", "tree", "G", "method", *NUMBERS})


class Fit(Measurements):
    """A fit of the model to each curve of a table."""

    group: Columns = Field([], description="Columns whose values tell the curves apart.")
    G: Sizes | None = Field(None, description="A fixed size, or sizes to search; default 1 to 20.")
    tree: Trees | None = Field(None, description="In place of `G`: one tree, as in `trees`.")
    method: Annotated[str, among((*TABULATED, *THEORIES))] = Field(
        DEFAULT_METHOD, description="Or `simulation`, or a theory."
    )
    beta: Number = default_of("beta")
    a: Number = default_of("a")
    p_gamma: Number = default_of("p_gamma")
    refractory_steps: Whole = default_of("refractory_steps")
    p_lambda: Number | None = Field(None, description="A number holds it fixed.")
    h_scale: Number | None = Field(None, description="Likewise.")
    amplitude: Number | None = Field(None, description="Likewise.")
    baseline: Number | None = Field(None, description="Likewise.")

    @field_validator(*NUMBERS)
    @classmethod
    def _in_range(cls, given: float | None, info: Any) -> Any:
        return checked_number(info.field_name, given)

    @property
    def arguments(self) -> dict[str, Any]:
        return self.model_dump(include={"G", "method", *NUMBERS})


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
    cell: Input | None = Field(None, description="An SWC or ASC file to draw as Fig. 1a.")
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
    seed: Seed = default_of("seed")
    steps: Steps = default_of("steps", "F is averaged over them.")
    burn_in: BurnIn = default_of("burn_in")
    realizations: Realizations = default_of("realizations")
    experiments: dict[Name, Experiment] = Field({}, description="Experiments by name.")
    fits: dict[Name, Fit] = Field({}, description="Fits by name.")
    figures: Figures = Field(Figures.model_validate({}), description="See below.")

    @field_validator("experiments", "fits", mode="before")
    @classmethod
    def _without_removed(cls, given: Any) -> Any:
        if not isinstance(given, dict):
            return {} if given is None else given
        distinct([str(name).casefold() for name in given])  # some file systems ignore case
        return {name: entry for name, entry in given.items() if entry not in (None, "null")}


def all_keys() -> set[str]:
    fields = (item for model in Section.__subclasses__() for item in model.model_fields.items())
    return {
        field.alias or name
        for name, field in (*fields, *Fit.model_fields.items(), *Experiment.model_fields.items())
    }
