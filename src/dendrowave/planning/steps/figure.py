"""Draw one figure."""

from importlib import import_module
from pathlib import Path
from typing import Any

from dendrowave.paper.results import Results
from dendrowave.plots.plot import Style, render


def run(
    inputs: list[str],
    outputs: list[str],
    module: str,
    style: dict[str, Any],
    notice: str,
    options: dict[str, Any],
) -> None:
    draw = import_module(f"dendrowave.plots.{module}").draw
    results = Results.from_files(inputs)
    render(
        lambda plot: draw(plot, results, **options),
        Path(outputs[0]).with_suffix(""),
        Style(**style),
        notice,
    )
