"""The style that all figures share, and `Plot`, which records what it draws for a CSV file."""

from collections.abc import Callable, Iterable
from pathlib import Path
from typing import Any, NamedTuple
from weakref import WeakSet

import matplotlib
import numpy as np
import pandas as pd
import xarray as xr
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import LogLocator, MaxNLocator, NullLocator

from dendrowave.datasets.curves import mean_and_error
from dendrowave.datasets.labels import has_lasting_spikes
from dendrowave.model.settings import SETTINGS
from dendrowave.support.arguments import invalid_argument
from dendrowave.support.files import replacing
from dendrowave.support.tables import write_frame
from dendrowave.theories.catalogue import THEORIES

Look = dict[str, Any]  # keyword arguments for matplotlib

# The widths of one and of two journal columns, in inches.
NARROW, WIDE = 3.4, 7.0
# Okabe & Ito's colour-blind safe palette.
BLUE, ORANGE, GREEN, RED = "#0072B2", "#E69F00", "#009E73", "#D55E00"
PURPLE, SKY, GREY = "#CC79A7", "#56B4E9", "#666666"
MARKERS = "osD^v<>pXh"
WEAK_LIMIT = "weak limit"
METHODS: dict[str, Look] = {
    WEAK_LIMIT: {"label": WEAK_LIMIT, "color": "black", "linestyle": "-"},
    "simulation": {"label": "simulation", "color": BLUE},
    **{name: dict(theory.look) for name, theory in THEORIES.items()},
}
SYMBOLS = {
    **{name: f"${entry.symbol}$" for name, entry in SETTINGS.items() if entry.symbol},
    "G": "$G$",
    "F": "$F$",
    "delta": r"$\Delta$",
    "p_lambda_c": r"critical coupling $p_\lambda^c$",
    "lasting": "share of runs that last",
    "cost": "spikes per spike of the root",
    "step": "time (ms)",
    "spike_rate": "spike rate (kHz)",
    "fano": "Fano factor",
    "cv": "CV of the intervals",
    "size": "spikes in an avalanche",
    "readout_delta": r"$\Delta_r$",
    "spike_count": "spikes in the window",
    "rise_time": "rise time",
}
_UNITS = dict.fromkeys(("h", "h10", "h50", "h90", "F", "rate", "onsets"), " (kHz)") | {
    "delta": " (dB)",
    "refractory_steps": " (ms)",
    "window": " (ms)",
    "readout_delta": " (dB)",
    **dict.fromkeys(("latency", "rise_time", "lag", "period"), " (ms)"),
    **dict.fromkeys(("frequency", "cutoff"), " (Hz)"),
}
_INPUT_UNITS = {"rate": "kHz", "start": "ms", "duration": "ms", "delay": "ms"}
# Axes with a curve at p_delta < 1, where F is a share of time and not a rate in kHz.
_SHOWING_LASTING_SPIKES: WeakSet[Axes] = WeakSet()
_FLAT = 0.01  # a curve counts as flat until it has made this share of its rise


class Style(NamedTuple):
    font_size: float = 8
    dpi: int = 200
    colormap: str = "viridis"


class Plot:
    """A figure, and the tables of the numbers drawn in it."""

    def __init__(self, style: Style | None = None, figure: Any = None) -> None:
        self.figure: Figure = Figure(layout="constrained") if figure is None else figure
        self.tables: list[pd.DataFrame] = []
        self.last_columns: list[str] = []  # coordinates that the CSV lists after the values
        self.label: str | None = None  # the user's name for the curves
        self._style = style or Style()

    def size(self, width: float, height: float) -> None:
        """Set the figure's size in inches. A font larger than the default scales it up."""
        self.figure.set_size_inches(np.array([width, height]) * max(1, self._style.font_size / 8))

    def panels(
        self, rows: int, columns: int, width: float, height: float, **options: Any
    ) -> list[Axes]:
        """Fill the figure with a grid of lettered panels, and return them row by row."""
        self.size(width, height)
        axes = list(self.figure.subplots(rows, columns, squeeze=False, **options).flat)
        for index, panel in enumerate(axes if len(axes) > 1 else []):
            name_panel(panel, chr(ord("a") + index) if len(axes) <= 26 else str(index + 1))
        return axes

    def colours(self, count: int) -> list[Any]:
        """Ordered colours for a family of curves, without the palest end of the colour map."""
        return list(matplotlib.colormaps[self._style.colormap](np.linspace(0, 0.85, count)))

    def family_colours(self, labels: list[str]) -> list[Any]:
        """The colours of a family of curves that have these labels in the legend."""
        return self.colours(len(labels))

    def styled(self, look: Look) -> Look:
        """The look to draw with. A subclass can replace our colours here."""
        return look

    def curve(self, axes: Axes, y: xr.DataArray, method: str, **look: Any) -> None:
        """Draw y along its dimension: a simulation as symbols, a theory as a line.

        Error bars come from the realizations of y, or from its coordinate `error`.
        """
        y, error = y.drop_vars("error", errors="ignore"), y.coords.get("error")
        error = None if error is None else error.broadcast_like(y)
        if "realization" in y.dims:
            y, error = mean_and_error(y)
        if y.dims == ("h",):
            is_shown = y["h"] > 0  # a log axis has no place for 0
            y, error = y[is_shown], None if error is None else error[is_shown]
        x = y[y.dims[0]].to_numpy()
        look = METHODS.get(method, {}) | look
        if method == "simulation":
            look = {"marker": "o", "markerfacecolor": "white", "linestyle": "none"} | look
        look = self.styled(look)
        if error is None:
            axes.plot(x, y.to_numpy(), **look)
        else:
            axes.errorbar(x, y.to_numpy(), error.to_numpy(), elinewidth=0.7, zorder=1.9, **look)
        self.record(axes, y, method, error)

    def record(
        self, axes: Axes | None, y: xr.DataArray, method: str, error: xr.DataArray | None = None
    ) -> None:
        """Add y to the figure's CSV. Without `axes`, its rows belong to no panel."""
        if axes and has_lasting_spikes(y):
            _SHOWING_LASTING_SPIKES.add(axes)
        panel = axes.get_label() if axes else ""
        self.tables.append(_rows(y, error).assign(panel=panel, method=method))

    def record_instead(self, simulated: Iterable[xr.DataArray]) -> None:
        """Replace the recorded numbers with a whole result, of which the panels show a part."""
        rows = (_rows(y.drop_vars("error"), y["error"].broadcast_like(y)) for y in simulated)
        self.tables = [table.assign(panel="", method="simulation") for table in rows]


def _rows(y: xr.DataArray, error: xr.DataArray | None) -> pd.DataFrame:
    """A table with a row for each value of y, with its coordinates and its error."""
    table = (y if y.ndim else y.expand_dims("index")).to_dataframe("value").reset_index()
    table["error"] = np.nan if error is None else error.to_numpy().ravel()
    return table.drop(columns="index", errors="ignore").assign(quantity=y.name)


def render(draw: Callable[[Plot], None], path: Path | str, style: Style, notice: str = "") -> None:
    """Write a figure as PDF and PNG, and its numbers as CSV. A rerun gives the same bytes."""
    stem = Path(path).with_suffix("")
    with (
        matplotlib.rc_context(matplotlib.rcParamsDefault),
        matplotlib.rc_context(_rc_params(style)),
    ):
        plot = Plot(style)
        draw(plot)
        if notice:
            plot.figure.suptitle(
                notice.replace(". ", ".\n"), color=RED, weight="bold", size="medium"
            )
        plot.figure.draw_without_rendering()
        # The layout is now fixed, for both formats. With "none" in place of None, savefig would
        # still draw the figure an extra time.
        plot.figure.set_layout_engine(None)
        for kind, metadata in (("pdf", {"CreationDate": None}), ("png", {})):
            with replacing(f"{stem}.{kind}") as scratch:
                plot.figure.savefig(scratch, format=kind, metadata=metadata)
    if plot.tables:
        table = pd.concat(plot.tables)
        first, last = ["panel", "method"], ["quantity", "value", "error", *plot.last_columns]
        table = table[first + [name for name in table if name not in first + last] + last]
        table = table.assign(notice=notice) if notice else table
        write_frame(f"{stem}.csv", table)


def users_axes(axes: Axes | None) -> Axes:
    """Return the given axes, or else new ones from pyplot, which a notebook or `plt.show` shows."""
    if axes is None:
        from matplotlib import pyplot  # imported late, since that picks a back end

        return pyplot.subplots(layout="constrained")[1]
    if not isinstance(axes, Axes):
        raise invalid_argument("ax", type(axes).__name__, "one matplotlib Axes")
    return axes


def name_panel(axes: Axes, letter: str) -> None:
    axes.set_label(letter)
    axes.set_title(f"({letter})", loc="left", weight="bold")


def axis_label(name: str, spikes_last: bool = False) -> str:
    """A variable's symbol and unit. `spikes_last` says that p_delta is below 1."""
    if spikes_last and name in ("F", "rate"):  # these then count every step of a spike
        return "$F$, share of time active" if name == "F" else "share of time active"
    if unit := input_unit(name):
        return f"{verbatim(name)} ({unit})"
    return SYMBOLS.get(name, name) + _UNITS.get(name, "")


def input_unit(name: str) -> str:
    """The unit of an input's field, such as "pulse_start". Any other name gives ""."""
    owner, _, field = name.rpartition("_")
    return _INPUT_UNITS.get(field, "") if owner and name not in SYMBOLS else ""


def font_size(part: str) -> Any:
    """The size of a "legend" or "title": the user's if their style sets one, or else ours."""
    key: Any = "legend.fontsize" if part == "legend" else "axes.titlesize"
    if matplotlib.rcParams[key] != matplotlib.rcParamsDefault[key]:
        return matplotlib.rcParams[key]
    return "small" if part == "legend" else "medium"


def label_axes(axes: Axes, x: str, y: str, crop: bool = True) -> None:
    """Label and scale the axes for the variables x and y, after the curves have been drawn.

    With `crop`, an axis of h leaves out the weak stimuli at which all responses are flat.
    """
    axes.set(xlabel=axis_label(x), ylabel=axis_label(y, axes in _SHOWING_LASTING_SPIKES))
    if x == "generation" or input_unit(x) == "ms":
        axes.xaxis.set_major_locator(MaxNLocator(6, integer=True))
    if x in ("h", "size", "window", "frequency"):
        log_x(axes)
    if x == "frequency":
        _scale_frequencies(axes)
    if x == "size":  # set limits from the points, since some error bars reach down to 0
        drawn = (np.array(line.get_data()) for line in axes.lines)
        sizes, chances = np.hstack([np.array([[5], [0.1]]), *drawn])
        axes.set(xlim=(0.7, 2 * sizes.max()), ylim=(np.nanmin(chances) / 3, 2))
        axes.set_yscale("log")
    if crop and (x, y) == ("h", "F"):
        skip_flat_start(axes)


def _scale_frequencies(axes: Axes) -> None:
    """Give a log axis a margin even around one frequency, and plain ticks that can be read off."""
    lowest, highest = axes.dataLim.intervalx
    if 0 < lowest <= highest:
        margin = 1.15 if highest > 3 * lowest else 2
        axes.set_xlim(lowest / margin, highest * margin)
    if highest < 500 * lowest:
        axes.xaxis.set_major_locator(LogLocator(subs=(1, 2, 5), numticks=20))
    axes.xaxis.set_major_formatter("{x:g}")


def skip_flat_start(axes: Axes) -> None:
    """Begin a log axis half a decade before the first curve leaves its low plateau."""
    starts = []
    for x, y in (np.array(line.get_data(), dtype=float) for line in axes.lines):
        rising = np.flatnonzero(y - y[:1] > _FLAT * (y[-1:] - y[:1]))
        starts += list(x[rising[:1]] / 3)
    if starts and min(starts) > axes.dataLim.x0:
        axes.set_xlim(min(starts), 1.5 * axes.dataLim.x1)


def log_x(axes: Axes) -> None:
    axes.set_xscale("log")
    axes.xaxis.set_major_locator(LogLocator(numticks=7))
    axes.xaxis.set_minor_locator(NullLocator())


def setting(name: str, value: Any) -> str:
    """Format a setting and its value for a legend or a title, as in "G = 10"."""
    number = r"$\infty$" if float(value) == np.inf else f"{float(value):.4g}"
    if "e" in number:
        mantissa, _, exponent = number.partition("e")
        factor = "" if mantissa == "1" else rf"{mantissa} \times "
        number = f"${factor}10^{{{int(exponent)}}}$"
    if unit := input_unit(name):
        return f"{verbatim(name)} = {number} {unit}"
    return f"{SYMBOLS.get(name, name)} = {number}"


def verbatim(text: str) -> str:
    """Keep a user's text from being read as mathematics, or hidden from a legend."""
    return (" " if text.startswith("_") else "") + text.replace("$", r"\$")


def _rc_params(style: Style) -> dict[Any, Any]:
    return {
        "font.size": style.font_size,
        "axes.titlesize": "medium",
        "axes.linewidth": 0.7,
        "axes.spines.top": False,
        "axes.spines.right": False,
        "legend.frameon": False,
        "legend.fontsize": "small",
        "legend.title_fontsize": "small",
        "legend.labelspacing": 0.3,
        "lines.linewidth": 1.1,
        "lines.markersize": 3.2,
        "lines.markeredgewidth": 0.7,
        "pdf.fonttype": 42,
        "savefig.dpi": style.dpi,
    }
