"""Circles and arrows for the schematics."""

from typing import Any

from matplotlib.axes import Axes
from matplotlib.patches import Circle, FancyArrowPatch

from dendrowave.plots.plot import Look

Point = tuple[float, float]

_ARROW: Look = {"color": "black", "linewidth": 0.9, "mutation_scale": 8, "arrowstyle": "-|>"}
_NOTE: Look = {"ha": "center", "va": "center", "zorder": 4}


def canvas(axes: Axes, x: tuple[float, float], y: tuple[float, float]) -> None:
    """Prepare axes for a schematic: these limits, equal scales, and no frame or ticks."""
    axes.set(xlim=x, ylim=y, aspect="equal", anchor="N")
    axes.set_axis_off()


def node(
    axes: Axes, at: Point, label: str = "", radius: float = 0.3, colour: str = "white"
) -> Circle:
    """Draw a labelled circle, and return it so that arrows can start or end at it."""
    circle = Circle(at, radius, facecolor=colour, edgecolor="black", linewidth=0.8, zorder=3)
    axes.add_patch(circle)
    note(axes, at, label)
    return circle


def bar(axes: Axes, start: Point, end: Point, width: float = 1.2) -> None:
    """Draw a straight line behind the circles."""
    axes.plot(*zip(start, end, strict=True), color="black", linewidth=width, zorder=1)


def arrow(
    axes: Axes, start: Circle | Point, end: Circle | Point, bend: float = 0, **look: Any
) -> None:
    """Draw an arrow. Each end is a point, or a circle at whose rim the arrow stops."""
    ends: Any = [
        place.get_center() if isinstance(place, Circle) else place for place in (start, end)
    ]
    rims = [place if isinstance(place, Circle) else None for place in (start, end)]
    look = _ARROW | look
    path = f"arc3,rad={bend}"
    axes.add_patch(
        FancyArrowPatch(*ends, patchA=rims[0], patchB=rims[1], connectionstyle=path, **look)
    )


def note(axes: Axes, at: Point, text: str, **look: Any) -> None:
    """Write text, centred on a point unless `look` says otherwise."""
    axes.text(*at, text, **_NOTE | look)
