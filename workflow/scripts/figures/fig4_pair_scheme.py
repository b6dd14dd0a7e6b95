"""Fig. 4: a pair of sites and its neighbours, as the two-site approximation sees them."""

from dendrowave.jobs.scripts import step
from dendrowave.paper.figures import save_figure
from dendrowave.plots.plot import NARROW, SKY, Plot
from dendrowave.plots.sketch import bar, canvas, node, note

_SITES = {
    "x": (-0.8, 0),
    "y": (0.8, 0),
    "a": (-1.9, 1),
    "b": (-1.9, -1),
    "u": (1.9, 1),
    "v": (1.9, -1),
}


def draw(plot: Plot) -> None:
    (axes,) = plot.panels(1, 1, NARROW, 2.5)
    canvas(axes, (-2.9, 2.9), (-2.6, 1.5))
    for first, second in ("xy", "ax", "bx", "yu", "yv"):
        bar(axes, _SITES[first], _SITES[second], width=3 if first == "x" else 1.2)
    for name, at in _SITES.items():
        node(axes, at, f"${name}$", colour=SKY if name in "xy" else "white")
    closure = r"\dfrac{P(a;x)\,P(x;b)\,P(x;y)\,P(y;u)\,P(y;v)}{[P(x)\,P(y)]^2}"
    note(axes, (0, -2.05), rf"$P(a;x;y,b;u,v) \approx {closure}$", size="small")


with step(snakemake):
    save_figure(draw, snakemake.input, snakemake.output.png, snakemake.params.style)
