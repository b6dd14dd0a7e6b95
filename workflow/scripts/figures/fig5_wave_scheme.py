"""Fig. 5: the states of the excitable-wave approximation, and its flux of activity."""

from itertools import pairwise

from matplotlib.axes import Axes

from dendrowave.jobs.scripts import step
from dendrowave.paper.figures import save_figure
from dendrowave.plots.plot import BLUE, GREY, ORANGE, RED, SKY, WIDE, Plot
from dendrowave.plots.sketch import arrow, canvas, node, note

_FILLS = {"1A": "#f5d999", "1B": "#b3d5e8", "1C": "#f2cfb3"}


def draw(plot: Plot) -> None:
    states, flux = plot.panels(1, 2, WIDE, 2.7, width_ratios=[7.4, 10.6])
    _states(states)
    _flux(flux)


def _states(axes: Axes) -> None:
    canvas(axes, (-3.7, 3.7), (-3.9, 2.9))
    quiescent, refractory = (
        node(axes, (-3, 0), "0", 0.45, SKY),
        node(axes, (3, 0), "2", 0.45, "#dddddd"),
    )
    for kind, y, colour in (("A", 1.7, ORANGE), ("B", 0, BLUE), ("C", -1.7, RED)):
        active = node(axes, (0, y), f"1{kind}", 0.45, _FILLS[f"1{kind}"])
        arrow(axes, quiescent, active, color=colour)
        arrow(axes, active, refractory)
        lift = {"A": 0.5, "B": 0.3, "C": 0.2}[kind]
        shift = -0.3 if kind == "C" else 0
        note(axes, (-1.45 - shift, y / 2 + lift + shift / 3), rf"$\Lambda_{kind}$")
        note(axes, (1.45 + shift, y / 2 + lift + shift / 3), r"$p_\delta$")
    arrow(axes, refractory, quiescent, bend=-0.95)
    note(axes, (0, -3.25), r"$p_\gamma$")


def _flux(axes: Axes) -> None:
    canvas(axes, (-0.9, 9.7), (-3.9, 2.9))
    root = node(axes, (0, 0), "1", 0.45, "#dddddd")
    note(axes, (0, -2.8), "$g$ = 0")
    layers = []
    for x, name in ((2.2, "1"), (4.4, "2"), (6.8, "$G-1$"), (9, "$G$")):
        heights = {"1A": 0, "1C": -1.7} | ({} if name == "$G$" else {"1B": 1.7})
        layers.append(
            {kind: node(axes, (x, y), kind, 0.45, _FILLS[kind]) for kind, y in heights.items()}
        )
        note(axes, (x, -2.8), name)
    arrow(axes, layers[0]["1A"], root, color=BLUE)
    arrow(axes, layers[0]["1B"], root, color=BLUE)
    arrow(axes, root, layers[0]["1C"], color=RED)
    for index, (inner, outer) in enumerate(pairwise(layers)):
        line = ":" if index == 1 else "-"  # the dotted link stands for any number of layers
        for kind in sorted({"1A", "1B"} & set(outer)):
            arrow(axes, outer[kind], inner["1B"], color=BLUE, linestyle=line)
        for kind in ("1A", "1C"):
            arrow(axes, inner[kind], outer["1C"], color=RED, linestyle=line)
    note(axes, (5.6, -2.8), r"$\cdots$")
    note(axes, (4.5, 2.6), r"forward, $p_\lambda$", color=BLUE)
    note(axes, (4.5, -3.6), r"backward, $\beta p_\lambda$", color=RED)
    note(axes, (5.6, 0), r"$\cdots$", color=GREY)


with step(snakemake):
    save_figure(draw, snakemake.input, snakemake.output.png, snakemake.params.style)
